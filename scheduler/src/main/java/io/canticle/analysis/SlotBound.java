package io.canticle.analysis;

import io.canticle.driver.spi.SpiCosts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Response times on one MCP2515's bus, for a board with slots. The package comment gives the reasoning.
 *
 * <p>With nothing else on the bus, a frame ends at its slot plus its length. If other frames can hold ours up, but
 * never three of ours in a row, each still finds a free buffer at its slot, and the bus is ideal. Otherwise each of
 * ours may have missed its slot, and leave a gap while the driver loads it. A gap may meet a tick, and may let one less
 * urgent frame slip in.
 */
final class SlotBound {
    /** With frames waiting, the driver looks again after this part of a frame. */
    private static final int LOOKS_PER_FRAME = 8;

    /** Two reads may go ahead of each of a gap's three steps. */
    private static final int READS_IN_A_GAP = 6;

    private static final long HEALTH_EVERY_NS = 10_000_000;

    /** Each step of a search visits every slot. Near full load, a search from each slot would take minutes. */
    private static final long MAX_SLOT_VISITS = 100_000_000;

    /** The most slots that are laid out side by side, which keeps the search quick. */
    private static final int MAX_LAID_OUT = 2000;

    private static final long MAX_CYCLE_NS = 60_000_000_000L;

    /**
     * What the loop does beside this bus.
     *
     * @param entryNs from a tick's ideal time to the end of its tasks
     * @param excessNs how much later than slots allow for a tick may be
     * @param othersNs one step of all other background work
     * @param otherSlots the loop's time for the slots of other buses
     */
    record Loop(long tickNs, long entryNs, long excessNs, long othersNs, Demand otherSlots) {}

    /** The frames that are at least as urgent as the one being analysed. */
    private record Ahead(OwnDemand ours, Demand theirs, Demand onTheWire) {}

    private final List<Workload.Frame> frames;
    private final List<Workload.Frame> own;
    private final Map<Workload.Frame, Slot> slots;
    private final int bitrate;
    private final long bitNs;
    private final long unratedNs;
    private final Loop loop;
    private final long gapNs;
    private final long readNs;
    private final boolean receives;
    private final Demand received = new Demand();
    private final long tickGapNs;
    private final long slotJitterNs;
    private final long cycleNs;

    /** The frames must have known rates and be sorted by rank. {@code unratedNs} is the longest of those left out. */
    SlotBound(
            List<Workload.Frame> frames,
            Map<Workload.Frame, Slot> slots,
            int bitrate,
            long unratedNs,
            SpiCosts spi,
            Loop loop) {
        this.frames = frames;
        this.slots = slots;
        this.bitrate = bitrate;
        this.unratedNs = unratedNs;
        this.loop = loop;
        own = frames.stream().filter(Workload.Frame::isOwn).toList();
        frames.stream()
                .filter(frame -> frame.offset() == Workload.Frame.RECEIVED)
                .forEach(frame -> received.add(new FrameStream(1, frame.periodNs(), frame.periodNs())));
        receives = received.load() > 0 || unratedNs > 0;
        bitNs = Math.ceilDiv(1_000_000_000L, bitrate);
        long lookNs = own.stream().mapToLong(this::wireNs).max().orElse(0) / LOOKS_PER_FRAME;
        // Three steps: a status, taking a frame back or inspecting one, and the load. Other work steps in between.
        gapNs = lookNs + StackTimes.statusNs(spi) + spi.transferNs(3, 13) + StackTimes.loadNs(spi) + 3 * loop.othersNs;
        readNs = StackTimes.readNs(spi) + loop.othersNs;
        tickGapNs = StackTimes.stepNs(spi) + loop.entryNs;
        slotJitterNs = loop.excessNs == 0 ? 0 : loop.excessNs + tickGapNs;
        cycleNs = cycleNs();
    }

