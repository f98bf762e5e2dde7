package io.canticle.sync;

import io.canticle.Internal;
import io.canticle.scheduler.Interrupt;
import io.canticle.scheduler.WaitingClock;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** A clock that can be made to run faster or slower, and never jumps or runs backwards. For one thread. */
final class SteeredClock implements WaitingClock {
    /** An error is worked off in this time, unless that would take more than the greatest slew. */
    private static final long CORRECTION_NS = 100_000_000;

    private static final double MAX_SLEW = 0.01;

    private final WaitingClock local;
    private long baseLocalNs;
    private long baseNs;
    private double drift;
    private double slew;
    private long slewForNs;

    SteeredClock(WaitingClock local) {
        this.local = local;
        baseLocalNs = local.nanoTime();
        baseNs = baseLocalNs;
    }

    /**
     * From now on it runs faster than the local clock by {@code newDrift}, and on top of that gains {@code errorNs}.
     */
    void steer(double newDrift, long errorNs) {
        long localNs = local.nanoTime();
        baseNs = at(localNs);
        baseLocalNs = localNs;
        drift = newDrift;
        slewForNs = Math.max(CORRECTION_NS, (long) (Math.abs(errorNs) / MAX_SLEW));
        slew = (double) errorNs / slewForNs;
    }

    long at(long localNs) {
        long sinceNs = localNs - baseLocalNs;
        return baseNs + sinceNs + (long) (sinceNs * drift + Math.min(sinceNs, slewForNs) * slew);
    }

    @Override
    public long nanoTime() {
        return at(local.nanoTime());
    }

    @Override
    public void sleepUntil(long timeNs) {
        for (long localNs = local.nanoTime(); at(localNs) - timeNs < 0; localNs = local.nanoTime()) {
            local.sleepUntil(noLaterThan(timeNs, localNs));
        }
    }

    @Override
    public boolean wakeOn(Interrupt interrupt) {
        return local.wakeOn(interrupt);
    }

    @Override
    public boolean sleepUntilInterrupt(long timeNs) {
        for (long localNs = local.nanoTime(); at(localNs) - timeNs < 0; localNs = local.nanoTime()) {
            if (local.sleepUntilInterrupt(noLaterThan(timeNs, localNs))) {
                return true;
            }
        }
        return false;
    }

    @Override
    public long spinUntil(long timeNs) {
        long localNs = local.nanoTime();
        while (at(localNs) - timeNs < 0) {
            localNs = local.spinUntil(noLaterThan(timeNs, localNs));
        }
        return at(localNs);
    }

    /** The local time at which this clock will read {@code timeNs}, or the end of the slew if that comes first. */
    private long noLaterThan(long timeNs, long localNs) {
        long slewLeftNs = slewForNs - (localNs - baseLocalNs);
        long waitNs = Math.max((long) ((timeNs - at(localNs)) / (1 + drift + (slewLeftNs > 0 ? slew : 0))), 1);
        return localNs + (slewLeftNs > 0 ? Math.min(waitNs, slewLeftNs) : waitNs);
    }

    @Override
    @Internal
    public @Nullable NanoClock source() {
        return local.source();
    }
}
