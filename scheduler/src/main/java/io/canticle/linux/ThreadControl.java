package io.canticle.linux;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.util.BitSet;

/** The calling thread's CPUs, scheduling class and timer slack, and the process's memory lock. For set-up only. */
public final class ThreadControl {
    public static final int MAX_CPUS = 1024;

    private static final int SCHED_FIFO = 1;
    private static final int SCHED_RESET_ON_FORK = 0x4000_0000;
    private static final int MCL_CURRENT_FUTURE_ONFAULT = 1 | 2 | 4;
    private static final int PR_SET_TIMERSLACK = 29;

    private final Errno errno = new Errno();

    /** The CPUs that a thread may run on; thread 0 is the caller. Empty if the call fails. */
    public BitSet affinity(int thread) {
        NativeBuffer mask = new NativeBuffer(MAX_CPUS / 8);
        errno.call("sched_getaffinity", thread, (long) MAX_CPUS / 8, mask.address);
        return BitSet.valueOf(mask.bytes);
    }

    public int setAffinity(int thread, BitSet cpus) {
        NativeBuffer mask = new NativeBuffer(MAX_CPUS / 8);
        mask.bytes.put(0, cpus.get(0, MAX_CPUS).toByteArray());
        int result = errno.call("sched_setaffinity", thread, (long) MAX_CPUS / 8, mask.address);
        mask.keep();
        return result;
    }

    /**
     * Puts a thread in SCHED_FIFO, or with priority 0 back in the normal class. Thread 0 is the caller. Threads that it
     * starts do not inherit the class.
     */
    public int setFifo(int thread, int priority) {
        NativeBuffer parameters = new NativeBuffer(64);
        parameters.bytes.putInt(0, priority);
        int result = errno.call(
                "sched_setscheduler",
                thread,
                (priority > 0 ? SCHED_FIFO : 0) | SCHED_RESET_ON_FORK,
                parameters.address);
        parameters.keep();
        return result;
    }

    public boolean isFifo(int thread) {
        return (errno.call("sched_getscheduler", thread) & ~SCHED_RESET_ON_FORK) == SCHED_FIFO;
    }

    /** Locks each page as it is first touched. Locking all that a JVM maps would pin its whole runtime image. */
    public int lockMemory() {
        return errno.call("mlockall", MCL_CURRENT_FUTURE_ONFAULT);
    }

    public int setTimerSlack(long nanos) {
        return errno.call(
                Libc.bindVariadic("prctl", FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG), 1),
                PR_SET_TIMERSLACK,
                nanos);
    }
}
