package io.canticle.car.ports;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import org.junit.jupiter.api.Test;

class SpiMeterTest {
    private static final SpiCosts PLANNED = new SpiCosts(20_000, 0, 0);

    private final VirtualClock clock = new VirtualClock();
    private final SimulatedSpi spi =
            new SimulatedSpi(clock, PLANNED, new SimulatedMcp2515(new SimulatedBus(clock, 500_000), 16_000_000));
    private final SpiMeter meter = new SpiMeter(PLANNED, 2000, clock);
    private final SpiDevice metered = meter.around(spi);

    private void transfer(int count, long eachNs) {
        spi.setCosts(new SpiCosts(eachNs, 0, 0));
        for (int i = 0; i < count; i++) {
            metered.transfer(new SpiBatch().command(0xA0).put(0));
        }
    }

    @Test
    void aLittleMoreThanPlannedWillDoAndSoWillInterruptions() {
        transfer(300, 24_000);
        transfer(200, 5_000_000);
        assertThat(meter.result()).contains(new SpiMeter.Result(1.2, false));
    }

    @Test
    void aSlowStretchIsRememberedThoughTheRunAsAWholeWasQuick() {
        transfer(500, 24_100);
        transfer(2000, 10_000);
        assertThat(meter.result()).contains(new SpiMeter.Result(0.5, true));
    }

    @Test
    void neitherTheStartNorFailedCallsCount() {
        transfer(500, 90_000);
        meter.forget();
        spi.setFault(SimulatedSpi.Fault.CALL_FAILS);
        transfer(500, 90_000);
        assertThat(meter.isTooSlow()).isFalse();
        assertThat(meter.result()).isEmpty();
    }
}
