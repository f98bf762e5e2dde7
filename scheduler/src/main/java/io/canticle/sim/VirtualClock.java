package io.canticle.sim;

import io.canticle.Internal;
import io.canticle.scheduler.WaitingClock;
import org.agrona.concurrent.NanoClock;

/** Time that passes only when somebody waits, so that a run is exactly repeatable and an hour takes seconds. */
public final class VirtualClock implements WaitingClock {
    private long nowNs;

    /** Starts at 0. */
    public VirtualClock() {
        this(0);
    }

    public VirtualClock(long startNs) {
        nowNs = startNs;
    }

    @Override
    public long nanoTime() {
        return nowNs;
    }

    @Override
    public void sleepUntil(long timeNs) {
        spinUntil(timeNs);
    }

    @Override
    public long spinUntil(long timeNs) {
        if (timeNs - nowNs > 0) {
            nowNs = timeNs;
        }
        return nowNs;
    }

    /** Lets time pass, as a slow task or a stall would. */
    public void advance(long nanos) {
        spinUntil(nowNs + nanos);
    }

    @Override
    @Internal
    public NanoClock source() {
        return this;
    }
}
