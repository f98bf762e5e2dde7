package io.canticle.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Response times on one bus through the real stack. The package comment gives the reasoning.
 *
 * <p>Each of our frames costs the bus its own time or the driver's refill time, whichever is longer. Each tick in a
 * window may cost its own length and a reordering of the chip's buffers. After every gap, a less urgent frame of
 * another node may slip in. Two bounds follow, and the lesser holds: one for each priority at any phasing, and one for
 * the time in which the whole queue drains at our real offsets.
 */
final class StackBound {
    private static final int MAX_DRAIN_TICKS = 100;

    /** After this many frames in a row the chip has no lower priority left to give, so its buffers must empty. */
    private static final int RUN_OF_FRAMES = 8;

    private static final long HEALTH_EVERY_NS = 10_000_000;

    private final List<Workload.Frame> frames;
    private final long bitrate;
    private final long bitNs;
    private final long periodNs;
    private final long entryNs;
    private final StackTimes times;
    private final long lastOwnRank;

    /** The longest frame with no known rate, which can block any other once. */
    private final long unratedNs;

    /**
     * The frames must have known rates and be sorted by rank. {@code entryNs} runs from a tick's ideal time to the end
     * of its last task.
     */
    StackBound(
            List<Workload.Frame> frames, int bitrate, long periodNs, long entryNs, StackTimes times, long unratedNs) {
        this.unratedNs = unratedNs;
        this.frames = frames;
        this.bitrate = bitrate;
        this.bitNs = Math.ceilDiv(1_000_000_000L, bitrate);
        this.periodNs = periodNs;
        this.entryNs = entryNs;
        this.times = times;
        lastOwnRank = frames.stream()
                .filter(Workload.Frame::isOwn)
                .mapToLong(frame -> frame.frame().rank())
                .max()
                .orElse(-1);
    }

    /** The response time of each frame, or {@link BusyPeriod#UNBOUNDED} where there is no bound. */
    long[] responsesNs() {
        // The drain time needs a limit on how long other nodes' frames wait. One is guessed, and then checked.
        for (long limitNs = 2_000_000; limitNs < 200_000_000; limitNs *= 4) {
            long drainNs = drainNs(limitNs);
            long[] responsesNs = byPriority(drainNs);
            long guessNs = limitNs;
            if (drainNs == BusyPeriod.UNBOUNDED
                    || IntStream.range(0, frames.size())
                            .allMatch(i ->
                                    !delaysOurs(frames.get(i)) || (responsesNs[i] >= 0 && responsesNs[i] <= guessNs))) {
                return responsesNs;
            }
        }
        return byPriority(BusyPeriod.UNBOUNDED);
    }

    private boolean delaysOurs(Workload.Frame frame) {
        return !frame.isOwn() && frame.frame().rank() <= lastOwnRank;
    }

    private long[] byPriority(long drainNs) {
        long[] responsesNs = new long[frames.size()];
        long[] blockingNs = longestAfter(frame -> true);
        long[] slipNs = longestAfter(frame -> !frame.isOwn());
        Arrays.setAll(blockingNs, i -> Math.max(blockingNs[i], unratedNs));
        long slipInNs = frames.stream()
                .filter(frame -> !frame.isOwn())
                .mapToLong(this::wireNs)
                .max()
                .orElse(0);
        Ahead ahead = new Ahead();
        for (int first = 0, end = 0; first < frames.size(); first = end) {
            while (end < frames.size()
                    && frames.get(end).frame().rank()
                            == frames.get(first).frame().rank()) {
                end++;
            }
            for (int i = first; i < end; i++) {
                Workload.Frame frame = frames.get(i);
                Ahead others = end - first == 1 ? ahead : ahead.with(frames.subList(first, end), frame, slipInNs);
                responsesNs[i] = frame.isOwn()
                        ? BusyPeriod.lesser(ours(frame, others, blockingNs[i], slipNs[i]), drainNs)
                        : theirs(frame, others, blockingNs[i]);
            }
            for (int i = first; i < end; i++) {
                ahead.add(frames.get(i), responsesNs[i], slipInNs);
            }
        }
        return responsesNs;
    }

