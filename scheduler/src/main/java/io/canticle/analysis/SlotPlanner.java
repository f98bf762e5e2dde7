package io.canticle.analysis;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Gives a board's cyclic frames their slots. The same input gives the same slots.
 *
 * <p>On each bus, all of them get one or none does: a frame with no slot would take the bus or the chip at the instant
 * of another. Several {@link SlotLayout}s are tried, first within the board's windows and then beyond them.
 */
@Internal
public final class SlotPlanner {
    /** How late a tick may be with every slot still kept. */
    public static final long LATENESS_NS = 100_000;

    /** Placing takes time that grows with the square of this. */
    public static final int MAX_FRAMES = 1000;

    /** Up to this many frames, further orders are tried. */
    private static final int FEW_FRAMES = 150;

    private static final int ORDERS = 8;
    private static final long LOADING_NS = 100_000;

    /** A frame's data is never older than this, or two ticks, at its slot. */
    static final long LATEST_NS = 10_000_000;

    /** Above this share of the loop, a bus with no slots would find too little room between those of the others. */
    private static final double MIXED_LOOP_LOAD = 0.5;

    /** A chip that receives more than this share of its bus gets a step of its own after every slot. */
    private static final double BUSY_RECEPTION = 0.25;

    /** If busy chips can need more of the loop than this at once, a slot's pause in polling would lose frames. */
    private static final double MOST_RECEPTION = 0.8;

    private static final int FULL_FRAME_BITS = 111;

    /**
     * What a cyclic frame asks of its slot.
     *
     * @param torque whether it commands torque, and so comes first and takes no notice of a window
     * @param taskOrder the place of its task in a tick
     */
    public record Need(boolean torque, long lifetimeNs, int taskOrder) {}

    final Workload workload;
    final long entryNs;
    final long pollingNs;

    private final List<SlotBus> buses;
    private final Map<Workload.Frame, Need> needs;

    private SlotPlanner(Workload workload, List<SlotBus> buses, Map<Workload.Frame, Need> needs, List<String> bursty) {
        this.workload = workload;
        this.buses = buses;
        this.needs = needs;
        entryNs = LATENESS_NS + Planner.heaviestTickNs(workload);
        pollingNs = pollingNs(bursty);
    }

    /** The slots of the frames that can have one. Each cyclic frame has a need. */
    public static Map<Workload.Frame, Slot> plan(
            Workload workload, List<SlotBus> buses, Map<Workload.Frame, Need> needs, List<String> bursty) {
        List<SlotBus> left = new ArrayList<>(buses);
        left.removeIf(bus -> load(workload, bus, true) >= 1);
        if (workload.frames().stream().filter(frame -> frame.offset() >= 0).count() > MAX_FRAMES
                || peakReception(workload, buses) > MOST_RECEPTION) {
            return Map.of();
        }
        while (true) {
            SlotPlanner planner = new SlotPlanner(workload, left, needs, bursty);
            Map<Workload.Frame, Slot> slots = planner.search();
            SlotBus crowded = left.stream()
                    .filter(bus -> planner.isCrowded(bus, slots))
                    .max(Comparator.comparingDouble(bus -> load(workload, bus, true)))
                    .orElse(null);
            if (crowded == null) {
                return slots;
            }
            left.remove(crowded);
        }
    }

    /** How long an event frame waits for a gap at most. In that time it sees every part of a tick. */
    public static long patienceNs(long tickNs) {
        return Math.max(tickNs, LATEST_NS);
    }

    /** The share of the bus that the board's cyclic frames take, or those that it receives. */
    private static double load(Workload workload, SlotBus bus, boolean own) {
        return workload.frames().stream()
                .filter(frame -> frame.bus().equals(bus.name()) && frame.periodNs() > 0)
                .filter(frame -> own ? frame.offset() >= 0 : frame.offset() == Workload.Frame.RECEIVED)
                .mapToDouble(frame -> (double) bus.rate().longestNs(frame.frame()) / frame.periodNs())
                .sum();
    }

    /** An id that a module handles at an unknown rate may come back to back. */
    private static boolean isBusy(Workload workload, SlotBus bus) {
        return load(workload, bus, false) > BUSY_RECEPTION
                || workload.frames().stream()
                        .anyMatch(frame -> frame.bus().equals(bus.name())
                                && frame.offset() == Workload.Frame.RECEIVED
                                && frame.periodNs() == 0);
    }

    /** The share of the loop that the busy chips take while 8-byte frames come back to back. */
    private static double peakReception(Workload workload, List<SlotBus> buses) {
        return buses.stream()
                .mapToDouble(bus -> bus.spi() == null || !isBusy(workload, bus)
                        ? 0
                        : StackTimes.stepNs(bus.spi()) * 1e-9 * bus.rate().bitrate() / FULL_FRAME_BITS)
                .sum();
    }

    private boolean isCrowded(SlotBus bus, Map<Workload.Frame, Slot> slots) {
        double loopLoad = slots.entrySet().stream()
                .mapToDouble(slot -> (double) (slot.getValue().loopNs() + pollingNs)
                        / slot.getKey().periodNs())
                .sum();
        boolean mixed = workload.frames().stream().anyMatch(frame -> frame.offset() >= 0 && !slots.containsKey(frame));
        return (mixed && loopLoad > MIXED_LOOP_LOAD) || !slots.keySet().containsAll(cyclicOn(bus));
    }

