package io.canticle.benchmarks;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One run of one timer, with both lists sorted.
 *
 * @param latenessNs for every tick of the ideal grid, the time until the task was next entered, so that a timer that
 *     skips ticks and one that runs them in a burst are charged alike for a stall
 * @param periodErrorsNs how far each time between two entries was from the period, which a constant lateness leaves out
 * @param cpuShare of one core
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Sample(long[] latenessNs, long[] periodErrorsNs, double cpuShare) {
    /**
     * Leaves out the first tick. The harness collects its garbage before each run, and after a collection the JVM takes
     * microseconds over the first entry to each compiled method.
     */
    static Sample afterTheFirst(long[] entriesNs, long firstNs, long periodNs, double cpuShare) {
        return of(Arrays.copyOfRange(entriesNs, 1, entriesNs.length), firstNs + periodNs, periodNs, cpuShare);
    }

    static Sample of(long[] entriesNs, long firstNs, long periodNs, double cpuShare) {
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
        return new Sample(
                lateness,
                IntStream.range(1, entriesNs.length)
                        .mapToLong(i -> Math.abs(entriesNs[i] - entriesNs[i - 1] - periodNs))
                        .sorted()
                        .toArray(),
                cpuShare);
    }

    static long percentile(long[] sorted, double percent) {
        return sorted[Math.clamp((long) Math.ceil(sorted.length * percent / 100 - 1e-9) - 1, 0, sorted.length - 1)];
    }
}
