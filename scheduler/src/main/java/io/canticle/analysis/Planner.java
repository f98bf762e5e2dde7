package io.canticle.analysis;

import io.canticle.Internal;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.driver.spi.SpiCosts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Works out a {@link Plan}: {@code new Planner(host.workload(), buses, Duration.ofNanos(100_000)).plan()}. */
public final class Planner {
    /**
     * One bus of the board.
     *
     * @param spi null unless the port is an MCP2515, polled at the default rate
     * @param otherWorkNs the budgets of any background work that goes with this bus, other than its port
     */
    public record Bus(String name, int bitrate, @Nullable SpiCosts spi, long otherWorkNs) {}

    /**
     * What is further known of a CAN FD bus.
     *
     * @param ideal whether its controller always offers the most urgent frame that it has been given, as the
     *     simulator's does
     */
    @Internal
    public record FdBus(int dataBitrate, boolean ideal) {}

    /**
     * The board's time sync and roll calls.
     *
     * @param syncPeriodNs 0 unless it is a master that has slots
     * @param stepsNs the budgets of one step of each
     */
    @Internal
    public record Services(long syncPeriodNs, long stepsNs) {
        public static final Services NONE = new Services(0, 0);
    }

    /** Time sync and roll calls ask for no more steps than one in this time, and a few in a row. */
    private static final long SERVICE_EVERY_NS = 2_000_000;

    /** The poll budget of a port that is not on SPI. */
    static final long OTHER_PORT_NS = 60_000;

    /** With slots, a master's chip keeps the loop for this long while its SYNC ends. */
    static final long SYNC_TIMING_NS = 170_000;

    private final Workload workload;
    private final List<Bus> buses;
    private final long latenessNs;
    private final long heaviestNs;
    private final long roundNs;

    /** Before each tick and slot, this time is kept for the chips that get bursts. */
    private final long reservedNs;

    private final long syncPeriodNs;
    private final long servicesNs;
    private final List<String> bursty;
    private final Map<Workload.Frame, Slot> slots;
    private final Map<String, FdBus> fdBuses;

    /** {@code lateness} is the most by which the plan assumes that a tick starts late. */
    public Planner(Workload workload, List<Bus> buses, Duration lateness) {
        this(workload, buses, lateness, Map.of(), Services.NONE, Map.of());
    }

    /** For a board with these slots. */
    @Internal
    public Planner(
            Workload workload,
            List<Bus> buses,
            Duration lateness,
            Map<Workload.Frame, Slot> slots,
            Services services,
            Map<String, FdBus> fdBuses) {
        this.fdBuses = fdBuses;
        syncPeriodNs = services.syncPeriodNs;
        servicesNs = services.stepsNs;
        this.slots = slots;
        this.workload = workload;
        this.buses = buses;
        latenessNs = lateness.toNanos();
        heaviestNs = heaviestTickNs(workload);
        roundNs = servicesNs
                + buses.stream()
                        .mapToLong(bus ->
                                bus.otherWorkNs() + (bus.spi() == null ? OTHER_PORT_NS : StackTimes.stepNs(bus.spi())))
                        .sum();
        bursty = Reception.bursty(
                workload,
                buses.stream()
                        .filter(bus -> bus.spi() != null)
                        .collect(Collectors.toMap(Bus::name, bus -> rateOf(bus).bitNs())));
        reservedNs = buses.stream().mapToLong(this::reservedNs).sum();
    }

    private long reservedNs(Bus bus) {
        return bus.spi() != null && bursty.contains(bus.name()) ? StackTimes.stepNs(bus.spi()) : 0;
    }

    public Plan plan() {
        long togetherNs =
                workload.tasks().stream().mapToLong(Workload.Task::budgetNs).sum();
        return new Plan(
                workload.tickNs(),
                latenessNs,
                heaviestNs,
                togetherNs,
                buses.stream().mapToDouble(this::spiLoad).sum(),
                buses.stream().map(this::plan).toList());
    }

    static long heaviestTickNs(Workload workload) {
        return new TickPattern(workload.tasks().stream()
                        .map(task -> new TickPattern.Item(task.interval(), task.offset(), task.budgetNs()))
                        .toList())
                .heaviest();
    }

    static long wireNs(CanFrame frame, long bitrate) {
        return Math.ceilDiv(frame.longestBits() * 1_000_000_000L, bitrate);
    }

