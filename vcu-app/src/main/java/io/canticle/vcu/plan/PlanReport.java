package io.canticle.vcu.plan;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.canticle.analysis.Plan;
import io.canticle.analysis.Reception;
import io.canticle.analysis.Slot;
import io.canticle.analysis.Stretch;
import io.canticle.analysis.Workload;
import io.canticle.car.board.BoardPlan;
import io.canticle.car.config.BusConfig;
import io.canticle.car.ports.PortSettings;
import io.canticle.car.support.Units;
import io.canticle.vcu.report.PlanFindings;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.JsonFile;
import io.canticle.vcu.support.Table;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A plan as text and as JSON. */
public final class PlanReport {
    private static final int MAX_ROWS = 25;
    private static final int MAX_NAMED = 8;

    private PlanReport() {}

    public static void print(BoardPlan board, boolean all, Console console) {
        Plan plan = board.plan();
        console.print(board.board().config().source.file() + ": " + verdict(board));
        summary(board).print(console);
        List<Plan.Message> rated = tightestFirst(plan);
        console.print("");
        table(board, rated.subList(0, all ? rated.size() : Math.min(rated.size(), MAX_ROWS)))
                .print(console);
        if (!all && rated.size() > MAX_ROWS) {
            console.print("and " + Units.count(rated.size() - MAX_ROWS) + " more, which --all lists");
        }
        unaccounted(plan, all).ifPresent(line -> Stream.of("", line).forEach(console::print));
    }

    static String verdict(BoardPlan board) {
        if (!board.mistakes().isEmpty()) {
            return "the boards do not make a working network";
        }
        if (board.meetsDeadlines() && !board.fits()) {
            return "reception will overflow on " + String.join(" and ", board.overflowing());
        }
        if (!board.fits()) {
            return board.oursFit()
                    ? "this board's frames meet their deadlines, but other nodes' may not"
                    : "the schedule does not fit";
        }
        int rounded = board.board().roundings().size();
        long excused =
                board.messages().stream().filter(message -> !message.fits()).count();

        return "every frame with a known rate meets its deadline"
                + (rounded == 0 ? "" : ", with " + Units.count(rounded, "period") + " rounded")
                + (excused == 0 ? "" : ", but for " + Units.count(excused) + " excused");
    }

    static Table summary(BoardPlan board) {
        Plan plan = board.plan();
        Table summary = new Table("ll")
                .row(
                        "Tick",
                        Units.time(plan.tickNs()) + "; heaviest " + Units.time(plan.heaviestTickNs()) + " of budgets ("
                                + Units.time(plan.heaviestWithoutOffsetsNs()) + " with no offsets), up to "
                                + Units.time(plan.latenessNs()) + " late");
        if (plan.spiLoad() > 0) {
            summary.row(
                    "SPI",
                    Units.percent(plan.spiLoad()) + " load, at "
                            + (hasOwnCosts(board) ? "the configured" : "a Raspberry Pi 3's") + " costs");
        }
        int slots = board.board().slots().size();
        summary.row(
                "Slots",
                board.board().config().slots
                        ? slots + " of "
                                + Units.count(slots + board.withoutSlots().size(), "cyclic frame")
                        : "off");
        for (Plan.Bus bus : plan.buses()) {
            summary.row(
                    "Bus " + bus.name(),
                    Units.percent(bus.load()) + " of " + Units.rate(board.rateOf(bus)) + "; longest burst "
                            + Units.time(bus.burstNs()) + " (" + Units.time(bus.burstWithoutOffsetsNs())
                            + " with no offsets)");
            summary.row(
                    "",
                    bus.longestUnpolledNs().isEmpty()
                            ? board.rateOf(bus).dataBitrate() > 0
                                    ? "CAN FD, with an ideal controller; a real one and its driver add their own time"
                                    : "not an MCP2515 on spidev, so only the bus itself is bounded"
                            : describe(requireNonNull(board.margins().get(bus.name())), plan));
            long missable = bus.longestUnpolledNs().isEmpty() ? 0 : missableSlots(board, bus);
            if (missable > 0) {
                summary.row(
                        "",
                        Units.count(missable, "frame") + " may miss a slot, if other nodes hold up the two before it");
            }
        }
        return summary;
    }

