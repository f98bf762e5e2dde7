package io.canticle.car.board;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Planner;
import io.canticle.analysis.Reception;
import io.canticle.analysis.Workload;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.ServiceConfig;
import io.canticle.car.config.SyncConfig;
import io.canticle.car.support.Units;
import io.canticle.car.support.UsageException;
import io.canticle.driver.mcp2515.Acceptance;
import io.canticle.service.Request;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Gathers what each board sends and hears, from its modules, its DBC and the other boards, and plans it. */
public final class BoardPlans {
    public static final Duration DEFAULT_LATENESS = Duration.ofNanos(100_000);

    private static final String SYNC = "SYNC";
    private static final String FOLLOW_UP = "follow-up";
    private static final long SYNC_WORK_NS = 30_000;
    private static final long SERVICE_WORK_NS = 20_000;

    private final List<BoardConfig> configs;
    private final List<List<Workload.Frame>> frames = new ArrayList<>();
    private final List<BoardOutline> boards;
    private final Set<Workload.Frame> excused = new HashSet<>();

    public BoardPlans(List<BoardOutline> boards) {
        configs = boards.stream().map(BoardOutline::config).toList();
        this.boards = boards;
        for (int i = 0; i < configs.size(); i++) {
            List<Workload.Frame> known =
                    new ArrayList<>(boards.get(i).workload().frames());
            addServices(configs.get(i), known);
            frames.add(known);
        }
        List<List<Workload.Frame>> own = frames.stream()
                .map(each -> each.stream().filter(Workload.Frame::isOwn).toList())
                .toList();
        for (int i = 0; i < configs.size(); i++) {
            // The other boards come first, since what they send outranks what a DBC says of it.
            for (int other = 0; other < configs.size(); other++) {
                addOthers(configs.get(i), frames.get(i), other == i ? List.of() : own.get(other), true);
            }
            addOthers(configs.get(i), frames.get(i), boards.get(i).otherTraffic(), false);
        }
        checkSenders(own);
        checkDataRates();
    }

    private void checkDataRates() {
        Map<String, BusRate> first = new HashMap<>();
        for (BusConfig bus :
                configs.stream().flatMap(config -> config.buses.stream()).toList()) {
            int rate = bus.portSettings().dataBitrate();
            BusRate others =
                    first.computeIfAbsent(bus.name(), _ -> bus.portSettings().rate());
            if (others.dataBitrate() != rate) {
                throw bus.settings()
                        .error(
                                rate == 0 ? "port" : "data_bitrate",
                                "every board on a bus needs the same data_bitrate, and another runs it at "
                                        + Units.rate(others) + "; a classic controller destroys CAN FD frames");
            }
        }
    }

    private static void addServices(BoardConfig config, List<Workload.Frame> known) {
        SyncConfig sync = config.sync;
        if (sync != null) {
            for (String name : List.of(SYNC, FOLLOW_UP)) {
                known.add(new Workload.Frame(
                        sync.bus(),
                        name,
                        new CanFrame().standard(sync.id()).data(8, 0),
                        sync.period().toNanos(),
                        sync.master() ? Workload.Frame.ANY_TIME : Workload.Frame.RECEIVED,
                        true));
            }
        }
        ServiceConfig service = config.service;
        if (service != null) {
            known.add(new Workload.Frame(
                    service.bus(),
                    "roll-call reply",
                    new CanFrame().extended(Request.ID + service.address()).data(8, 0),
                    0,
                    Workload.Frame.ANY_TIME,
                    false));
        }
    }

    private static void addOthers(
            BoardConfig config, List<Workload.Frame> known, List<Workload.Frame> others, boolean fromTheirSender) {
        // What a module only handles has no rate, until its sender is known. A rate that it expects may be wrong.
        Set<List<Object>> rated = others.stream()
                .filter(frame -> frame.periodNs() > 0)
                .map(BoardPlans::key)
                .collect(Collectors.toSet());
        Predicate<Workload.Frame> learned =
                frame -> !frame.isOwn() && (fromTheirSender || frame.periodNs() == 0) && rated.contains(key(frame));
        Set<List<Object>> handled =
                known.stream().filter(learned).map(BoardPlans::key).collect(Collectors.toSet());
        known.removeIf(learned);
        Set<List<Object>> ids = known.stream().map(BoardPlans::key).collect(Collectors.toSet());
        for (BusConfig bus : config.buses) {
            others.stream()
                    .filter(frame -> frame.bus().equals(bus.name()) && !ids.contains(key(frame)))
                    .forEach(frame -> known.add(new Workload.Frame(
                            bus.name(),
                            frame.name(),
                            frame.frame(),
                            frame.periodNs(),
                            bus.acceptAll() || handled.contains(key(frame))
                                    ? Workload.Frame.RECEIVED
                                    : Workload.Frame.IGNORED,
                            frame.cyclic())));
        }
    }

