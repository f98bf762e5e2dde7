package io.canticle.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class OffsetsTest {
    private static long heaviestTick(long[] intervals, long[] offsets, int ticks) {
        return LongStream.range(0, ticks)
                .map(tick -> IntStream.range(0, intervals.length)
                        .filter(i -> tick % intervals[i] == offsets[i])
                        .count())
                .max()
                .orElseThrow();
    }

    private static long[] spread(long[] intervals, int limit) {
        return Offsets.spread(
                intervals, Arrays.stream(intervals).map(interval -> 1).toArray(), limit);
    }

    @Test
    void tasksThatCanAllHaveATickOfTheirOwnGetOne() {
        long[] intervals = {20, 10, 100, 10, 20, 10, 50, 100, 10, 100, 50, 10, 20};
        assertThat(heaviestTick(intervals, spread(intervals, 1000), 100)).isOne();
    }

    @Test
    void twoTasksKeepAsFarApartAsTheyCan() {
        assertThat(spread(new long[] {10, 10}, 1000)).containsExactly(0, 5);
    }

    @Property(seed = "1")
    void equalIntervalsShareTheTicksEvenly(@ForAll long seed) {
        Random random = new Random(seed);
        int interval = 1 + random.nextInt(30);
        long[] intervals = new long[1 + random.nextInt(100)];
        Arrays.fill(intervals, interval);
        assertThat(heaviestTick(intervals, spread(intervals, 1000), interval))
                .isEqualTo(Math.ceilDiv(intervals.length, interval));
    }

    @Test
    void aHugeHyperperiodCostsNothingAndOffsetsStayInRange() {
        long[] intervals = {3, 14, 30_000, 999_983, 1_000_003, 1L << 50};
        long[] offsets = spread(intervals, 500);
        IntStream.range(0, offsets.length)
                .forEach(i -> assertThat(offsets[i]).isBetween(0L, Math.min(intervals[i], 500) - 1));
    }
}
