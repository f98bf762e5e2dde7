package io.canticle.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Short runs of the experiments behind the simulated figures. */
@Tag("full")
class SimulatedClaimsTest {
    @Test
    void eightBoardsLockWithinTwoSecondsAndStayWithin50Microseconds() {
        SyncAccuracy accuracy = SyncAccuracy.measure(8, Duration.ofSeconds(90), true, 1);
        System.out.println("SYNC " + accuracy);
        assertThat(accuracy.load()).isCloseTo(0.7, within(0.02));
        assertThat(accuracy.errorsNs().getTotalCount()).isGreaterThan(7 * 8000);
        assertThat(accuracy.slowestLockNs()).isLessThan(2_000_000_000L);
        assertThat(accuracy.errorsNs().getMaxValue()).isLessThan(50_000);
        assertThat(accuracy.errorsNs().getValueAtPercentile(99)).isLessThan(10_000);
        assertThat(accuracy.irregularTicks()).isZero();
    }

    @Test
    void withNoCorrectionTheyDriftApartAsTheirCrystalsDo() {
        assertThat(SyncAccuracy.measure(2, Duration.ofSeconds(11), false, 1)
                        .errorsNs()
                        .getMaxValue())
                .isCloseTo(2_000_000, within(20_000L));
    }

    @Test
    void threeFullBusesLoseNothingWithIntLinesAndWithout() {
        assertThat(List.of(FullBuses.measure(50_000, true), FullBuses.measure(50_000, false)))
                .containsOnly(new FullBuses(150_000, 0, 0, 0));
    }

    @Test
    void aFullFdBusLosesNothingAndAllocatesNothing() {
        FullFdBus result = FullFdBus.measure(50_000);

        assertThat(result).returns(50_000L, FullFdBus::intact).returns(0L, FullFdBus::counted);
        // The second compiler, which the launcher leaves off, makes the thread allocate a few strings once.
        assertThat(result.allocatedBytes()).isLessThan(5000);
        assertThat(result.load()).isGreaterThan(0.99);
    }

    @ParameterizedTest
    @CsvSource({"true, false", "false, false", "true, true", "false, true"})
    void overRandomSetsAndPhasingsNoResponseExceedsItsBound(boolean slots, boolean withFd) {
        int bounded = 0;
        // Seed 669 has three chips, one of which reads many frames while it has one to load.
        for (long seed :
                LongStream.concat(LongStream.range(0, 150), LongStream.of(669)).toArray()) {
            List<ResponseTightness.Outcome> outcomes = ResponseTightness.measure(seed, slots, withFd);
            assertThat(outcomes).as("seed " + seed).allMatch(outcome -> outcome.seenNs() <= outcome.boundNs());
            bounded += outcomes.size();
        }
        assertThat(bounded).isGreaterThan(1500);
    }
}
