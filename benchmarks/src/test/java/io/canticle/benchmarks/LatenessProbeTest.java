package io.canticle.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LatenessProbeTest {
    @Test
    void aTimerThatSkipsAndOneThatBurstsAreChargedAlikeForAStall() {
        long[] skipping = {101, 450, 502};
        long[] bursting = {101, 450, 451, 452, 502};
        assertThat(LatenessProbe.sortedLateness(skipping, 100, 100))
                .containsExactly(1, 2, 50, 150, 250)
                .isEqualTo(LatenessProbe.sortedLateness(bursting, 100, 100));
    }
}
