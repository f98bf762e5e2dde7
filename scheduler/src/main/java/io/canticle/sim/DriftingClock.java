package io.canticle.sim;

import io.canticle.Internal;
import io.canticle.scheduler.Interrupt;
import io.canticle.scheduler.WaitingClock;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** A board's own clock, whose crystal is a little off and which started at another time than the true one. */
public final class DriftingClock implements WaitingClock {
    private final WaitingClock truth;
    private final double error;
    private final double inverse;
    private final long trueStartNs;
    private final long startNs;

    /** Reads {@code startNs} now, and gains {@code ppm} microseconds each second. */
    public DriftingClock(WaitingClock truth, double ppm, long startNs) {
        this.truth = truth;
        this.startNs = startNs;
        error = ppm / 1e6;
        inverse = error / (1 + error);
        trueStartNs = truth.nanoTime();
    }

    @Override
    public long nanoTime() {
        long sinceNs = truth.nanoTime() - trueStartNs;
        return startNs + sinceNs + (long) (sinceNs * error);
    }

    @Override
    public void sleepUntil(long timeNs) {
        truth.sleepUntil(trueTime(timeNs));
    }

    @Override
    @Internal
    public boolean wakeOn(Interrupt interrupt) {
        return truth.wakeOn(interrupt);
    }

    @Override
    @Internal
    public boolean sleepUntilInterrupt(long timeNs) {
        return truth.sleepUntilInterrupt(trueTime(timeNs));
    }

    @Override
    public long spinUntil(long timeNs) {
        if (nanoTime() - timeNs < 0) {
            truth.spinUntil(trueTime(timeNs));
        }
        return nanoTime();
    }

    /** The true time at which this clock reads {@code timeNs}, rounded up. */
    private long trueTime(long timeNs) {
        long sinceNs = timeNs - startNs;
        return trueStartNs + sinceNs - (long) (sinceNs * inverse) + 2;
    }

    @Override
    @Internal
    public @Nullable NanoClock source() {
        return truth.source();
    }
}
