package io.canticle.analysis;

import io.canticle.Internal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Chooses phase offsets that keep periodic tasks off each other's ticks.
 *
 * <p>Two tasks meet exactly when their offsets agree modulo the greatest common divisor of their intervals. So the
 * hyperperiod is never laid out. Tasks are placed one at a time, the most frequent first, each where it meets the least
 * weight on average, and in the middle of the widest such gap.
 */
@Internal
public final class Offsets {
    private Offsets() {}

    /**
     * Returns an offset in ticks for each task, below its interval and below {@code limit}. The same input gives the
     * same offsets.
     *
     * @param intervals in ticks, each at least 1
     * @param weights what one run of each task costs, in any unit
     */
    public static long[] spread(long[] intervals, long[] weights, int limit) {
        int[] order = IntStream.range(0, intervals.length)
                .boxed()
                .sorted(Comparator.<Integer>comparingLong(i -> intervals[i]).thenComparingLong(i -> -weights[i]))
                .mapToInt(i -> i)
                .toArray();
        long[] offsets = new long[intervals.length];
        double[] met = {};
        for (int placed = 0; placed < order.length; placed++) {
            int task = order[placed];
            long interval = intervals[task];
            if (placed == 0 || interval != intervals[order[placed - 1]]) {
                met = new double[(int) Math.min(interval, limit)];
                for (int i = 0; i < placed; i++) {
                    addMeetings(met, interval, intervals[order[i]], offsets[order[i]], weights[order[i]]);
                }
            }
            int offset = placed == 0 ? 0 : quietest(met);
            offsets[task] = offset;
            met[offset] += (double) weights[task];
        }
        return offsets;
    }

    private static void addMeetings(double[] met, long interval, long otherInterval, long otherOffset, long weight) {
        long divisor = gcd(interval, otherInterval);
        double share = (double) weight * divisor / otherInterval;
        // With no common divisor, all offsets meet it equally often.
        for (long offset = otherOffset % divisor; divisor > 1 && offset < met.length; offset += divisor) {
            met[(int) offset] += share;
        }
    }

    private static int quietest(double[] met) {
        double least = Arrays.stream(met).min().orElseThrow() * (1 + 1e-9);
        int best = 0;
        int bestRun = 0;
        int run = 0;
        for (int offset = 0; offset < met.length; offset++) {
            run = met[offset] <= least ? run + 1 : 0;
            if (run > bestRun) {
                bestRun = run;
                best = offset - run / 2;
            }
        }
        return best;
    }

    /** The greatest common divisor of two numbers that are not negative. */
    public static long gcd(long a, long b) {
        return b == 0 ? a : gcd(b, a % b);
    }
}