    private void checkSenders(List<List<Workload.Frame>> own) {
        Map<List<Object>, Integer> senders = new HashMap<>();
        for (int board = 0; board < own.size(); board++) {
            for (Workload.Frame frame : own.get(board)) {
                Integer earlier = senders.putIfAbsent(key(frame), board);
                if (earlier != null && earlier != board && frame.offset() >= 0) {
                    throw new InputException(
                            configs.get(board).source.file(),
                            "id 0x" + Units.id(frame.frame().id(), frame.frame().isExtended()) + " on bus "
                                    + frame.bus() + " is also sent by "
                                    + configs.get(earlier).source.file());
                }
            }
        }
    }

    private static List<Object> key(Workload.Frame frame) {
        return List.of(frame.bus(), frame.frame().rank());
    }

    /** Gives a rate to the frames of this name or id that have none. */
    public void setMinimumGap(String which, Duration gap) {
        Predicate<Workload.Frame> meant = frame -> frame.periodNs() == 0 && isNamed(frame, which);
        if (frames.stream().flatMap(List::stream).noneMatch(meant) || gap.isZero()) {
            throw new UsageException("--min-gap: give a time above 0 for a frame that has no known rate; "
                    + Text.quote(which) + " is not one");
        }
        frames.forEach(known -> known.replaceAll(frame -> !meant.test(frame)
                ? frame
                : new Workload.Frame(frame.bus(), frame.name(), frame.frame(), gap.toNanos(), frame.offset(), false)));
    }

    /** Lets the other nodes' frames of this name or id be late. */
    public void excuse(String which) {
        List<Workload.Frame> meant = frames.stream()
                .flatMap(List::stream)
                .filter(frame -> !frame.isOwn() && isNamed(frame, which))
                .toList();
        if (meant.isEmpty() && !which.equals("*")) {
            throw new UsageException(
                    "--excuse: name a frame that another node sends; " + Text.quote(which) + " is not one");
        }
        excused.addAll(meant);
    }

    private boolean isNamed(Workload.Frame frame, String which) {
        String id = Units.id(frame.frame().id(), frame.frame().isExtended());
        return frame.name().equals(which)
                || boards.stream()
                        .anyMatch(board -> frame.name().equals(board.longNames().get(which)))
                || which.replaceFirst("^0[xX]", "").equalsIgnoreCase(id)
                || which.equals("*");
    }

    /** One for each board. */
    public List<BoardPlan> plan(Duration lateness) {
        return IntStream.range(0, boards.size())
                .mapToObj(i -> plan(boards.get(i), frames.get(i), lateness))
                .toList();
    }

    private BoardPlan plan(BoardOutline board, List<Workload.Frame> known, Duration lateness) {
        Workload workload =
                new Workload(board.workload().tickNs(), board.workload().tasks(), known);
        List<Planner.Bus> buses = board.config().buses.stream()
                .map(bus -> new Planner.Bus(bus.name(), bus.portSettings().bitrate(), bus.knownSpiCosts(), 0))
                .toList();
        Map<String, Planner.FdBus> fdBuses = board.config().buses.stream()
                .filter(bus -> bus.portSettings().isFd())
                .collect(Collectors.toMap(
                        BusConfig::name,
                        bus -> new Planner.FdBus(
                                bus.portSettings().dataBitrate(), bus.port().isSimulated())));
        SyncConfig sync = board.config().sync;
        long syncPeriodNs = board.config().slots && sync != null && sync.master()
                ? sync.period().toNanos()
                : 0;
        Planner.Services services = new Planner.Services(
                syncPeriodNs,
                (sync == null ? 0 : SYNC_WORK_NS) + (board.config().service == null ? 0 : SERVICE_WORK_NS));
        List<Reception.Chip> chips =
                board.config().buses.stream().flatMap(bus -> chipOf(board, bus)).toList();
        // A follow-up comes some way behind its SYNC, while the chip is watched closely.
        List<Workload.Frame> bunching = known.stream()
                .filter(frame -> frame.isOwn() || !frame.name().equals(FOLLOW_UP))
                .toList();
        Reception reception = new Reception(
                new Workload(workload.tickNs(), workload.tasks(), bunching),
                chips,
                board.burstyBuses(),
                board.slots(),
                syncPeriodNs > 0);
        return new BoardPlan(
                board,
                new Planner(workload, buses, lateness, board.slots(), services, fdBuses).plan(),
                excused,
                chips.stream().collect(Collectors.toMap(Reception.Chip::bus, reception::of)),
                NetworkMistakes.of(
                        board.config(),
                        configs,
                        excused.stream().anyMatch(frame -> frame.name().equals(SYNC))));
    }

    private Stream<Reception.Chip> chipOf(BoardOutline board, BusConfig bus) {
        Set<Long> inSlots = boards.stream()
                .filter(other -> other.config().sync != null)
                .flatMap(other -> other.slots().keySet().stream())
                .filter(frame -> frame.bus().equals(bus.name()))
                .map(frame -> frame.frame().rank())
                .collect(Collectors.toSet());
        return Optional.ofNullable(bus.knownSpiCosts()).stream()
                .map(spi -> new Reception.Chip(
                        bus.name(),
                        bus.portSettings().rate().bitNs(),
                        spi,
                        bus.interruptGpio() != null,
                        Acceptance.covering(requireNonNull(board.filters().get(bus.name())))::passes,
                        frame -> inSlots.contains(frame.rank())));
    }
}
