package io.canticle.analysis;

import io.canticle.driver.spi.SpiCosts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to place a board's frames, one after another. A slot needs two things to itself: the loop, to load the
 * frame and start it, and then the bus, for the frame at its longest.
 */
final class SlotLayout {
    /** Between the end of loading and the instant, for what the SPI costs leave out. */
    private static final long MARGIN_NS = 15_000;

    private static final long SOCKET_WRITE_NS = 40_000;

    /** A frame with no fixed instant repeats its instants after this many runs at most. */
    private static final int MOST_RUNS = 100;

    /** Such a frame is tried from this many points of a tick. */
    private static final int POINTS = 8;

    /** Which of its free instants a frame takes. A torque frame always takes the first. */
    enum Style {
        EARLIEST,

        /** It follows another with no gap, which leaves the free time in pieces that a frame can use. */
        PACKED,

        /**
         * The earliest in its tick, in whichever tick. Frames whose periods have a common divisor then share one part
         * of every tick, and leave the others whole for periods that have none.
         */
        LANES,

        /** The same, and it may be loaded while the frame before is on the wire, but never three in a row. */
        PAIRS
    }

    /** A frame's runs that are placed together: all of them, or each {@code periodNs}. */
    private record Runs(Workload.Frame frame, SlotBus bus, long originNs, long periodNs, boolean inWindow) {}

    private record Place(long startNs, boolean second) {}

    /** What is taken on one bus. The second frame of a pair is in {@code wire} without its loading. */
    private record Taken(List<Stretch> wire, List<Stretch> seconds, List<Stretch> keptFree) {}

    final Map<Workload.Frame, Slot> slots = new HashMap<>();

    private final SlotPlanner planner;
    private final Style style;
    private final long tickNs;
    private final List<Stretch> ticks;
    private final List<Stretch> loop = new ArrayList<>();
    private final Map<String, Taken> taken = new HashMap<>();
    private final Map<List<Object>, Long> lastPhaseNs = new HashMap<>();

    SlotLayout(SlotPlanner planner, Style style) {
        this.planner = planner;
        this.style = style;
        tickNs = planner.workload.tickNs();
        ticks = List.of(new Stretch(-MARGIN_NS, MARGIN_NS + planner.entryNs, tickNs));
    }

    /** Gives it one instant for all its periods, if one is free. */
    void place(Workload.Frame frame, SlotBus bus, boolean mayLeaveWindow) {
        Runs runs = new Runs(frame, bus, frame.offset() * tickNs, frame.periodNs(), true);
        Place place = choose(runs, readyNs(frame));
        if (place == null && mayLeaveWindow && bus.window() != null) {
            runs = new Runs(frame, bus, runs.originNs, runs.periodNs, false);
            place = choose(runs, Math.max(readyNs(frame), bus.window().fromNs()));
            place = place != null ? place : choose(runs, readyNs(frame));
        }
        if (place != null) {
            take(List.of(runs), List.of(place));
        }
    }

    private long readyNs(Workload.Frame frame) {
        return lastPhaseNs.getOrDefault(SlotPlanner.idOf(frame), planner.entryNs);
    }

    private @Nullable Place choose(Runs runs, long readyNs) {
        long fromNs = runs.originNs + readyNs;
        Place best = find(runs, fromNs);
        if (best == null || style == Style.EARLIEST || planner.need(runs.frame).torque()) {
            return best;
        }
        if (style == Style.PACKED) {
            return Objects.requireNonNullElse(find(runs, nextEndNs(runs, fromNs)), best);
        }
        for (Place next = best; next != null; next = find(runs, (next.startNs / tickNs + 1) * tickNs)) {
            best = next.startNs % tickNs < best.startNs % tickNs ? next : best;
        }
        return best;
    }

    private long nextEndNs(Runs runs, long fromNs) {
        return fromNs
                + on(runs.bus).wire.stream()
                        .mapToLong(other -> Math.floorMod(
                                other.startNs() + other.lengthNs() - fromNs,
                                Offsets.gcd(runs.periodNs, other.periodNs())))
                        .min()
                        .orElse(0);
    }

    /** Gives each of its runs an instant of its own, as close together as they can be. */
    void placeEachRun(Workload.Frame frame, SlotBus bus) {
        long count = 1;
        for (long otherNs : Stream.concat(loop.stream(), on(bus).keptFree.stream())
                .mapToLong(Stretch::periodNs)
                .distinct()
                .sorted()
                .toArray()) {
            long factor = otherNs / Offsets.gcd(count * frame.periodNs(), otherNs);
            count *= factor <= MOST_RUNS / count ? factor : 1;
        }
        List<Runs> all = new ArrayList<>();
        for (long run = 0; run < count; run++) {
            long originNs = frame.offset() * tickNs + run * frame.periodNs();
            all.add(new Runs(frame, bus, originNs, count * frame.periodNs(), false));
        }
        LongStream.iterate(readyNs(frame), phaseNs -> phaseNs < latestNs(frame, bus), each -> each + tickNs / POINTS)
                .limit(4 * POINTS)
                .mapToObj(phaseNs -> all.stream()
                        .map(runs -> find(runs, runs.originNs + phaseNs))
                        .takeWhile(Objects::nonNull)
                        .map(Objects::requireNonNull)
                        .toList())
                .filter(places -> places.size() == all.size())
                .min(Comparator.comparingLong(places -> slotOf(all, places).spreadNs()))
                .ifPresent(places -> take(all, places));
    }

