package io.canticle.vcu.report;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Plan;
import io.canticle.analysis.Reception;
import io.canticle.analysis.Slot;
import io.canticle.analysis.SlotBus;
import io.canticle.analysis.Workload;
import io.canticle.car.board.BoardPlan;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.signals.DbcSender;
import io.canticle.car.support.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What is wrong with a plan and how to fix it, one line for each problem. */
public final class PlanFindings {
    private static final int MAX_NAMED = 6;

    /** The host's own task is allowed this long, so nobody can be asked for a shorter tick. */
    private static final long SHORTEST_TICK_NS = 30_000;

    private static final List<Integer> RATES = List.of(125_000, 250_000, 500_000, 1_000_000);

    private PlanFindings() {}

    public static List<String> of(BoardPlan board) {
        Plan plan = board.plan();
        List<String> lines = new ArrayList<>(board.mistakes());
        board.overflowing().forEach(bus -> lines.add(overflow(board, bus)));
        if (!plan.tasksFit()) {
            lines.add("the heaviest tick has " + Units.time(plan.heaviestTickNs()) + " of tasks and may start "
                    + Units.time(plan.latenessNs()) + " late, in a period of " + Units.time(plan.tickNs())
                    + "; lengthen the tick or shorten the tasks");
        }
        if (!board.sentTooSeldom().isEmpty()) {
            lines.add("sent over 10 % less often than their DBC says: "
                    + some(board.sentTooSeldom().stream()
                            .map(DbcSender.Rounding::name)
                            .toList()) + "; choose a tick that divides their cycle times");
        }
        for (Plan.Bus bus : plan.buses()) {
            List<Plan.Message> ours = bus.messages().stream()
                    .filter(message -> !message.fits() && message.frame().isOwn())
                    .toList();
            List<Plan.Message> theirs = bus.messages().stream()
                    .filter(message -> !message.fits()
                            && !message.frame().isOwn()
                            && !board.excused().contains(message.frame()))
                    .toList();
            String cause = bus.name() + ": "
                    + (bus.load() >= 1
                            ? "the bus is overloaded: the messages need up to " + Units.percent(bus.load()) + " of "
                                    + Units.rate(board.rateOf(bus)) + ", and %s may never leave: "
                            : "%s are not sure to leave within their period: ");
            if (!ours.isEmpty()) {
                lines.add(cause.replace("%s", "these frames of ours") + names(ours) + "; "
                        + (isInAWindow(board, bus, ours) ? "give the bus an earlier window, or " : "")
                        + (fitsWithoutSlots(board, ours) ? "give the bus slots = false" : remedy(bus, ours)));
            }
            if (!theirs.isEmpty()) {
                lines.add(cause.replace("%s", "these frames of other nodes") + names(theirs)
                        + "; if they are no concern of this board, name them with --excuse");
            }
        }
        return lines;
    }

    /** What is worth knowing, and does not by itself fail the plan. */
    public static List<String> notes(BoardPlan board) {
        List<String> lines = new ArrayList<>();
        board.board()
                .roundings()
                .forEach(rounding -> lines.add(
                        rounding.place() + ": " + rounding.name() + " is sent every " + rounding.sentNs() / 1000
                                + " us, the nearest that a tick comes to its " + rounding.wantedNs() / 1000 + " us"));
        for (BusConfig bus : board.board().config().buses) {
            addSlotNotes(board, bus, lines);
            Reception.Margin margin = board.margins().get(bus.name());
            if (margin != null && margin.overflows() && !board.board().reads(bus.name())) {
                lines.add(bus.name() + ": bursts will overflow the chip; no module reads this bus, so only the log"
                        + " misses frames");
            }
        }
        return lines;
    }

    private static void addSlotNotes(BoardPlan board, BusConfig bus, List<String> lines) {
        SlotBus slotBus = board.board().config().slotBus(bus);
        if (slotBus == null) {
            return;
        }
        long tickNs = board.plan().tickNs();
        SlotBus.Window window = slotBus.window();
        List<String> without = new ArrayList<>();
        List<String> moving = new ArrayList<>();
        List<String> outside = new ArrayList<>();
        long spreadNs = 0;
        for (Workload.Frame frame : board.board().workload().frames()) {
            Slot slot = board.board().slots().get(frame);
            if (frame.offset() < 0 || !frame.bus().equals(bus.name())) {
                continue;
            }
            if (slot == null) {
                without.add(frame.name());
            } else if (slot.spreadNs() > 0) {
                moving.add(frame.name());
                spreadNs = Math.max(spreadNs, slot.spreadNs());
            } else if (window != null
                    && !board.board().torqueFrames().contains(frame)
                    && !window.holds(slot.phaseNs() % tickNs, slotBus.rate().longestNs(frame.frame()))) {
                outside.add(frame.name());
            }
        }
        if (!without.isEmpty()) {
            lines.add(bus.name() + ": there is no room for a slot, so these leave as soon as they can: " + some(without)
                    + "; docs/reference/slots.md has the reasons");
        }
        if (!moving.isEmpty()) {
            lines.add(bus.name() + ": no one instant is free in every period, so the slots of these move by up to "
                    + Units.time(spreadNs) + ": " + some(moving));
        }
        if (!outside.isEmpty()) {
            lines.add(bus.name() + ": the board's window is full, so these have slots beyond it: " + some(outside)
                    + "; vcu plan with all the boards says whether they meet another's");
        }
    }