    private BusRate rateOf(Bus bus) {
        FdBus fd = fdBuses.get(bus.name());
        return new BusRate(bus.bitrate(), fd == null ? 0 : fd.dataBitrate);
    }

    private List<Workload.Frame> framesOn(Bus bus) {
        return workload.frames().stream()
                .filter(frame -> frame.bus().equals(bus.name()))
                .sorted(Comparator.comparingLong(frame -> frame.frame().rank()))
                .toList();
    }

    private Plan.Bus plan(Bus bus) {
        List<Workload.Frame> known = framesOn(bus);
        List<Workload.Frame> frames =
                known.stream().filter(frame -> frame.periodNs() > 0).toList();
        long bitNs = Math.ceilDiv(1_000_000_000L, bus.bitrate());
        long[] aloneNs = IdealBound.responsesNs(frames, rateOf(bus), 0, _ -> 0, Workload.Frame::cyclic);
        List<Workload.Frame> received = known.stream()
                .filter(frame -> frame.offset() == Workload.Frame.RECEIVED)
                .toList();
        SpiCosts spi = bus.spi();
        StackTimes times = spi == null
                ? null
                : StackTimes.of(
                        spi,
                        bitNs,
                        roundNs,
                        latenessNs + heaviestNs + reservedNs,
                        frames.stream().anyMatch(frame -> frame.offset() == Workload.Frame.RECEIVED));
        List<Plan.Message> messages = messages(bus, known, aloneNs, times);
        known.stream()
                .filter(frame -> frame.periodNs() == 0)
                .forEach(frame ->
                        messages.add(new Plan.Message(frame, OptionalLong.empty(), OptionalLong.empty(), true)));
        List<TickPattern.Item> own = frames.stream()
                .filter(frame -> frame.offset() >= 0)
                .map(frame -> new TickPattern.Item(
                        frame.periodNs() / workload.tickNs(),
                        frame.offset(),
                        rateOf(bus).longestNs(frame.frame())))
                .toList();
        double load = frames.stream()
                .mapToDouble(frame -> (double) rateOf(bus).longestNs(frame.frame()) / frame.periodNs())
                .sum();
        long unpolledNs = times == null
                ? BusyPeriod.UNBOUNDED
                : StackTimes.pollNs(bitNs)
                        + times.tickNs()
                        - reservedNs(bus)
                        + roundNs
                        + Math.max(
                                slots.values().stream()
                                        .mapToLong(Slot::loopNs)
                                        .max()
                                        .orElse(0),
                                syncPeriodNs > 0 ? SYNC_TIMING_NS : 0);
        return new Plan.Bus(
                bus.name(),
                bus.bitrate(),
                load,
                new TickPattern(own).heaviest(),
                own.stream().mapToLong(TickPattern.Item::weight).sum(),
                bound(unpolledNs),
                times != null && mayOverflow(received, unpolledNs, bitNs),
                messages);
    }

    /** The frames with a known rate. One that has none can still block each of them once. */
    private List<Plan.Message> messages(
            Bus bus, List<Workload.Frame> known, long[] aloneNs, @Nullable StackTimes times) {
        List<Workload.Frame> frames =
                known.stream().filter(frame -> frame.periodNs() > 0).toList();
        long unratedNs = known.stream()
                .filter(frame -> frame.periodNs() == 0)
                .mapToLong(frame -> rateOf(bus).longestNs(frame.frame()))
                .max()
                .orElse(0);
        FdBus fd = fdBuses.get(bus.name());
        if (fd != null) {
            return messagesOnFd(bus, fd, frames, aloneNs, unratedNs);
        }
        SpiCosts spi = bus.spi();
        boolean bySlots = spi != null && !slots.isEmpty();
        long[] stackNs;
        if (spi == null || times == null) {
            stackNs = IdealBound.responsesNs(frames, rateOf(bus), unratedNs, _ -> 0, _ -> true);
        } else if (bySlots) {
            stackNs = new SlotBound(frames, slots, bus.bitrate(), unratedNs, spi, loopBeside(bus, spi)).responsesNs();
        } else {
            stackNs = new StackBound(
                            frames, bus.bitrate(), workload.tickNs(), latenessNs + heaviestNs, times, unratedNs)
                    .responsesNs();
        }
        List<Plan.Message> messages = new ArrayList<>();
        for (int i = 0; i < frames.size(); i++) {
            Workload.Frame frame = frames.get(i);
            Slot slot = slots.get(frame);
            long entryNs = Math.max(
                    frame.isOwn() ? latenessNs + heaviestNs : 0, slot == null ? 0 : slot.phaseNs() + slot.spreadNs());
            long boundNs = stackNs[i];
            if (!bySlots && boundNs >= 0) {
                // Never less than the bus-only analysis, which also holds if the frames move to other nodes.
                boundNs = aloneNs[i] < 0 && frame.cyclic()
                        ? BusyPeriod.UNBOUNDED
                        : Math.max(boundNs, (times == null ? boundNs : aloneNs[i]) + entryNs);
            }
            boolean fits = boundNs >= 0 && boundNs <= frame.periodNs();
            messages.add(new Plan.Message(
                    frame, bound(aloneNs[i]), bound(times == null ? BusyPeriod.UNBOUNDED : boundNs), fits));
        }
        return messages;
    }