    /** But for those whose lifetime is too short for any slot. They leave straight after their tick. */
    private List<Workload.Frame> cyclicOn(SlotBus bus) {
        return workload.frames().stream()
                .filter(frame -> frame.offset() >= 0 && frame.bus().equals(bus.name()))
                .filter(frame -> need(frame).lifetimeNs
                        >= Math.min(
                                frame.periodNs(),
                                entryNs + LOADING_NS + bus.rate().longestNs(frame.frame())))
                .toList();
    }

    /**
     * What is kept free after each slot: a step for each chip that may be busy or get a burst, and one at least.
     * Several busy chips need two steps each, to catch up on what arrived during the slot and each other's steps.
     */
    private long pollingNs(List<String> bursty) {
        long longestNs = 0;
        long busyNs = 0;
        long burstsNs = 0;
        for (SlotBus bus : buses) {
            long stepNs = bus.spi() == null ? Planner.OTHER_PORT_NS : StackTimes.stepNs(bus.spi());
            longestNs = Math.max(longestNs, stepNs);
            busyNs += bus.spi() != null && (bus.acceptsAll() || isBusy(workload, bus)) ? stepNs : 0;
            burstsNs += bursty.contains(bus.name()) ? stepNs : 0;
        }
        return Math.max(busyNs > longestNs ? 2 * busyNs : longestNs, burstsNs) + 1000;
    }

    /** The first layout that holds every frame, or else the fullest, with an instant for each run of the others. */
    private Map<Workload.Frame, Slot> search() {
        List<Workload.Frame> frames = inOrderOfPlacing(Set.of());
        boolean few = frames.size() <= FEW_FRAMES;
        boolean hasWindows = buses.stream().anyMatch(bus -> bus.window() != null);
        SlotLayout fullest = new SlotLayout(this, SlotLayout.Style.EARLIEST);
        for (boolean mayLeaveWindow : hasWindows ? List.of(false, true) : List.of(false)) {
            for (SlotLayout.Style style : SlotLayout.Style.values()) {
                boolean byLanes = style == SlotLayout.Style.LANES || style == SlotLayout.Style.PAIRS;
                // Frames that found no place go first in the next order.
                Set<Workload.Frame> ahead = new HashSet<>();
                for (int order = 0; order < (few && byLanes ? ORDERS : 1); order++) {
                    SlotLayout layout = new SlotLayout(this, style);
                    inOrderOfPlacing(ahead).forEach(frame -> layout.place(frame, busOf(frame), mayLeaveWindow));
                    if (layout.slots.size() == frames.size()) {
                        return layout.slots;
                    }
                    fullest = rate(layout) > rate(fullest) ? layout : fullest;
                    if (!ahead.addAll(missing(frames, layout))) {
                        break;
                    }
                }
            }
        }
        for (Workload.Frame frame : few ? missing(frames, fullest) : List.<Workload.Frame>of()) {
            fullest.placeEachRun(frame, busOf(frame));
        }
        return fullest.slots;
    }

    private static List<Workload.Frame> missing(List<Workload.Frame> frames, SlotLayout layout) {
        return frames.stream().filter(frame -> !layout.slots.containsKey(frame)).toList();
    }

    /** The frames that it sends in a nanosecond. */
    private static double rate(SlotLayout layout) {
        return layout.slots.keySet().stream()
                .mapToLong(Workload.Frame::periodNs)
                .sorted()
                .mapToDouble(periodNs -> 1.0 / periodNs)
                .sum();
    }

    private SlotBus busOf(Workload.Frame frame) {
        return buses.stream()
                .filter(bus -> bus.name().equals(frame.bus()))
                .findFirst()
                .orElseThrow();
    }

    /** The most pressing first. A frame comes after those of its id whose tasks run before its own. */
    private List<Workload.Frame> inOrderOfPlacing(Set<Workload.Frame> ahead) {
        Set<Workload.Frame> wanting =
                buses.stream().flatMap(bus -> cyclicOn(bus).stream()).collect(Collectors.toSet());
        List<Workload.Frame> pressing = workload.frames().stream()
                .filter(wanting::contains)
                .sorted(Comparator.<Workload.Frame, Boolean>comparing(frame -> !need(frame).torque)
                        .thenComparing(frame -> !ahead.contains(frame))
                        .thenComparingLong(frame -> Math.min(frame.periodNs(), need(frame).lifetimeNs))
                        .thenComparingLong(Workload.Frame::offset))
                .toList();
        Map<List<Object>, List<Workload.Frame>> byId =
                pressing.stream().collect(Collectors.groupingBy(SlotPlanner::idOf));
        return pressing.stream()
                .flatMap(frame -> requireNonNull(byId.get(idOf(frame))).stream()
                        .filter(other -> need(other).taskOrder <= need(frame).taskOrder)
                        .sorted(Comparator.comparingInt(other -> need(other).taskOrder)))
                .distinct()
                .toList();
    }

    Need need(Workload.Frame frame) {
        return requireNonNull(needs.get(frame));
    }

    static List<Object> idOf(Workload.Frame frame) {
        return List.of(frame.bus(), frame.frame().rank());
    }
}
