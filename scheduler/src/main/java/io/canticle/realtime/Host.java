package io.canticle.realtime;

import java.util.BitSet;

/** What the pinned thread asks of the operating system. A request returns 0, or a negative errno. */
interface Host {
    /** The CPUs that the calling thread may run on. */
    BitSet affinity();

    /** The CPUs that the kernel keeps other work away from. */
    BitSet isolatedCpus();

    int pin(int cpu);

    int takeFifo(int priority);

    boolean isFifo();

    int lockMemory();

    int setTimerSlack(long nanos);

    /** The share of each throttle period that real-time threads may run for: 1 if there is no limit. */
    double realtimeShare();

    long throttlePeriodNs();
}