    /** A time after which as many of the slots as possible repeat, the most frequent first. */
    private long cycleNs() {
        long[] periodsNs = own.stream()
                .filter(slots::containsKey)
                .mapToLong(Workload.Frame::periodNs)
                .sorted()
                .toArray();
        long foundNs = loop.tickNs;
        for (long periodNs : periodsNs) {
            long factor = periodNs / Offsets.gcd(foundNs, periodNs);
            if (factor > 1 && factor <= MAX_CYCLE_NS / foundNs) {
                long longerNs = foundNs * factor;
                long laidOut = Arrays.stream(periodsNs)
                        .filter(each -> longerNs % each == 0)
                        .map(each -> longerNs / each)
                        .sum();
                foundNs = laidOut <= MAX_LAID_OUT ? longerNs : foundNs;
            }
        }
        return foundNs;
    }

    /** The response time of each frame, or {@link BusyPeriod#UNBOUNDED} where there is no bound. */
    long[] responsesNs() {
        if (loop.excessNs == 0 && slots.keySet().containsAll(own)) {
            if (unratedNs == 0 && own.size() == frames.size()) {
                return own.stream()
                        .mapToLong(frame -> releaseNs(frame) + jitterNs(frame) + wireNs(frame))
                        .toArray();
            }
            long[] idealNs = byPriority(false, _ -> BusyPeriod.UNBOUNDED);
            if (keepsEverySlot(idealNs)) {
                return idealNs;
            }
        }
        return byPriority(true, byDraining());
    }

    /** Whether, at these response times, the chip is empty again after two frames at most. */
    private boolean keepsEverySlot(long[] responsesNs) {
        record Stay(long fromNs, long toNs) {}
        List<Stay> stays = new ArrayList<>();
        for (int i = 0; i < frames.size(); i++) {
            Workload.Frame frame = frames.get(i);
            Slot slot = slots.get(frame);
            if (slot == null) {
                continue;
            }
            if (responsesNs[i] < 0 || responsesNs[i] > frame.periodNs() || cycleNs % frame.periodNs() != 0) {
                return false;
            }
            // Three cycles, so that the middle one has all its neighbours.
            for (long madeNs = frame.offset() * loop.tickNs; madeNs < 3 * cycleNs; madeNs += frame.periodNs()) {
                stays.add(new Stay(madeNs + slot.phaseNs() - slot.prepareLeadNs(), madeNs + responsesNs[i]));
            }
        }
        stays.sort(Comparator.comparingLong(Stay::fromNs));
        long emptyNs = 0;
        int inARow = 0;
        for (Stay stay : stays) {
            inARow = stay.fromNs < emptyNs ? inARow + 1 : 1;
            if (inARow > 2) {
                return false;
            }
            emptyNs = Math.max(emptyNs, stay.toNs);
        }
        return true;
    }

    private Ahead nothingAhead() {
        return new Ahead(new OwnDemand(slotJitterNs, cycleNs), new Demand(), new Demand());
    }

    private long[] byPriority(boolean withGaps, ToLongFunction<Workload.Frame> drainedNs) {
        long[] responsesNs = new long[frames.size()];
        Ahead ahead = nothingAhead();
        for (int first = 0, end = 0; first < frames.size(); first = end) {
            end = endOfRank(first);
            // Frames of one id can each be ahead of the other, so each is taken to be ahead of itself too.
            boolean shared = end - first > 1;
            if (shared) {
                frames.subList(first, end).forEach(frame -> add(frame, BusyPeriod.UNBOUNDED, ahead));
            }
            List<Workload.Frame> behind = frames.subList(end, frames.size());
            for (int i = first; i < end; i++) {
                Workload.Frame frame = frames.get(i);
                if (frame.isOwn()) {
                    long boundNs =
                            BusyPeriod.lesser(ours(frame, ahead, behind, withGaps), drainedNs.applyAsLong(frame));
                    responsesNs[i] = boundNs < 0 ? boundNs : releaseNs(frame) + boundNs;
                } else {
                    responsesNs[i] = theirs(frame, ahead.onTheWire, blockingNs(behind));
                }
            }
            if (!shared) {
                add(frames.get(first), responsesNs[first], ahead);
            }
        }
        return responsesNs;
    }

