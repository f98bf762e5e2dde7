package io.canticle.vcu.check;

import com.google.errorprone.annotations.CanIgnoreReturnValue;

/** The gaps between the times at which something came. Times are the log's. */
final class Gaps {
    /** From {@link #add}: this was the first time in its stretch of the log. */
    static final long NONE = -1;

    /** Devices gain and lose power one after another, so a shorter silence at either end of a stretch is no gap. */
    static final long EDGE_NS = 1_000_000_000;

    final long limitNs;
    long times;
    long count;
    long shortestNs = Long.MAX_VALUE;
    long longestNs;
    long longestFromNs;
    /** How many were longer than the limit. */
    long tooLong;

    private long sumNs;
    private long lastNs = NONE;

    Gaps(long limitNs) {
        this.limitNs = limitNs;
    }

    /** Returns the gap before this time. */
    @CanIgnoreReturnValue
    long add(long timeNs) {
        long gapNs = lastNs == NONE ? NONE : Math.max(timeNs - lastNs, 0);
        times++;
        if (gapNs != NONE) {
            count++;
            sumNs += gapNs;
            shortestNs = Math.min(shortestNs, gapNs);
            weigh(gapNs);
        }
        lastNs = timeNs;
        return gapNs;
    }

    void endStretch(long endNs) {
        if (lastNs != NONE && endNs - lastNs > EDGE_NS) {
            weigh(endNs - lastNs);
        }
        lastNs = NONE;
    }

    long meanNs() {
        return sumNs / Math.max(count, 1);
    }

    private void weigh(long gapNs) {
        tooLong += gapNs > limitNs ? 1 : 0;
        if (gapNs > longestNs) {
            longestNs = gapNs;
            longestFromNs = lastNs;
        }
    }
}