    /**
     * An MCP2515 is given two frames at most, so a slot is missed if two others can still be waiting at its instant.
     */
    private static long missableSlots(BoardPlan board, Plan.Bus bus) {
        Map<Stretch, Stretch> waits = new HashMap<>();
        for (Plan.Message message : bus.messages()) {
            Workload.Frame frame = message.frame();
            Slot slot = board.board().slots().get(frame);
            if (slot != null) {
                long startNs = frame.offset() * board.plan().tickNs() + slot.phaseNs();
                waits.put(
                        new Stretch(startNs - slot.prepareLeadNs(), 1, frame.periodNs()),
                        new Stretch(
                                startNs, message.wcrtNs().orElse(frame.periodNs()) - slot.phaseNs(), frame.periodNs()));
            }
        }
        return waits.keySet().stream()
                .filter(loading -> waits.values().stream()
                                .filter(wait -> loading.meetsAnyOf(List.of(wait)))
                                .count()
                        > 1)
                .count();
    }

    private static String describe(Reception.Margin margin, Plan plan) {
        if (margin.overflows()) {
            return "reception will overflow";
        }
        return margin.longestTickNs() >= plan.tickNs()
                ? "reception cannot overflow"
                : "reception cannot overflow while each tick ends within " + Units.time(margin.longestTickNs()) + "; "
                        + Units.time(margin.likelyTickNs()) + " is likely";
    }

    private static boolean hasOwnCosts(BoardPlan board) {
        return board.board().config().buses.stream()
                .map(BusConfig::portSettings)
                .anyMatch(port -> !port.spiCosts().equals(PortSettings.usualSpiCosts(port.spiClockHz())));
    }

    static List<Plan.Message> tightestFirst(Plan plan) {
        return plan.buses().stream()
                .flatMap(bus -> bus.messages().stream())
                .filter(message -> message.frame().periodNs() > 0)
                .sorted(Comparator.comparingDouble(message -> -used(message)))
                .toList();
    }

    static Table table(BoardPlan board, List<Plan.Message> messages) {
        Table table = new Table("lrlrrrrrl")
                .row("Bus", "Id", "Message", "Period", "Slot", "On the bus", "In all", "Of period", "");
        for (Plan.Message message : messages) {
            Workload.Frame frame = message.frame();
            table.row(
                            frame.bus(),
                            id(frame),
                            frame.name(),
                            Units.time(frame.periodNs()),
                            Optional.ofNullable(board.slotNs(frame))
                                    .map(Units::time)
                                    .orElse("-"),
                            time(message.busWcrtNs()),
                            time(message.wcrtNs()),
                            Double.isFinite(used(message)) ? Units.percent(used(message)) : "-",
                            message.fits()
                                    ? ""
                                    : frame.isOwn()
                                            ? "LATE"
                                            : board.excused().contains(frame) ? "late, excused" : "LATE, not ours")
                    .alarming(!message.fits());
        }
        return table;
    }

    static Optional<String> unaccounted(Plan plan, boolean all) {
        List<String> names = plan.buses().stream()
                .flatMap(bus -> bus.messages().stream())
                .map(Plan.Message::frame)
                .filter(frame -> frame.periodNs() == 0)
                .map(frame -> frame.name() + " (" + id(frame) + ")")
                .toList();
        return names.isEmpty()
                ? Optional.empty()
                : Optional.of("Counted only as blocking, until --min-gap gives them a rate: "
                        + names.stream().limit(all ? names.size() : MAX_NAMED).collect(Collectors.joining(", "))
                        + (!all && names.size() > MAX_NAMED ? " and " + (names.size() - MAX_NAMED) + " more" : ""));
    }

    static double used(Plan.Message message) {
        OptionalLong boundNs = message.wcrtNs().isPresent() || !message.fits() ? message.wcrtNs() : message.busWcrtNs();
        return boundNs.isPresent()
                ? (double) boundNs.getAsLong() / message.frame().periodNs()
                : message.fits() ? 0 : Double.POSITIVE_INFINITY;
    }

