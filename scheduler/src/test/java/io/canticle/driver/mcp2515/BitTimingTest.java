package io.canticle.driver.mcp2515;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.canticle.driver.spi.SpiCosts;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.Frames;
import io.canticle.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BitTimingTest {
    private static final int[] RATES = {
        5000, 10_000, 20_000, 25_000, 31_250, 33_300, 40_000, 50_000, 80_000, 83_300, 95_000, 100_000, 125_000, 200_000,
        250_000, 500_000, 666_000, 800_000, 1_000_000
    };

    private static final Set<String> IMPOSSIBLE = Set.of("8 1000000", "8 800000", "12 800000", "20 800000", "20 5000");

    @ParameterizedTest
    @ValueSource(ints = {8, 12, 16, 20})
    void everyCommonRateWorksOnTheChipModelOrIsRefused(int megahertz) {
        int crystalHz = megahertz * 1_000_000;
        for (int rate : RATES) {
            if (IMPOSSIBLE.contains(megahertz + " " + rate)) {
                assertThatIllegalArgumentException().isThrownBy(() -> BitTiming.of(crystalHz, rate));
                continue;
            }
            VirtualClock clock = new VirtualClock();
            SimulatedBus bus = new SimulatedBus(clock, rate);
            SimulatedSpi spi = new SimulatedSpi(clock, SpiCosts.RASPBERRY_PI_3, new SimulatedMcp2515(bus, crystalHz));
            new SimulatedNode(bus).setConnected(true);
            Mcp2515Port port =
                    Mcp2515Port.builder(spi, BitTiming.of(crystalHz, rate)).open(clock);
            port.send(Frames.frame("123#"));
            while (port.pending() > 0) {
                clock.advance(port.poll());
            }
            assertThat(List.of(bus.frames(), bus.errorFrames()))
                    .as("%d MHz, %d bit/s", megahertz, rate)
                    .containsExactly(1L, 0L);
        }
    }

    @Test
    void comesAsNearToTheSamplePointAsTheChipAllows() {
        assertThat(BitTiming.of(16_000_000, 500_000)).isEqualTo(new BitTiming(16_000_000, 1, 6, 7, 2, 1));
        assertThat(BitTiming.of(16_000_000, 500_000, 0.625).samplePoint()).isEqualTo(0.625);
        assertThat(BitTiming.of(8_000_000, 500_000).samplePoint()).isEqualTo(0.75);
    }

    @Test
    void saysWhyARateIsImpossible() {
        assertThatThrownBy(() -> BitTiming.of(8_000_000, 1_000_000))
                .hasMessage("an MCP2515 with a crystal of 8 MHz cannot run at"
                        + " 1000 kbit/s: a bit would have 4 time quanta and needs at least 6; use a"
                        + " crystal of 12 MHz or more");
        assertThatThrownBy(() -> BitTiming.of(20_000_000, 5000))
                .hasMessageEndingWith("the slowest that it can go is 6.25 kbit/s");
        assertThatThrownBy(() -> BitTiming.of(16_000_000, 470_000 + 15_000)).hasMessageContaining("within 0.5 %");
        assertThatIllegalArgumentException().isThrownBy(() -> new BitTiming(8_000_000, 1, 1, 1, 1, 1));
        assertThatIllegalArgumentException().isThrownBy(() -> new BitTiming(8_000_000, 5, 3, 4, 2, 3));
        assertThatIllegalArgumentException().isThrownBy(() -> BitTiming.of(16, 500_000));
    }

    @Test
    void matchesTheRatesAndSamplePointsOfTheSharedTable() throws IOException {
        List<String[]> rows = Files.readAllLines(Shared.data("mcp2515-bit-timing.csv")).stream()
                .map(line -> line.split(",", -1))
                .filter(row -> row[2].equals("computed") && !row[3].isEmpty())
                .toList();
        assertThat(rows).isNotEmpty().allSatisfy(row -> {
            BitTiming timing = BitTiming.of(Integer.parseInt(row[0]) * 1_000_000, Integer.parseInt(row[1]));
            assertThat(timing.bitrate()).isCloseTo(Double.parseDouble(row[13]), within(0.1));
            assertThat(100 * timing.samplePoint()).isCloseTo(Double.parseDouble(row[15]), within(0.1));
            assertThat(List.of(timing.cnf1(), timing.cnf2(), timing.cnf3()))
                    .containsExactly(Integer.decode(row[3]), Integer.decode(row[4]), Integer.decode(row[5]));
        });
    }
}
