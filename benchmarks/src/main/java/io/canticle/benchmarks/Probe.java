package io.canticle.benchmarks;

import java.lang.management.ManagementFactory;
import java.util.concurrent.locks.LockSupport;

/** The task under every Java timer: it reads the clock on entry, and does nothing else until the run is over. */
final class Probe implements Runnable {
    private final long[] entriesNs;
    private final long periodNs;
    private long cpuNs;
    private volatile int count;
    volatile long firstNs;

    Probe(int ticks, long periodNs) {
        entriesNs = new long[ticks];
        this.periodNs = periodNs;
    }

    @Override
    public void run() {
        long nowNs = System.nanoTime();
        int index = count;
        if (index < entriesNs.length) {
            entriesNs[index] = nowNs;
            if (index == 0 || index == entriesNs.length - 1) {
                cpuNs = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - cpuNs;
            }
            count = index + 1;
        }
    }

    boolean isFull() {
        return count == entriesNs.length;
    }

    Sample await() {
        LockSupport.parkNanos(entriesNs.length * periodNs);
        while (!isFull()) {
            LockSupport.parkNanos(10_000_000);
        }
        return Sample.afterTheFirst(
                entriesNs, firstNs, periodNs, (double) cpuNs / (entriesNs[entriesNs.length - 1] - entriesNs[0]));
    }
}