    private int endOfRank(int first) {
        long rank = frames.get(first).frame().rank();
        return IntStream.range(first, frames.size())
                .filter(i -> frames.get(i).frame().rank() != rank)
                .findFirst()
                .orElse(frames.size());
    }

    /** From a frame's release until no frame of ours, nor any that can hold one up, is waiting any more. */
    private ToLongFunction<Workload.Frame> byDraining() {
        int end = own.isEmpty() ? 0 : endOfRank(frames.indexOf(own.getLast()));
        Ahead all = nothingAhead();
        frames.subList(0, end).forEach(frame -> add(frame, BusyPeriod.UNBOUNDED, all));
        Interference interference = new Interference(all, frames.subList(end, frames.size()), _ -> 0, true);
        long[] slotsNs = all.ours.slotsNs();
        AtomicLong visits = new AtomicLong();
        LongUnaryOperator lengthNs = fromNs -> visits.get() > MAX_SLOT_VISITS
                ? BusyPeriod.UNBOUNDED
                : BusyPeriod.lengthNs(
                        windowNs -> {
                            visits.addAndGet(slotsNs.length);
                            return interference.within(fromNs, windowNs);
                        },
                        interference.load(0),
                        bitNs);
        long longestNs = lengthNs.applyAsLong(OwnDemand.ANYWHERE);
        Map<Long, Long> leftNs =
                longestNs < 0 || slotJitterNs > 0 ? Map.of() : leftAtEachSlot(slotsNs, lengthNs, longestNs);
        return frame -> {
            if (leftNs.isEmpty() || !hasFixedSlot(frame) || cycleNs % frame.periodNs() != 0) {
                return longestNs < 0 ? longestNs : jitterNs(frame) + longestNs;
            }
            long firstNs = (frame.offset() * loop.tickNs + releaseNs(frame)) % frame.periodNs();
            return LongStream.iterate(firstNs, atNs -> atNs < cycleNs, atNs -> atNs + frame.periodNs())
                    .map(atNs -> leftNs.getOrDefault(atNs, longestNs))
                    .max()
                    .orElseThrow();
        };
    }

    /**
     * A busy spell may begin at any slot. A later slot lies further into it, and so has less of it left. A spell whose
     * length is not known counts as the longest.
     */
    private Map<Long, Long> leftAtEachSlot(long[] slotsNs, LongUnaryOperator lengthNs, long longestNs) {
        long[] endsNs = Arrays.stream(slotsNs)
                .map(atNs -> atNs + BusyPeriod.lesser(lengthNs.applyAsLong(atNs), longestNs))
                .toArray();
        long endNs = Arrays.stream(endsNs).max().orElse(0) - cycleNs;
        Map<Long, Long> leftNs = new HashMap<>();
        for (int i = 0; i < slotsNs.length; i++) {
            endNs = Math.max(endNs, endsNs[i]);
            leftNs.put(slotsNs[i], endNs - slotsNs[i]);
        }
        return leftNs;
    }

    /** To other nodes, a frame of ours comes at any time from its slot to its bound, or to the end of its period. */
    private void add(Workload.Frame frame, long responseNs, Ahead ahead) {
        long jitterNs = 0;
        if (!frame.isOwn()) {
            ahead.theirs.add(new FrameStream(wireNs(frame), frame.periodNs(), 0));
        } else {
            if (hasFixedSlot(frame)) {
                ahead.ours.addSlot(frame.offset() * loop.tickNs + releaseNs(frame), wireNs(frame), frame.periodNs());
            } else {
                ahead.ours.addLoose(new FrameStream(wireNs(frame), frame.periodNs(), jitterNs(frame)));
            }
            jitterNs = (responseNs < 0 ? frame.periodNs() : responseNs - wireNs(frame)) - releaseNs(frame);
        }
        ahead.onTheWire.add(new FrameStream(wireNs(frame), frame.periodNs(), jitterNs));
    }

