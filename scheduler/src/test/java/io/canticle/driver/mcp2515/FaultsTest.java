package io.canticle.driver.mcp2515;

import static io.canticle.driver.mcp2515.Rig.MS;
import static io.canticle.testing.Frames.frame;
import static io.canticle.testing.Frames.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.can.CanFrame;
import io.canticle.can.IdFilter;
import io.canticle.can.PortCounter;
import io.canticle.can.PortException;
import io.canticle.can.PortState;
import io.canticle.driver.spi.SpiBatch;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.driver.spi.SpiDevice;
import io.canticle.realtime.Preloader;
import io.canticle.sim.ChipQuirk;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.SpiPeripheral;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.FreshJvm;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FaultsTest {
    private static final String CHIPS = "io.canticle.driver.mcp2515.Rig#chips";

    @ParameterizedTest
    @CsvSource({
        "MISO_LOW, every byte reads 00",
        "MISO_HIGH, every byte reads FF",
        "UNPLUGGED, every byte reads FF",
        "CALL_FAILS, SPI transfer failed"
    })
    void aDeadChipIsRefusedAtStartInBoundedTime(SimulatedSpi.Fault fault, String cause) {
        Rig rig = new Rig();
        rig.spi.setFault(fault);
        assertThatThrownBy(rig::open)
                .isInstanceOf(PortException.class)
                .hasMessageContainingAll("simulated SPI", cause, "check");
        assertThat(rig.clock.nanoTime()).isLessThan(1100 * MS);
    }

    @ParameterizedTest
    @EnumSource(names = "NONE", mode = EnumSource.Mode.EXCLUDE)
    void aChipThatDiesMidRunYieldsNoFalseFrameAndIsSetUpAgain(SimulatedSpi.Fault fault) {
        for (long afterNs = 0; afterNs < 500_000; afterNs += 21_000) {
            Rig rig = new Rig().open();
            rig.flood(0x123, 20);
            rig.run(MS + afterNs);
            rig.spi.setFault(fault);
            rig.run(200_000);
            assertThat(rig.port.state()).isEqualTo(PortState.DOWN);
            rig.run(3000 * MS);
            assertThat(rig.received())
                    .allMatch(frame -> frame.id() == 0x123)
                    .map(CanFrame::data)
                    .isSorted()
                    .doesNotHaveDuplicates();

            rig.spi.setFault(SimulatedSpi.Fault.NONE);
            rig.run(700 * MS);
            assertThat(rig.port.state()).isEqualTo(PortState.ACTIVE);
            assertThat(rig.count(PortCounter.DEVICE_FAULTS)).isOne();
            rig.assertWorks();
        }
    }

    @Test
    void aChipThatWeCannotHearIsSilencedSoThatNothingStaleFollows() {
        Rig rig = new Rig().open();
        rig.bus.setJammed(true);
        rig.port.send(frame("201#90FF7F"));
        rig.run(MS);
        rig.spi.setFault(SimulatedSpi.Fault.MISO_HIGH);
        rig.run(MS);
        rig.bus.setJammed(false);
        rig.run(10 * MS);
        assertThat(rig.wire).isEmpty();
        assertThat(rig.count(PortCounter.SEND_FAILED)).isOne();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSilentResetIsNoticedAndAllSettingsAreRestored(boolean interruptLine) {
        Rig rig = new Rig();
        Mcp2515Settings settings = rig.settings().accept(IdFilter.none().standard(0x222));
        rig.open(interruptLine ? settings.interruptLine(rig.chip::isInterruptHigh) : settings);
        rig.port.pins().setOutput(1, Mcp2515Pins.Output.HIGH);
        rig.run(MS);
        rig.chip.brownOut();
        rig.run(20 * MS);
        assertThat(rig.port.lastFault()).isEqualTo(Mcp2515Fault.SETTINGS_LOST);
        assertThat(rig.chip.outputLevel(1)).isOne();
        rig.peer.send(frame("223#"));
        rig.run(MS);
        assertThat(rig.port.counters()).hasToString("{device_faults=1}");
        rig.assertWorks();
    }

    @ParameterizedTest
    @MethodSource(CHIPS)
    void aWarmStartWorksFromEveryModeThoughTheChipIsSlowToChange(ChipQuirk[] quirks) {
        for (int mode = 0; mode <= 0x80; mode += 0x20) {
            for (long delayNs : new long[] {0, 7 * MS, 200 * MS}) {
                Rig rig = new Rig(quirks);
                rig.spi.transfer(new SpiBatch().command(0x02).put(0x0F).put(mode));
                assertThat(rig.chip.peek(0x0E) & 0xE0).isEqualTo(mode);
                rig.chip.setModeDelayNs(delayNs);
                rig.open().assertWorks();
            }
        }
    }

    @Test
    void aChipThatNeverChangesModeTimesOut() {
        Rig rig = new Rig();
        rig.chip.setModeDelayNs(60_000 * MS);
        assertThatThrownBy(rig::open).hasMessageContaining("did not change mode");
        assertThat(rig.clock.nanoTime()).isLessThan(2000 * MS);
    }

    @Test
    void aGarbledWriteIsFoundByReadingBack() {
        Rig rig = new Rig();
        SpiPeripheral flipsOneBit = new SpiPeripheral() {
            @Override
            public void select(long timeNs) {
                rig.chip.select(timeNs);
            }

            @Override
            public int exchange(int mosi, long timeNs) {
                return rig.chip.exchange(mosi == 0xB5 ? 0xB4 : mosi, timeNs);
            }

            @Override
            public void deselect(long timeNs) {
                rig.chip.deselect(timeNs);
            }
        };
        SpiDevice spi = new SimulatedSpi(rig.clock, SpiCosts.RASPBERRY_PI_3, flipsOneBit);
        assertThatThrownBy(() -> Mcp2515Port.builder(spi, BitTiming.of(Rig.CRYSTAL_HZ, 500_000))
                        .open(rig.clock))
                .hasMessageContaining("did not read back");
    }

    @ParameterizedTest
    @MethodSource(CHIPS)
    void errorsLeadThroughEachStateToBusOffAndBackWithNothingStale(ChipQuirk[] quirks) {
        Rig rig = new Rig(quirks).open();
        Set<PortState> states = new LinkedHashSet<>();
        rig.bus.destroyNext(32);
        for (int i = 0; i < 1500; i++) {
            if (i % 10 == 0) {
                rig.port.sendCyclic(numbered(0x201, rig.clock.nanoTime()));
            }
            rig.run(100_000);
            states.add(rig.port.state());
        }
        rig.run(MS);
        assertThat(states).startsWith(PortState.ACTIVE, PortState.WARNING, PortState.PASSIVE, PortState.BUS_OFF);
        assertThat(rig.port.state()).isEqualTo(PortState.ACTIVE);
        assertThat(rig.count(PortCounter.BUS_OFFS)).isOne();
        assertThat(rig.wire).isNotEmpty().allMatch(frame -> frame.timestampNs() - frame.data() < 2 * MS);
        assertThat(rig.count(PortCounter.OFFERED))
                .isEqualTo(rig.wire.size() + rig.port.counters().dropped());
        rig.assertWorks();
    }

    @Test
    void aWrongCrystalGivesBusErrorsAndNoFrames() {
        Rig rig = new Rig();
        rig.open(Mcp2515Port.builder(rig.spi, BitTiming.of(Rig.CRYSTAL_HZ / 2, 500_000)));
        new SimulatedNode(rig.bus).setConnected(true);
        rig.peer.send(frame("123#01"));
        rig.run(60 * MS);
        assertThat(rig.bus.errorFrames()).isGreaterThan(100);
        assertThat(rig.port.receiveErrors()).isGreaterThan(127);
        assertThat(rig.port.state()).isEqualTo(PortState.PASSIVE);
        rig.port.send(frame("111#01"));
        rig.run(20 * MS);
        assertThat(rig.count(PortCounter.BUS_OFFS)).isPositive();
        assertThat(rig.count(PortCounter.SENT) + rig.count(PortCounter.RECEIVED))
                .isZero();
    }

    @Test
    void noFaultPathAllocatesEvenInTheInterpreter() throws Exception {
        assertThat(FreshJvm.run(EveryFault.class, List.of("-Xint")))
                .isEqualTo("bytes=0 faults=2 busOffs=1 overflowed=true");
    }

    static final class EveryFault {
        public static void main(String[] args) {
            VirtualClock clock = new VirtualClock();
            SimulatedBus bus = new SimulatedBus(clock, 500_000);
            SimulatedMcp2515 chip = new SimulatedMcp2515(bus, Rig.CRYSTAL_HZ);
            SimulatedSpi spi = new SimulatedSpi(clock, SpiCosts.RASPBERRY_PI_3, chip);
            SimulatedNode peer = new SimulatedNode(bus);
            Mcp2515Port port = Mcp2515Port.builder(spi, BitTiming.of(Rig.CRYSTAL_HZ, 500_000))
                    .open(clock);
            CanFrame frame = new CanFrame();
            Acceptance all = Acceptance.all();
            Preloader preloader = new Preloader("io.canticle.can", "io.canticle.driver", "io.canticle.sim");
            preloader.load(
                    Mcp2515Port.class,
                    SimulatedMcp2515.class,
                    SimulatedNode.class,
                    SimulatedSpi.class,
                    EveryFault.class);
            long bytes = FreshJvm.allocatedBy(() -> {
                for (int ms = 0; ms < 300; ms++) {
                    disturb(ms, bus, chip, spi, port, all);
                    port.sendCyclic(frame.standard(0x300 - ms % 3).data(8, ms));
                    for (int i = 0; i < (ms == 20 ? 4 : 1); i++) {
                        peer.send(frame.extended(ms).data(1, i));
                    }
                    clock.advance(ms == 20 ? MS : 0);
                    for (long endNs = clock.nanoTime() + MS; clock.nanoTime() < endNs; port.receive(frame)) {
                        clock.advance(Math.min(port.poll(), MS));
                    }
                }
            });
            System.out.println("bytes=" + bytes + " faults=" + port.counters().get(PortCounter.DEVICE_FAULTS)
                    + " busOffs=" + port.counters().get(PortCounter.BUS_OFFS) + " overflowed="
                    + (port.counters().get(PortCounter.OVERFLOWS) > 0));
        }

        private static void disturb(
                int ms, SimulatedBus bus, SimulatedMcp2515 chip, SimulatedSpi spi, Mcp2515Port port, Acceptance all) {
            bus.setJammed(ms >= 30 && ms < 35);
            spi.setFault(ms >= 60 && ms < 70 ? SimulatedSpi.Fault.MISO_LOW : SimulatedSpi.Fault.NONE);
            switch (ms) {
                case 100 -> chip.brownOut();
                case 130 -> bus.destroyNext(70);
                case 220 -> port.setMode(Mcp2515Mode.ONE_SHOT);
                case 240 -> port.setAcceptance(all);
                case 260 -> port.sleep(true);
                default -> port.pins().readInput(0);
            }
        }
    }
}