    private static String overflow(BoardPlan board, String bus) {
        Reception.Margin margin = requireNonNull(board.margins().get(bus));
        BusConfig config = board.board().config().buses.stream()
                .filter(each -> each.name().equals(bus))
                .findFirst()
                .orElseThrow();
        List<String> remedies = new ArrayList<>();
        if (margin.longestTickNs() >= SHORTEST_TICK_NS) {
            remedies.add("shorten the heaviest tick from a likely " + Units.time(margin.likelyTickNs()) + " to "
                    + Units.time(margin.longestTickNs())
                    + (margin.readingsNs() > 0
                            ? " (reading the analog channels takes " + Units.time(margin.readingsNs()) + " of it)"
                            : ""));
        }
        if (margin.strays() > 0) {
            remedies.add(
                    config.acceptAll()
                            ? "turn accept_all off"
                            : "choose ids that the chip's filters can tell from "
                                    + Units.count(margin.strays(), "unwanted one"));
        }
        if (config.portSettings().bitrate() > RATES.getFirst()) {
            remedies.add("lower the bit rate");
        }
        return bus + ": the chip will overflow when frames come back to back, since it is read up to "
                + Units.time(-margin.spareNs()) + " too late; "
                + remedies.stream().map(remedy -> remedy + ", ").collect(Collectors.joining())
                + (remedies.isEmpty() ? "" : "or ") + "use a controller with a queue, on a socketcan: port";
    }

    private static String names(List<Plan.Message> messages) {
        return some(messages.stream().map(message -> message.frame().name()).toList());
    }

    private static String some(List<String> names) {
        return names.stream().limit(MAX_NAMED).collect(Collectors.joining(", "))
                + (names.size() > MAX_NAMED ? " and " + (names.size() - MAX_NAMED) + " more" : "");
    }

    private static boolean isInAWindow(BoardPlan board, Plan.Bus bus, List<Plan.Message> late) {
        BoardConfig config = board.board().config();
        return board.slotNs(late.getFirst().frame()) != null
                && config.buses.stream()
                        .anyMatch(same -> same.name().equals(bus.name()) && config.window(same) != null);
    }

    /** On a port with no bound of its own, a frame is charged its slot's instant and then all that may be ahead. */
    private static boolean fitsWithoutSlots(BoardPlan board, List<Plan.Message> late) {
        long entryNs = board.plan().latenessNs() + board.plan().heaviestTickNs();
        return late.stream()
                .allMatch(message -> board.slotNs(message.frame()) != null
                        && !board.margins().containsKey(message.frame().bus())
                        && message.wcrtNs().isEmpty()
                        && message.busWcrtNs().orElse(Long.MAX_VALUE)
                                <= message.frame().periodNs() - entryNs);
    }

    private static String remedy(Plan.Bus bus, List<Plan.Message> late) {
        if (bus.load() >= 1) {
            String faster = RATES.stream()
                    .filter(rate -> bus.load() * bus.bitrate() / rate < 0.8)
                    .findFirst()
                    .map(rate -> "use " + Units.rate(rate) + ", ")
                    .orElse("");
            return faster
                    + String.format(
                            Locale.ROOT,
                            "make the cycle times %.1f times as long, or split the bus",
                            Math.ceil(10 * bus.load() / 0.7) / 10);
        }
        Plan.Message first = late.getFirst();
        if (first.busWcrtNs().orElse(Long.MAX_VALUE) > first.frame().periodNs()) {
            return "give them lower ids than the frames with longer periods, or raise the bit rate";
        }
        return first.wcrtNs().isPresent()
                ? "give " + first.frame().name() + " a period of "
                        + Units.time(first.wcrtNs().getAsLong()) + " or more or a lower id, or allow less --lateness"
                : "this port cannot be sure to keep up; send fewer frames from this board, or lengthen their periods";
    }
}
