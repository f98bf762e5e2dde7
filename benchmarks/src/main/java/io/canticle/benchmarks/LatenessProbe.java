package io.canticle.benchmarks;

import java.util.Arrays;

/** The task under every timer: it reads the clock on entry, and does nothing else until the run is over. */
final class LatenessProbe implements Runnable {
    private final long[] entriesNs;
    private volatile int count;

    LatenessProbe(int ticks) {
        entriesNs = new long[ticks];
    }

    @Override
    public void run() {
        long nowNs = System.nanoTime();
        int index = count;
        if (index < entriesNs.length) {
            entriesNs[index] = nowNs;
            count = index + 1;
        }
    }

    void awaitFull() throws InterruptedException {
        while (count < entriesNs.length) {
            Thread.sleep(100);
        }
    }

    /** See {@link #sortedLateness(long[], long, long)}. */
    long[] sortedLateness(long firstNs, long periodNs) {
        return sortedLateness(entriesNs, firstNs, periodNs);
    }

    /**
     * For every tick of the ideal grid, the time until the task was next entered. So a timer that skips ticks and one
     * that runs them in a burst are charged alike for a stall.
     */
    static long[] sortedLateness(long[] entriesNs, long firstNs, long periodNs) {
        long[] lateness = new long[(int) ((entriesNs[entriesNs.length - 1] - firstNs) / periodNs + 1)];
        int entry = 0;
        for (int tick = 0; tick < lateness.length; tick++) {
            long idealNs = firstNs + tick * periodNs;
            while (entriesNs[entry] - idealNs < 0) {
                entry++;
            }
            lateness[tick] = entriesNs[entry] - idealNs;
        }
        Arrays.sort(lateness);
        return lateness;
    }
}
