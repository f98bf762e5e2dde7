package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.car.config.ConfigText;
import io.canticle.car.config.Kind;
import io.canticle.car.config.TomlTables;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.module.ModuleContext;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import io.canticle.scheduler.TickLoop;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What each device is sent by a board that is still waiting for time sync. */
class WaitingModulesTest {
    private static final Duration TICK = Duration.ofMillis(10);
    private static final int CRYSTAL_HZ = 16_000_000;

    private final VirtualClock clock = new VirtualClock();
    private final SimulatedBus bus = new SimulatedBus(clock, 500_000);
    private final SimulatedNode device = new SimulatedNode(bus);
    private final List<String> sent = new ArrayList<>();
    private ModuleHost host;

    @Test
    void signalsSendsWhatItWouldWhenBlocked() {
        String dbc = "BU_: A\nBO_ 256 Command: 1 A\n SG_ Share : 0|8@1+ (1,0) [0|100] \"\" A\n";
        String toml = """
version = 2
[modules.m]
dbc = "x.dbc"
send = { message = "Command", period = "20 ms", signals.Share = { value = "drive.torque", blocked = 7 } }
""";
        boot(
                Kind.SIGNALS,
                new TomlTables(ConfigText.recorded("x", toml, Map.of("x.dbc", dbc)), "", 2)
                        .named("modules")
                        .get("m"));
        sentWithin(5);
        assertThat(sentWithin(100)).hasSize(5).containsOnly("100#07");
    }

    private void boot(Kind kind, Map<String, ?> settings) {
        boot(kind, Settings.of(settings));
    }

    private void boot(Kind kind, Settings settings) {
        SimulatedSpi spi = new SimulatedSpi(clock, SpiCosts.RASPBERRY_PI_3, new SimulatedMcp2515(bus, CRYSTAL_HZ));
        host = ModuleHost.builder(TICK, clock)
                .bus(
                        "can0",
                        Mcp2515Port.builder(spi, BitTiming.of(CRYSTAL_HZ, bus.bitrate()))
                                .open(clock))
                .module("drive", WaitingModulesTest::publishAll, Settings.of(Map.of()))
                .module("device", kind.make(), settings)
                .build();
        device.onReceive(frame -> sent.add(frame.toString()));
    }

    private static void publishAll(ModuleContext context) {
        Stream.of("torque", "state", "presses", "wants_high_voltage", "high_voltage")
                .forEach(name -> context.publish(name, "", TICK));
    }

    private List<String> sentWithin(int ms) {
        sent.clear();
        new TickLoop(host.scheduler(), clock).runFor(Duration.ofMillis(ms));
        bus.catchUp();
        return sent;
    }

    @Test
    void theInverterGetsZeroTorqueEachPeriodAndDisableTwiceASecond() {
        boot(Kind.BAMOCAR, Map.of("period", "20 ms"));
        sentWithin(5);
        assertThat(sentWithin(2000))
                .containsOnly("201#900000", "201#510400")
                .hasSize(104)
                .filteredOn("201#510400"::equals)
                .hasSize(4);
    }

    @ParameterizedTest
    @CsvSource({"8, 3, 0, 0", "8, 5, 4, 4", "8, 9, 0, 4", "7, 3, 0, 4"})
    void theRelayIsOpenedIfItIsReportedClosedOrAfterListeningInVain(int length, int state, int atOnce, int later) {
        boot(Kind.KCLEAR, Map.of());
        sentWithin(5);
        device.send(new CanFrame().extended(0x1860_40F3).data(length, 0).setByte(6, state << 4));
        assertThat(sentWithin(200)).hasSize(atOnce);
        sentWithin(200);
        assertThat(sentWithin(200)).hasSize(later).allMatch("1801F340#0000"::equals);
    }

    @ParameterizedTest
    @CsvSource({"8, 1", "7, 0"})
    void aChargerThatIsHeardIsToldToStop(int length, int stops) {
        boot(Kind.ELCON, Map.of("bms", "drive", "max_voltage", "400 V", "max_current", "10 A"));
        assertThat(sentWithin(100)).isEmpty();
        device.send(new CanFrame().extended(0x18FF_50E5).data(length, 0));
        assertThat(sentWithin(100)).hasSize(stops).allMatch("1806E5F4#0FA0000001000000"::equals);
    }
}