    public static JsonObject toJson(BoardPlan board) {
        Plan plan = board.plan();
        JsonObject json = new JsonObject();
        json.addProperty("format", 1);
        json.addProperty("schedulable", board.fits());
        json.addProperty("ours_fit", board.oursFit());
        json.addProperty("period_us", micros(plan.tickNs()));
        json.addProperty("lateness_us", micros(plan.latenessNs()));
        json.addProperty("heaviest_tick_us", micros(plan.heaviestTickNs()));
        json.addProperty("heaviest_tick_without_offsets_us", micros(plan.heaviestWithoutOffsetsNs()));
        json.addProperty("spi_load", plan.spiLoad());
        json.add("buses", JsonFile.array(plan.buses(), bus -> toJson(bus, board)));
        json.add("findings", JsonFile.array(PlanFindings.of(board), JsonPrimitive::new));
        json.add("notes", JsonFile.array(PlanFindings.notes(board), JsonPrimitive::new));
        return json;
    }

    private static JsonObject toJson(Plan.Bus bus, BoardPlan board) {
        JsonObject json = new JsonObject();
        json.addProperty("name", bus.name());
        json.addProperty("bitrate", bus.bitrate());
        int dataBitrate = board.rateOf(bus).dataBitrate();
        json.addProperty("data_bitrate", dataBitrate == 0 ? null : dataBitrate);
        json.addProperty("load", bus.load());
        json.addProperty("burst_us", micros(bus.burstNs()));
        json.addProperty("burst_without_offsets_us", micros(bus.burstWithoutOffsetsNs()));
        json.addProperty("longest_unpolled_us", micros(bus.longestUnpolledNs()));
        json.addProperty("may_overflow", bus.mayOverflow());
        Reception.Margin margin = board.margins().get(bus.name());
        json.addProperty("will_overflow", margin != null && margin.overflows());
        json.addProperty(
                "longest_tick_us",
                margin == null
                        ? null
                        : Math.min(margin.longestTickNs(), board.plan().tickNs()) / 1000);
        Map<Boolean, List<Plan.Message>> rated = bus.messages().stream()
                .collect(Collectors.partitioningBy(message -> message.frame().periodNs() > 0));
        json.add("messages", JsonFile.array(requireNonNull(rated.get(true)), message -> toJson(message, board)));
        json.add(
                "not_accounted_for",
                JsonFile.array(requireNonNull(rated.get(false)), message -> toJson(message, board)));
        return json;
    }

    private static JsonObject toJson(Plan.Message message, BoardPlan board) {
        Workload.Frame frame = message.frame();
        JsonObject json = new JsonObject();
        json.addProperty("id", frame.frame().id());
        json.addProperty("extended", frame.frame().isExtended());
        json.addProperty("name", frame.name());
        json.addProperty("ours", frame.isOwn());
        if (frame.periodNs() > 0) {
            json.addProperty("period_us", micros(frame.periodNs()));
            json.addProperty(
                    "offset_us",
                    frame.offset() < 0
                            ? null
                            : micros(frame.offset() * board.plan().tickNs()));
            json.addProperty("slot_ns", board.slotNs(frame));
            json.addProperty("excused", board.excused().contains(frame));
            json.addProperty("bus_wcrt_us", micros(message.busWcrtNs()));
            json.addProperty("wcrt_us", micros(message.wcrtNs()));
            json.addProperty("fits", message.fits());
        }
        return json;
    }

    private static @Nullable Long micros(OptionalLong nanos) {
        return nanos.isPresent() ? micros(nanos.getAsLong()) : null;
    }

    /** Rounded up, so that a bound is never understated. */
    private static long micros(long nanos) {
        return Math.ceilDiv(nanos, 1000);
    }

    private static String time(OptionalLong nanos) {
        return nanos.isPresent() ? Units.time(nanos.getAsLong()) : "-";
    }

    private static String id(Workload.Frame frame) {
        return Units.id(frame.frame().id(), frame.frame().isExtended());
    }
}
