package io.canticle.realtime;

import io.canticle.Internal;
import io.canticle.linux.Clocks;
import io.canticle.linux.FileWait;
import io.canticle.linux.Libc;
import io.canticle.scheduler.Interrupt;
import io.canticle.scheduler.WaitingClock;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import org.agrona.collections.ArrayUtil;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;
import org.jspecify.annotations.Nullable;

/**
 * Real time: {@link System#nanoTime()}, with sleeps to an absolute time so that no error can build up.
 *
 * <p>Any thread may read it; one at a time may sleep on it. Off Linux it parks, which is coarser.
 */
public final class MonotonicClock implements WaitingClock {
    private final @Nullable Clocks clocks = Libc.AVAILABLE ? new Clocks() : null;
    private Interrupt[] interrupts = {};
    private @Nullable FileWait files;

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    @Override
    public void sleepUntil(long timeNs) {
        if (clocks != null) {
            clocks.sleepUntil(timeNs);
            return;
        }
        for (long leftNs = timeNs - nanoTime(); leftNs > 0; leftNs = timeNs - nanoTime()) {
            LockSupport.parkNanos(leftNs);
        }
    }

    @Override
    @Internal
    public boolean wakeOn(Interrupt interrupt) {
        if (Libc.AVAILABLE && !Arrays.asList(interrupts).contains(interrupt)) {
            interrupts = ArrayUtil.add(interrupts, interrupt);
            files = new FileWait(interrupts.length);
        }
        return Libc.AVAILABLE;
    }

    @Override
    @Internal
    public boolean sleepUntilInterrupt(long timeNs) {
        if (files == null) {
            sleepUntil(timeNs);
            return false;
        }
        for (int i = 0; i < interrupts.length; i++) {
            files.set(i, interrupts[i].descriptor());
        }
        boolean interrupted = files.waitUntil(timeNs);
        for (int i = 0; interrupted && i < interrupts.length; i++) {
            if (files.isReady(i)) {
                interrupts[i].acknowledge();
            }
        }
        return interrupted;
    }

    /** Overrides the default, whose clock call is shared with other clocks and so is slower, which adds lateness. */
    @Override
    public long spinUntil(long timeNs) {
        long nowNs = System.nanoTime();
        while (nowNs - timeNs < 0) {
            nowNs = System.nanoTime();
        }
        return nowNs;
    }

    long threadCpuNs() {
        return clocks != null ? clocks.threadCpuNs() : 0;
    }

    @Override
    @Internal
    public NanoClock source() {
        return SystemNanoClock.INSTANCE;
    }
}
