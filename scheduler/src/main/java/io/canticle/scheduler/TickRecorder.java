package io.canticle.scheduler;

import org.HdrHistogram.Histogram;

/** The running figures behind {@link TickStatistics}. */
final class TickRecorder {
    private static final long HIGHEST_NS = 3_600_000_000_000L;

    /** However long a stall was, booking it takes no more steps than this. */
    private static final long MAX_STEPS = 256;

    private final Histogram lateness = new Histogram(HIGHEST_NS, 3);
    private final long periodNs;
    private long missedTicks;
    private volatile long overruns;
    private long maxLatenessNs;

    /** Written last in each tick, and read first, so that other threads see all that the tick wrote. */
    private volatile long ticks;

    TickRecorder(long periodNs) {
        this.periodNs = periodNs;
        // Both ends once, so that no first use links anything on the loop's thread.
        lateness.recordValueWithCount(1, 1);
        lateness.recordValueWithCount(HIGHEST_NS, 1);
        lateness.reset();
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
    void record(long latenessNs, long missed, long busyNs) {
        long stride = missed / MAX_STEPS + 1;
        for (long i = 0; i <= missed; i += stride) {
            long valueNs = Math.min(latenessNs - i * periodNs, HIGHEST_NS);
            lateness.recordValueWithCount(valueNs, Math.min(stride, missed + 1 - i));
        }
        maxLatenessNs = Math.max(maxLatenessNs, latenessNs);
        missedTicks += missed;
        if (busyNs > periodNs) {
            overruns++;
        }
        ticks++;
    }

    long ticks() {
        return ticks;
    }

    long overruns() {
        return overruns;
    }

    TickStatistics snapshot(Failures failures) {
        return new TickStatistics(
                ticks,
                missedTicks,
                overruns,
                failures.count(),
                percentile(50),
                percentile(99),
                percentile(99.9),
                maxLatenessNs);
    }

    private long percentile(double percent) {
        return Math.min(lateness.getValueAtPercentile(percent), maxLatenessNs);
    }
}
