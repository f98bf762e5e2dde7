package io.canticle.driver.mcp2515;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.sim.ChipQuirk;
import io.canticle.testing.Frames;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Mcp2515CheckTest {
    private final Rig rig = new Rig(ChipQuirk.values());
    private final BitTiming timing = BitTiming.of(Rig.CRYSTAL_HZ, 500_000);

    @ParameterizedTest
    @CsvSource({"1, 15000", "8, 15000", "12, 100000", "16, 15000", "20, 50000", "25, 15000"})
    void theCrystalIsMeasuredAndTheBusIsNeverTouched(int megahertz, long callNs) {
        rig.chip.setCrystal(megahertz * 1_000_000);
        rig.spi.setCosts(new SpiCosts(callNs, 900, 10_000));
        // Nobody else is there, so this frame would leave only if the chip acknowledged it.
        rig.peer.send(Frames.frame("123#"));
        try (Mcp2515Check check = new Mcp2515Check(rig.spi, timing, rig.clock)) {
            check.loopBack();
            assertThat(check.crystal().orElseThrow().hertz() / 1e6).isCloseTo(megahertz, withinPercentage(2));
            assertThat(check.costs()).isEqualTo(new SpiCosts(callNs, 900, 10_000));
            check.whileInterrupting(() -> assertThat(rig.chip.isInterruptHigh()).isFalse());
            assertThat(rig.chip.isInterruptHigh()).isTrue();
        }
        assertThat(rig.bus.frames()).isZero();
        assertThat(rig.chip.peek(0x0E) & 0xE0).as("configuration mode").isEqualTo(0x80);
        assertThat(rig.chip.violations()).isZero();
    }

    @Test
    void spiIsTimedAsItIsAfterASleep() {
        SpiCosts cold = new SpiCosts(60_000, 900, 10_000);
        SpiDevice dozing = new SpiDevice() {
            private long usedNs;

            @Override
            public boolean transfer(SpiBatch batch) {
                rig.spi.setCosts(rig.clock.nanoTime() - usedNs > 1_000_000 ? cold : SpiCosts.RASPBERRY_PI_3);
                boolean done = rig.spi.transfer(batch);
                usedNs = rig.clock.nanoTime();
                return done;
            }

            @Override
            public String name() {
                return "dozing";
            }

            @Override
            public void close() {}
        };
        try (Mcp2515Check check = new Mcp2515Check(dozing, timing, rig.clock)) {
            check.loopBack();
            assertThat(check.costs()).isEqualTo(cold);
        }
    }

    @Test
    void onAHostThatIsTooSlowNoFrequencyIsMadeUp() {
        rig.spi.setCosts(new SpiCosts(3_000_000, 900, 10_000));
        Mcp2515Check check = new Mcp2515Check(rig.spi, timing, rig.clock);
        check.loopBack();
        assertThat(check.crystal()).isEmpty();
    }

    @Test
    void aChipThatHasLeftLoopbackModeIsGivenNoFrame() {
        Mcp2515Check check = new Mcp2515Check(rig.spi, timing, rig.clock);
        check.loopBack();
        rig.spi.transfer(new SpiBatch().command(0x02).put(0x0F).put(0x07));
        assertThatThrownBy(() -> check.whileInterrupting(() -> {})).hasMessageContaining("lost its settings");
        rig.stall(Rig.MS);
        assertThat(rig.bus.frames() + rig.bus.errorFrames()).isZero();
    }
}
