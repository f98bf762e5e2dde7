package io.canticle.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SampleTest {
    @Test
    void aStallCostsTheSameWhetherTicksAreSkippedOrRunInABurst() {
        Sample skipping = Sample.of(new long[] {1, 350, 401}, 0, 100, 0);
        Sample bursting = Sample.of(new long[] {1, 350, 350, 350, 401}, 0, 100, 0);
        assertThat(skipping.latenessNs()).containsExactly(1, 1, 50, 150, 250).isEqualTo(bursting.latenessNs());
    }

    @Test
    void aConstantOffsetIsLateButHasNoPeriodError() {
        Sample sample = Sample.of(new long[] {30, 130, 230}, 0, 100, 0);
        assertThat(sample.latenessNs()).containsExactly(30, 30, 30);
        assertThat(sample.periodErrorsNs()).containsExactly(0, 0);
    }

    @Test
    void percentilesAreByNearestRank() {
        long[] sorted = {1, 2, 3, 4};
        assertThat(Sample.percentile(sorted, 50)).isEqualTo(2);
        assertThat(Sample.percentile(sorted, 75.1)).isEqualTo(4);
    }
}
