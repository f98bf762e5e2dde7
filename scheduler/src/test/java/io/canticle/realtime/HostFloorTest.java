package io.canticle.realtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class HostFloorTest {
    @Test
    void onlyWhatLiesBeyondABitOfEachGapCounts() {
        long[] readings = {0};
        HostFloor floor = new HostFloor();
        // A reading a microsecond, and one gap of 42 us.
        floor.spin(() -> 1000 * (readings[0]++ < 500 ? readings[0] : readings[0] + 40));
        assertThat(floor.share()).isEqualTo(0.02, within(0.0006));
    }

    @Test
    void aClockWithNoGapsMissesNothing() {
        long[] readings = {0};
        HostFloor floor = new HostFloor();
        floor.spin(() -> 2000 * readings[0]++);
        assertThat(floor.share()).isZero();
    }
}