    private long ours(Workload.Frame frame, Ahead ahead, long blockingNs, long slipNs) {
        FrameStream stream = new FrameStream(costNs(frame, slipNs), frame.periodNs(), entryNs);
        // A tick adds delay only if one of our frames is waiting to be loaded when it falls.
        long tickCostNs = times.tickNs() + slipNs + reorderNs(slipNs);
        long firstNs = blockingNs + reorderNs(slipNs) + times.serveNs() + (frame.offset() < 0 ? times.tickNs() : 0);
        LongUnaryOperator interference = windowNs -> {
            long ticks = Math.ceilDiv(windowNs + entryNs, periodNs) - 1;
            long harmful = Math.min(ticks, ahead.ownCount.within(windowNs) + stream.count(windowNs));
            return firstNs
                    + times.serveNs() * Math.ceilDiv(windowNs, HEALTH_EVERY_NS)
                    + ahead.asQueued.within(windowNs)
                    + harmful * tickCostNs;
        };
        double harmfulRate = Math.min(1.0 / periodNs, ahead.ownCount.load() + 1.0 / frame.periodNs());
        double load = ahead.asQueued.load()
                + (double) stream.costNs() / stream.periodNs()
                + harmfulRate * tickCostNs
                + (double) times.serveNs() / HEALTH_EVERY_NS;
        return BusyPeriod.responseNs(stream, wireNs(frame), interference, load, bitNs);
    }

    private long theirs(Workload.Frame frame, Ahead ahead, long blockingNs) {
        FrameStream stream = new FrameStream(wireNs(frame), frame.periodNs(), 0);
        double load = ahead.unbounded ? 1 : ahead.onTheWire.load() + (double) stream.costNs() / stream.periodNs();
        return BusyPeriod.responseNs(
                stream, stream.costNs(), windowNs -> blockingNs + ahead.onTheWire.within(windowNs), load, bitNs);
    }

    /** The longest time from a tick that finds the transmit queue empty until the queue is empty again. */
    private long drainNs(long othersWaitNs) {
        long slipNs = frames.stream()
                .filter(frame -> !frame.isOwn())
                .mapToLong(this::wireNs)
                .max()
                .orElse(0);
        List<Workload.Frame> own = frames.stream().filter(Workload.Frame::isOwn).toList();
        if (own.isEmpty() || own.stream().anyMatch(frame -> frame.offset() == Workload.Frame.ANY_TIME)) {
            return BusyPeriod.UNBOUNDED;
        }

        Demand others = new Demand();
        frames.stream()
                .filter(this::delaysOurs)
                .forEach(frame -> others.add(new FrameStream(wireNs(frame), frame.periodNs(), othersWaitNs)));
        TickPattern pattern = new TickPattern(own.stream()
                .map(frame -> new TickPattern.Item(frame.periodNs() / periodNs, frame.offset(), costNs(frame, slipNs)))
                .toList());
        long worstNs = 0;
        for (int start = 0; start < pattern.cycle() && worstNs != BusyPeriod.UNBOUNDED; start++) {
            long endNs = drainNs(pattern, start, others, slipNs);
            worstNs = endNs == BusyPeriod.UNBOUNDED ? endNs : Math.max(worstNs, endNs);
        }
        return worstNs;
    }

