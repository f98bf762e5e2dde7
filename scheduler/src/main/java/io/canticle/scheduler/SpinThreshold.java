package io.canticle.scheduler;

/** How long before a tick waiting turns to spinning: fixed, or following how late the host wakes the loop. */
final class SpinThreshold {
    /** The worst wake-up is forgotten over some thousands of ticks, so that rare ones are still covered. */
    private static final int DECAY_SHIFT = 11;

    private final long minNs;
    private final long maxNs;
    private long worstNs;
    private volatile long thresholdNs;

    /** It starts at its longest, and comes down as the host proves itself. */
    SpinThreshold(long minNs, long maxNs) {
        this.minNs = minNs;
        this.maxNs = maxNs;
        worstNs = maxNs / 2;
        thresholdNs = maxNs;
    }

    long nanos() {
        return thresholdNs;
    }

    /** One that no allowed threshold would have covered says nothing about the rest. */
    void onWakeUp(long lateNs) {
        if (lateNs > worstNs && lateNs < maxNs) {
            worstNs = lateNs;
        }
    }

    void afterTick() {
        if (minNs != maxNs) {
            thresholdNs = Math.max(Math.min(2 * worstNs, maxNs), minNs);
            worstNs -= (worstNs >> DECAY_SHIFT) + 1;
        }
    }
}
