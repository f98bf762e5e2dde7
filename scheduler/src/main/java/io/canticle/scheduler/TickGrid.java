package io.canticle.scheduler;

import org.agrona.concurrent.NanoClock;

/** When ticks fall and what their numbers are. Both may wrap. */
final class TickGrid {
    private final long periodNs;
    private final OverrunPolicy policy;
    private long nextNs;
    private long tick;

    TickGrid(long periodNs, OverrunPolicy policy, long nowNs, long tick) {
        this.periodNs = periodNs;
        this.policy = policy;
        this.nextNs = nowNs + periodNs;
        this.tick = tick;
    }

    /** No spin hint here: PAUSE takes longer than a clock read on many cores, and would add to every lateness. */
    static long spinUntil(NanoClock clock, long timeNs) {
        long nowNs = clock.nanoTime();
        while (nowNs - timeNs < 0) {
            nowNs = clock.nanoTime();
        }
        return nowNs;
    }

    long periodNs() {
        return periodNs;
    }

    long nextNs() {
        return nextNs;
    }

    /** The number of the tick that is running, or that ran last. */
    long tick() {
        return tick;
    }

    /** Moves on to the tick that runs at {@code nowNs}, and returns how many were missed before it. */
    long advance(long nowNs) {
        long lateNs = nowNs - nextNs;
        if (lateNs < periodNs) {
            tick++;
            nextNs += periodNs;
            return 0;
        }
        long missed = lateNs / periodNs;
        if (policy == OverrunPolicy.KEEP_PHASE) {
            tick += missed + 1;
            nextNs += (missed + 1) * periodNs;
        } else {
            tick++;
            nextNs = nowNs + periodNs;
        }
        return missed;
    }

    /** Makes {@code originNs} the time of tick 0. The next tick is the first after {@code nowNs}. */
    void restart(long originNs, long nowNs) {
        tick = Math.floorDiv(nowNs - originNs, periodNs);
        nextNs = originNs + (tick + 1) * periodNs;
    }

    /** If tick 0 is now within half a period of this time, moves it there and keeps the numbers. */
    boolean correct(long originNs) {
        long shiftNs = originNs + (tick + 1) * periodNs - nextNs;
        boolean near = shiftNs > -periodNs / 2 && shiftNs < periodNs / 2;
        nextNs += near ? shiftNs : 0;
        return near;
    }

    /** How many ticks are due by this time, and have not run. */
    long overdue(long nowNs) {
        return nowNs - nextNs < 0 ? 0 : (nowNs - nextNs) / periodNs + 1;
    }

    /** Moves the grid and keeps the numbers. */
    void postpone(long nowNs) {
        nextNs = nowNs + periodNs;
    }
}