    private static Slot slotOf(List<Runs> all, List<Place> places) {
        return shape(all.getFirst())
                .at(IntStream.range(0, all.size())
                        .mapToObj(i -> places.get(i).startNs - all.get(i).originNs)
                        .toList());
    }

    private void take(List<Runs> all, List<Place> places) {
        Workload.Frame frame = all.getFirst().frame;
        SlotBus bus = all.getFirst().bus;
        Slot slot = slotOf(all, places);
        long periodNs = all.getFirst().periodNs;
        long wireNs = bus.rate().longestNs(frame.frame());
        slots.put(frame, slot);
        lastPhaseNs.put(SlotPlanner.idOf(frame), slot.phaseNs() + slot.spreadNs());
        for (Place place : places) {
            long prepareNs = place.startNs - slot.prepareLeadNs();
            Stretch whole = new Stretch(prepareNs, slot.prepareLeadNs() + wireNs, periodNs);
            loop.add(new Stretch(prepareNs, slot.loopNs() + planner.pollingNs, periodNs));
            on(bus).wire.add(place.second ? new Stretch(place.startNs, wireNs, periodNs) : whole);
            if (place.second) {
                on(bus).seconds.add(whole);
            }
        }
    }

    private Taken on(SlotBus bus) {
        return taken.computeIfAbsent(
                bus.name(), _ -> new Taken(new ArrayList<>(), new ArrayList<>(), bus.keptFree(tickNs)));
    }

    private long latestNs(Workload.Frame frame, SlotBus bus) {
        return Math.min(
                Math.min(frame.periodNs(), planner.need(frame).lifetimeNs())
                        - bus.rate().longestNs(frame.frame()),
                Math.max(SlotPlanner.LATEST_NS, 2 * tickNs));
    }

    /** The first free instant whose loading begins at {@code fromNs} or later. */
    private @Nullable Place find(Runs runs, long fromNs) {
        Slot shape = shape(runs);
        Taken bus = on(runs.bus);
        long periodNs = runs.periodNs;
        long leadNs = shape.prepareLeadNs();
        long wireNs = runs.bus.rate().longestNs(runs.frame.frame());
        boolean torque = planner.need(runs.frame).torque();
        SlotBus.Window window = torque || !runs.inWindow ? null : runs.bus.window();
        List<Stretch> forbidden = new ArrayList<>(torque ? List.of() : bus.keptFree);
        if (window != null) {
            long guardNs = SlotBus.Window.GUARD_NS;
            forbidden.add(new Stretch(
                    window.toNs() - guardNs, tickNs - (window.toNs() - window.fromNs()) + 2 * guardNs, tickNs));
        }
        boolean pairs = style == Style.PAIRS && !torque;
        long latestNs = runs.originNs + latestNs(runs.frame, runs.bus);
        for (long startNs = fromNs + leadNs; startNs <= latestNs; ) {
            long nextNs = Stretch.clear(ticks, startNs - leadNs, shape.loopNs(), periodNs);
            nextNs = Stretch.clear(loop, nextNs, shape.loopNs() + planner.pollingNs, periodNs);
            nextNs = Stretch.clear(pairs ? bus.seconds : bus.wire, nextNs, leadNs + wireNs, periodNs) + leadNs;
            nextNs = pairs ? Stretch.clear(bus.wire, nextNs, wireNs, periodNs) : nextNs;
            nextNs = Stretch.clear(forbidden, nextNs, wireNs, periodNs);
            if (nextNs == startNs) {
                return new Place(startNs, new Stretch(startNs - leadNs, leadNs, periodNs).meetsAnyOf(bus.wire));
            }
            startNs = nextNs;
        }
        return null;
    }

    /** On a chip: a status, the loading, and then RTS, whose byte comes in the middle of its call. */
    private static Slot shape(Runs runs) {
        SpiCosts spi = runs.bus.spi();
        if (spi == null) {
            return new Slot(0, MARGIN_NS, 0, SOCKET_WRITE_NS, List.of(0L));
        }
        long startLeadNs = spi.callNs() / 2 + spi.byteNs();
        long loadingNs = StackTimes.statusNs(spi)
                + spi.transferNs(2, 12 + runs.frame.frame().dataLength());
        long prepareLeadNs = loadingNs * 9 / 8 + MARGIN_NS + startLeadNs;
        return new Slot(0, prepareLeadNs, startLeadNs, spi.transferNs(1, 1) - startLeadNs, List.of(0L));
    }
}