    private List<Plan.Message> messagesOnFd(
            Bus bus, FdBus fd, List<Workload.Frame> frames, long[] aloneNs, long unratedNs) {
        long[] boundsNs = new FdBound(slots, workload.tickNs(), latenessNs + heaviestNs + roundNs)
                .responsesNs(frames, rateOf(bus), unratedNs);
        List<Plan.Message> messages = new ArrayList<>();
        for (int i = 0; i < frames.size(); i++) {
            Workload.Frame frame = frames.get(i);
            messages.add(new Plan.Message(
                    frame,
                    bound(aloneNs[i]),
                    bound(fd.ideal ? boundsNs[i] : BusyPeriod.UNBOUNDED),
                    boundsNs[i] >= 0 && boundsNs[i] <= frame.periodNs()));
        }
        return messages;
    }

    private SlotBound.Loop loopBeside(Bus bus, SpiCosts spi) {
        Demand otherSlots = new Demand();
        slots.forEach((frame, slot) -> {
            long takenNs = slot.loopNs() + StackTimes.stepNs(spi) + reservedNs;
            if (!frame.bus().equals(bus.name())) {
                otherSlots.add(new FrameStream(takenNs, frame.periodNs(), takenNs));
            }
        });
        if (servicesNs > 0) {
            otherSlots.add(new FrameStream(servicesNs, SERVICE_EVERY_NS, 2 * SERVICE_EVERY_NS));
        }
        if (syncPeriodNs > 0) {
            otherSlots.add(new FrameStream(SYNC_TIMING_NS, syncPeriodNs, SYNC_TIMING_NS));
        }
        return new SlotBound.Loop(
                workload.tickNs(),
                latenessNs + heaviestNs + reservedNs,
                Math.max(latenessNs - SlotPlanner.LATENESS_NS, 0),
                roundNs - servicesNs - StackTimes.stepNs(spi),
                otherSlots);
    }

    /**
     * Whether three frames can arrive between two polls. The first may end just after a poll, and a frame with no known
     * rate may come any number of times.
     */
    private static boolean mayOverflow(List<Workload.Frame> received, long unpolledNs, long bitNs) {
        long[] shortestNs = received.stream()
                .flatMapToLong(frame -> LongStream.generate(() -> frame.frame().shortestBits() * bitNs)
                        .limit(frame.periodNs() == 0 ? 3 : Math.min(Math.ceilDiv(unpolledNs, frame.periodNs()), 3)))
                .sorted()
                .toArray();
        return shortestNs.length >= 3 && shortestNs[0] + shortestNs[1] < unpolledNs;
    }

    private double spiLoad(Bus bus) {
        SpiCosts spi = bus.spi();
        if (spi == null) {
            return 0;
        }
        double statusNs = (double) StackTimes.statusNs(spi);
        return statusNs / (statusNs + StackTimes.pollNs(1_000_000_000L / bus.bitrate()))
                + framesOn(bus).stream()
                        .filter(frame -> frame.periodNs() > 0 && frame.offset() != Workload.Frame.IGNORED)
                        .mapToDouble(frame -> (double) (frame.isOwn() ? StackTimes.loadNs(spi) : StackTimes.readNs(spi))
                                / frame.periodNs())
                        .sum();
    }

    private static OptionalLong bound(long nanos) {
        return nanos < 0 ? OptionalLong.empty() : OptionalLong.of(nanos);
    }
}