    /** From the frame's release. */
    private long ours(Workload.Frame frame, Ahead ahead, List<Workload.Frame> behind, boolean withGaps) {
        FrameStream stream = new FrameStream(wireNs(frame), frame.periodNs(), jitterNs(frame));
        Interference interference = new Interference(ahead, behind, stream::count, withGaps);
        double load = interference.load(1.0 / frame.periodNs()) + (double) stream.costNs() / frame.periodNs();
        return BusyPeriod.responseNs(
                stream, stream.costNs(), windowNs -> interference.within(OwnDemand.ANYWHERE, windowNs), load, bitNs);
    }

    /** What can hold up a frame of ours. */
    private final class Interference {
        private final Ahead ahead;
        private final LongUnaryOperator instances;
        private final boolean withGaps;
        private final long blockingNs;
        private final Demand slipping = new Demand();

        /** {@code instances} says how many of the frame itself come in a window. */
        Interference(Ahead ahead, List<Workload.Frame> behind, LongUnaryOperator instances, boolean withGaps) {
            this.ahead = ahead;
            this.instances = instances;
            this.withGaps = withGaps;
            blockingNs = blockingNs(behind);
            behind.forEach(other -> slipping.add(new FrameStream(wireNs(other), other.periodNs(), other.periodNs())));
        }

        long within(long fromNs, long windowNs) {
            long idealNs = blockingNs + ahead.theirs.within(windowNs) + ahead.ours.wireNs(fromNs, windowNs);
            if (!withGaps) {
                return idealNs;
            }
            long gaps = ahead.ours.count(fromNs, windowNs) + instances.applyAsLong(windowNs);
            long ticks = Math.ceilDiv(windowNs + tickGapNs, loop.tickNs);
            long ticksInAGap = Math.ceilDiv(gapNs, Math.max(loop.tickNs - tickGapNs, 1));
            // The chip may hold two frames at first, and the health check is a step like a read.
            long reads = received.within(windowNs) + (receives ? 2 : 0) + Math.ceilDiv(windowNs, HEALTH_EVERY_NS);
            return idealNs
                    + gaps * gapNs
                    + Math.min(reads, READS_IN_A_GAP * gaps) * readNs
                    + Math.min(gaps * ticksInAGap, ticks) * tickGapNs
                    + loop.otherSlots.within(windowNs)
                    + Math.min(gaps * blockingNs, slipping.within(windowNs));
        }

        double load(double instanceRate) {
            double gapRate = withGaps ? ahead.ours.rate() + instanceRate : 0;
            return ahead.theirs.load()
                    + ahead.ours.load()
                    + gapRate * gapNs
                    + Math.min(received.load(), READS_IN_A_GAP * gapRate) * readNs
                    + Math.min(gapRate, 1.0 / loop.tickNs) * tickGapNs
                    + Math.min(gapRate * blockingNs, slipping.load());
        }
    }

    private long theirs(Workload.Frame frame, Demand ahead, long blockingNs) {
        FrameStream stream = new FrameStream(wireNs(frame), frame.periodNs(), 0);
        double load = ahead.load() + (double) stream.costNs() / stream.periodNs();
        return BusyPeriod.responseNs(
                stream, stream.costNs(), windowNs -> blockingNs + ahead.within(windowNs), load, bitNs);
    }

    private long blockingNs(List<Workload.Frame> behind) {
        return Math.max(unratedNs, behind.stream().mapToLong(this::wireNs).max().orElse(0));
    }

    /** From its tick until a frame of ours is first offered to the bus, at the earliest. */
    private long releaseNs(Workload.Frame frame) {
        Slot slot = slots.get(frame);
        return slot == null ? 0 : slot.phaseNs();
    }

    /** How much later than that it may be offered. An event frame first waits for a gap. */
    private long jitterNs(Workload.Frame frame) {
        Slot slot = slots.get(frame);
        if (slot != null) {
            return slotJitterNs + slot.spreadNs();
        }
        return frame.cyclic() ? loop.entryNs : loop.entryNs + SlotPlanner.patienceNs(loop.tickNs);
    }

    private boolean hasFixedSlot(Workload.Frame frame) {
        Slot slot = slots.get(frame);
        return slot != null && slot.spreadNs() == 0;
    }

    private long wireNs(Workload.Frame frame) {
        return Planner.wireNs(frame.frame(), bitrate);
    }
}
