package io.canticle.linux;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.invoke.MethodHandle;

/** Absolute sleeps on the monotonic clock, and the calling thread's CPU time. For one thread; nothing allocates. */
public final class Clocks {
    private static final int CLOCK_REALTIME = 0;
    private static final int CLOCK_MONOTONIC = 1;
    private static final int CLOCK_THREAD_CPUTIME_ID = 3;
    private static final int TIMER_ABSTIME = 1;
    private static final long SECOND_NS = 1_000_000_000;

    private static final MethodHandle NANOSLEEP =
            Libc.bind("clock_nanosleep", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_LONG));
    private static final MethodHandle GETTIME =
            Libc.bind("clock_gettime", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG));

    private final NativeBuffer timespec = new NativeBuffer(16);

    public Clocks() {
        for (int i = 0; i < Libc.PRIMING_CALLS; i++) {
            sleepUntil(0);
            threadCpuNs();
        }
    }

    /** Sleeps until this reading of {@link System#nanoTime()}, which on Linux is CLOCK_MONOTONIC. */
    public void sleepUntil(long monotonicNs) {
        timespec.bytes.putLong(0, monotonicNs / SECOND_NS).putLong(8, monotonicNs % SECOND_NS);
        try {
            int error;
            do {
                error = (int) NANOSLEEP.invokeExact(CLOCK_MONOTONIC, TIMER_ABSTIME, timespec.address, 0L);
            } while (error == Errno.EINTR);
        } catch (Throwable e) {
            throw Libc.unexpected(e);
        }
        timespec.keep();
    }

    public long threadCpuNs() {
        return read(CLOCK_THREAD_CPUTIME_ID);
    }

    /** Only to tell the age of the kernel's timestamps, never for a deadline. */
    long wallNs() {
        return read(CLOCK_REALTIME);
    }

    private long read(int clock) {
        try {
            int result = (int) GETTIME.invokeExact(clock, timespec.address);
            return result != 0 ? 0 : timespec.bytes.getLong(0) * SECOND_NS + timespec.bytes.getLong(8);
        } catch (Throwable e) {
            throw Libc.unexpected(e);
        }
    }
}