    private long drainNs(TickPattern pattern, int start, Demand others, long slipNs) {
        long fixedNs = entryNs + times.serveNs() + Math.max(slipNs, unratedNs) + pattern.at(start);
        long ticks = 1;
        long harmful = 0;
        long framesAtMost = Math.ceilDiv(pattern.at(start), times.refillNs());
        long endNs = 0;
        while (ticks <= MAX_DRAIN_TICKS) {
            long nextNs = fixedNs
                    + pattern.floatingIn(ticks)
                    + others.within(endNs)
                    + times.serveNs() * (endNs / HEALTH_EVERY_NS);
            if (nextNs > ticks * periodNs) {
                long releasedNs = pattern.at(start + ticks++);
                fixedNs += releasedNs + (releasedNs + pattern.floatingIn(1) > 0 ? reorderNs(slipNs) : 0);
                // Each frame is loaded once, so the ticks that delay a load cannot outnumber the frames.
                framesAtMost += Math.ceilDiv(releasedNs, times.refillNs());
                for (long most = framesAtMost + pattern.floatingIn(ticks) / times.refillNs();
                        harmful < Math.min(most, ticks - 1);
                        harmful++) {
                    fixedNs += times.tickNs() + slipNs;
                }
            } else if (nextNs <= endNs) {
                return endNs;
            }
            endNs = nextNs;
        }
        return BusyPeriod.UNBOUNDED;
    }

    /** The bus time that one of our frames costs, including its share of the gap after each run of frames. */
    private long costNs(Workload.Frame frame, long slipNs) {
        boolean leavesGap = times.refillNs() > frame.frame().shortestBits() * bitNs;
        return Math.max(wireNs(frame), times.refillNs())
                + (leavesGap ? slipNs : 0)
                + (times.refillNs() + slipNs) / RUN_OF_FRAMES;
    }

    /** The time to take a frame back from the chip, let its buffer rest, inspect the buffer, and load it again. */
    private long reorderNs(long slipNs) {
        return times.restNs() + 3 * times.serveNs() + slipNs;
    }

    private long wireNs(Workload.Frame frame) {
        return Planner.wireNs(frame.frame(), bitrate);
    }

    private long[] longestAfter(Predicate<Workload.Frame> counts) {
        long[] longestNs = new long[frames.size()];
        for (int i = frames.size() - 2; i >= 0; i--) {
            longestNs[i] = Math.max(longestNs[i + 1], counts.test(frames.get(i + 1)) ? wireNs(frames.get(i + 1)) : 0);
        }
        return longestNs;
    }

    /**
     * The demand of the frames that are more urgent than the one being analysed. {@code asQueued} is what delays our
     * frames, and {@code onTheWire} is what delays other nodes' frames.
     */
    private final class Ahead {
        final Demand asQueued = new Demand();
        final Demand onTheWire = new Demand();
        final Demand ownCount = new Demand();
        final List<Consumer<Ahead>> history = new ArrayList<>();
        boolean unbounded;

        void add(Workload.Frame frame, long responseNs, long slipNs) {
            history.add(copy -> copy.add(frame, responseNs, slipNs));

            boolean own = frame.isOwn();
            asQueued.add(
                    new FrameStream(own ? costNs(frame, slipNs) : wireNs(frame), frame.periodNs(), own ? entryNs : 0));
            // Round the jitter up to whole milliseconds, so that Demand can merge more streams.
            onTheWire.add(new FrameStream(
                    wireNs(frame), frame.periodNs(), own ? Math.ceilDiv(responseNs, 1_000_000) * 1_000_000 : 0));
            unbounded |= own && responseNs == BusyPeriod.UNBOUNDED;
            if (own) {
                ownCount.add(new FrameStream(1, frame.periodNs(), entryNs));
            }
        }

        /** Frames that share an id can each be ahead of the other. */
        @SuppressWarnings("ReferenceEquality")
        Ahead with(List<Workload.Frame> sharing, Workload.Frame except, long slipNs) {
            Ahead copy = new Ahead();
            history.forEach(step -> step.accept(copy));
            sharing.stream()
                    .filter(frame -> frame != except)
                    .forEach(frame -> copy.add(frame, frame.periodNs(), slipNs));
            return copy;
        }
    }
}
