package io.canticle.scheduler;

import java.util.concurrent.atomic.AtomicLong;
import org.HdrHistogram.Histogram;

/** The running figures behind {@link TickStatistics}. */
final class TickRecorder {
    private static final long HIGHEST_NS = 3_600_000_000_000L;

    /** However long a stall was, booking it takes no more steps than this. */
    private static final long MAX_STEPS = 256;

    private final Histogram lateness = new Histogram(HIGHEST_NS, 3);
    private final long periodNs;
    private volatile long missedTicks;
    private volatile long overruns;
    private long maxLatenessNs;

    /** Written last in each tick, and read first, so that other threads see all that the tick wrote. */
    private final AtomicLong ticks = new AtomicLong();

    TickRecorder(long periodNs) {
        this.periodNs = periodNs;
        // Record the lowest and highest values once, so that nothing is first linked on the loop's thread.
        lateness.recordValueWithCount(1, 1);
        lateness.recordValueWithCount(HIGHEST_NS, 1);
        lateness.reset();
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
    void record(long latenessNs, long missed, long busyNs) {
        if (missed == 0) {
            lateness.recordValue(Math.min(latenessNs, HIGHEST_NS));
        } else {
            recordStall(latenessNs, missed);
            missedTicks += missed;
        }
        maxLatenessNs = Math.max(maxLatenessNs, latenessNs);
        if (busyNs > periodNs) {
            overruns++;
        }
        ticks.setRelease(ticks.get() + 1);
    }

    /** For ticks that were given up. The first of them was this late. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
    void recordMissed(long latenessNs, long missed) {
        recordStall(latenessNs, missed - 1);
        missedTicks += missed;
        maxLatenessNs = Math.max(maxLatenessNs, latenessNs);
    }

    private void recordStall(long latenessNs, long missed) {
        long stride = missed / MAX_STEPS + 1;
        for (long i = 0; i <= missed; i += stride) {
            long valueNs = Math.min(latenessNs - i * periodNs, HIGHEST_NS);
            lateness.recordValueWithCount(valueNs, Math.min(stride, missed + 1 - i));
        }
    }

    long ticks() {
        return ticks.get();
    }

    long overruns() {
        return overruns;
    }

    TickStatistics snapshot(Failures failures) {
        return new TickStatistics(
                ticks.get(),
                missedTicks,
                overruns,
                failures.count(),
                percentile(50),
                percentile(99),
                percentile(99.9),
                maxLatenessNs);
    }

    long missedTicks() {
        return missedTicks;
    }

    long percentile(double percent) {
        return Math.min(lateness.getValueAtPercentile(percent), maxLatenessNs);
    }
}
