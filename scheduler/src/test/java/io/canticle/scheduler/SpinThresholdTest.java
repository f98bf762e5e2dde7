package io.canticle.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SpinThresholdTest {
    private static long after(SpinThreshold spin, int ticks, long lateNs) {
        for (int i = 0; i < ticks; i++) {
            spin.onWakeUp(lateNs);
            spin.afterTick();
        }
        return spin.nanos();
    }

    @Test
    void itFollowsTheHostWithinItsLimits() {
        SpinThreshold spin = new SpinThreshold(50_000, 1_000_000);
        assertThat(spin.nanos()).isEqualTo(1_000_000);
        assertThat(after(spin, 10_000, 60_000)).isEqualTo(120_000);
        assertThat(after(spin, 1, 300_000)).as("it rises at once").isEqualTo(600_000);
        assertThat(after(spin, 100, 0)).as("and falls slowly").isGreaterThan(550_000);
        assertThat(after(spin, 20_000, 0)).isEqualTo(50_000);
        assertThat(after(spin, 1, 1_000_000))
                .as("a stall is no wake-up latency")
                .isEqualTo(50_000);
        assertThat(after(spin, 1, 900_000)).isEqualTo(1_000_000);
    }

    @Test
    void aFixedOneStaysPut() {
        assertThat(after(new SpinThreshold(500_000, 500_000), 10_000, 1000)).isEqualTo(500_000);
    }

    @Test
    void onAHostThatIsNeverLateItBeginsToFallAtOnceAndReachesALeastOfZero() {
        SpinThreshold spin = new SpinThreshold(0, 1_000_000);
        assertThat(after(spin, 1000, 0)).isBetween(500_000L, 700_000L);
        assertThat(after(spin, 20_000, 0)).isZero();
    }
}
