package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.can.CanFrame;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import io.canticle.vcu.test.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A user's module and its device, in a closed loop over a bus and three wires. */
public class DevicesTest {
    private static final String BOARD = """
            version = 2
            [buses.can0]
            port = "sim"
            [adc]
            port = "sim"
            chip = "mcp3208"
            [gpio]
            port = "sim"
            [modules.pump]
            class = "%s"
            motor_gpio = 1
            full_gpio = 2
            level_channel = 3
            [devices.tank]
            class = "%s"
            motor_gpio = 1
            full_gpio = 2
            level_channel = 3
            """.formatted(Pump.class.getName(), Tank.class.getName());

    @TempDir
    Path folder;

    /** Pumps until the tank's switch says full, and sends the level that it reads. */
    public static final class Pump implements VehicleModule {
        @Override
        public void init(ModuleContext context) {
            GpioOutput motor = context.output("motor_gpio");
            GpioInput full = context.input("full_gpio", false);
            AnalogInput sensor = context.analog("level_channel");
            Value level = context.publish("level", "", context.tick());
            Value heard = context.publish("heard", "", Duration.ofMillis(30));
            context.bus().on(0x200, false, frame -> heard.set((double) frame.data()));
            context.bus()
                    .cyclic(
                            context.tick(),
                            "level",
                            new CanFrame().standard(0x100).data(2, 0),
                            frame -> {
                                motor.set(!full.isHigh());
                                level.set(sensor.read());
                                frame.data(2, sensor.read());
                            });
        }
    }

    /** Fills by a count a millisecond while the motor runs, and answers each frame with its data. */
    public static final class Tank implements VehicleModule {
        private int counts;

        @Override
        public void init(ModuleContext context) {
            GpioInput motor = context.input("motor_gpio", false);
            GpioOutput full = context.output("full_gpio");
            IntConsumer sensor = context.analogOutput("level_channel");
            Value level = context.publish("level", "", context.tick());
            Event filled = context.fault("is full");
            Outbox echo =
                    context.bus().outbox("echo", new CanFrame().standard(0x200).data(2, 0));
            context.bus().on(0x100, false, frame -> {
                echo.frame().data(2, frame.data());
                echo.send();
            });
            context.bus().cyclic(Duration.ofMillis(5), "beat", new CanFrame().standard(0x300), _ -> {});
            context.bus().every(context.tick(), "fill", () -> {
                if (motor.isHigh() && ++counts == 2000) {
                    filled.report();
                }
                level.set(counts);
                sensor.accept(counts);
                full.set(counts >= 2000);
            });
        }
    }

    private Path board(String text) throws IOException {
        return Files.writeString(folder.resolve("board.toml"), text);
    }

    /** Each table's keys are separated by semicolons. One that begins with its kind is a fault. */
    private Scenario scenario(String top, String... tables) throws IOException {
        board(BOARD);
        String rest = Stream.of(tables)
                .map(keys ->
                        (keys.startsWith("kind") ? "[[faults]]\n" : "[[expect]]\n") + keys.replace(";", "\n") + "\n")
                .collect(Collectors.joining());
        return Scenario.parse("version = 1\nboards = ['board.toml']\nduration = '3 s'\n" + top + "\n" + rest, folder);
    }

    private static void assertHolds(Scenario scenario) {
        assertThatCode(scenario::assertHolds).doesNotThrowAnyException();
    }

    @Test
    void aDeviceHearsAnswersAndReadsAndDrivesTheWires() throws IOException {
        assertHolds(scenario(
                "",
                "line='pump.motor'; equals='high'; to='2 s'",
                "line='pump.motor'; equals='low'; from='2.02 s'",
                "value='devices.tank.level'; equals=2005; within=5; from='2.02 s'",
                "value='pump.level'; equals=990; within=1; from='1 s'; to='1 s'",
                "value='pump.heard'; equals=980; within=1; from='1 s'; to='1 s'",
                "fault='tank: is full'; from='2 s'; by='2.02 s'"));
    }

    @Test
    void aSilentDeviceSendsNothingAndRunsOn() throws IOException {
        assertHolds(scenario(
                "",
                "kind='silent'; target='tank'; at='1 s'; for='500 ms'",
                "value='pump.heard'; equals='unknown'; from='1.05 s'; to='1.5 s'",
                "value='pump.heard'; above=1480; from='1.52 s'"));
    }

    @Test
    void itRunsOnThroughTheBoardsRebootAndItsLinesStayDriven() throws IOException {
        assertHolds(scenario(
                "",
                "kind='reboot'; at='2.5 s'; for='100 ms'",
                "value='devices.tank.level'; above=1999; from='2.1 s'",
                "line='pump.motor'; equals='low'; from='2.1 s'",
                "value='pump.heard'; above=1999; from='2.7 s'"));
    }

    @Test
    void aNamedColumnOverridesTheDeviceFromItsFirstRowAndAFaultOverridesThat() throws IOException {
        assertHolds(scenario(
                "inputs = '''\ntime_s;Pump.Level;gpio2\n1;4095;1\n'''",
                "kind='sensor'; channel=3; reading=7; at='2 s'",
                "value='pump.level'; below=1000; to='0.99 s'",
                "value='pump.level'; equals=4095; from='1 s'; to='1.99 s'",
                "value='pump.level'; equals=7; from='2.01 s'",
                "line='pump.motor'; equals='low'; from='1 s'"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            time_s,pump.levle | 0,1 | :1: "pump.levle" is no simulated input that a module reads; did you mean
            time_s,adc4 | 0,1 | columns can drive these: pump.full, pump.level
            time_s,pump.motor | 0,1 | is no simulated input
            time_s,adc3,pump.level | 0,1,1 | drives an input that an earlier column drives
            time_s,adc3 | 0,4096 | :2: adc3 must be a whole number of counts from 0 to 4095
            time_s,adc3 | 0,1.5 | must be a whole number
            time_s,vcu.pump.full_gpio | 0,2 | must be 0 or 1
            time_s,adc3,brake_pct | 0,1,1 | the column apps1_pct exactly once
            """)
    void aColumnThatDrivesNothingOrHasAWrongCellIsAMistake(String header, String row, String message)
            throws IOException {
        Path inputs = Files.writeString(folder.resolve("in.csv"), header + "\n" + row + "\n");
        assertThat(Vcu.run("run", board(BOARD), "--virtual-time", "--inputs", inputs)
                        .assertStatus(2)
                        .err())
                .contains(message);
    }

    @Test
    void pedalColumnsWithNoBuiltInPedalsAreAWarningInARunAndAMistakeInAScenario() throws IOException {
        String csv = "time_s,apps1_pct,apps2_pct,brake_pct,start_button,lap.number\n0,50,50,0,0,first\n";
        Path inputs = Files.writeString(folder.resolve("in.csv"), csv);
        String cause = "work only a module of the kind pedals, and there is none; columns can drive these: pump.full";
        assertThat(Vcu.run("run", board(BOARD), "--virtual-time", "--inputs", inputs)
                        .assertStatus(0)
                        .err())
                .contains(cause);
        assertThatThrownBy(scenario("inputs = 'in.csv'", "line=1; equals=1")::assertHolds)
                .hasMessageContaining(cause);
    }

    @Test
    void aRunAgainstItIsRecordedAndReplaysWithoutIt() throws IOException {
        Path recording = folder.resolve("a.rec");
        assertThat(Vcu.run("run", board(BOARD), "--virtual-time", "--record", recording)
                        .assertStatus(0)
                        .err())
                .contains("2.01 s  FAULT device tank: is full");
        Path alone = board(BOARD.substring(0, BOARD.indexOf("[devices")));
        assertThat(Vcu.run("replay", recording, "--config", alone)
                        .assertStatus(0)
                        .out())
                .contains("identical");
    }

    @Test
    void oneThatThrowsFailsTheRunAndTheScenarioUnlessThatWasInjected() throws IOException {
        assertHolds(scenario("", "kind='throw'; target='tank'; at='1 s'", "fault='tank: threw'; by='1.01 s'"));
        Scenario scenario = scenario("", "line=1; equals=1; to='1 s'");
        Path board = board(BOARD + "[devices.bad]\nclass = '" + Thrower.class.getName() + "'");
        assertThatThrownBy(scenario::assertHolds).hasMessageContaining("bad threw java.lang.ArithmeticException");
        assertThat(Vcu.run("run", board, "--virtual-time").assertStatus(1).err())
                .contains("the device bad threw");
    }

    public static final class Thrower implements VehicleModule {
        @Override
        public void init(ModuleContext context) {
            context.bus().on(0x100, false, _ -> {
                throw new ArithmeticException();
            });
        }
    }

    @Test
    void thePlanCountsItsFramesAndOnARealBusItIsLeftOutEvenIfItsJarIsMissing() throws IOException {
        assertThat(Vcu.run("plan", board(BOARD), "--all").assertStatus(0).out()).contains("beat");
        String car = BOARD.replaceFirst("sim", "socketcan:can0");
        String missing = car.replace("class = \"" + Tank.class.getName(), "jar = 'none.jar'\nclass = \"Gone");
        assertThat(Vcu.run("plan", board(missing), "--all").assertStatus(0).out())
                .doesNotContain("beat");
        Scenario scenario = scenario("", "value='devices.tank.level'; above=100; by='1 s'");
        board(car);
        assertHolds(scenario);
    }

    @Test
    void itTakesThePlaceOfTheBuiltInDeviceOfItsName() throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        String own = "[devices.inverter]\nbus = 'motor'\nclass = '" + Thrower.class.getName() + "'";
        assertThat(Vcu.run("run", board(Examples.read("car.toml") + own), "--virtual-time")
                        .err())
                .contains("inverter: silent")
                .doesNotContain("drive: precharge");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            full_gpio = 2 | full_gpio = 9; motor_gpi = 1 | devices.tank.motor_gpi: unknown key
            motor_gpio = 1;full_gpio = 2 | motor_gpio = 2;full_gpio = 1 | the board drives GPIO 1, so a device can only
            level_channel = 3 | level_channel = 4 | devices.tank.level_channel: nothing else is wired to this channel
            level_channel = 3 | level_channel = 3; bus = 'can1' | devices.tank.bus: "can1" is not one of can0
            level_channel = 3 | level_channel = 3;[[faults]];kind='device-error';target='tank';at='1 s' | this fault
            """)
    void aMistakeInItsTableIsFoundAtSetUp(String text, String changed, String message) throws IOException {
        int table = BOARD.indexOf("[devices");
        String wrong = BOARD.substring(0, table)
                + BOARD.substring(table).replace(text.replace(";", "\n"), changed.replace(";", "\n"));
        assertThat(Vcu.run("plan", board(wrong)).assertStatus(2).err()).contains(message);
    }

    @Test
    void aDeviceCannotDriveASimulatedInputOfABoardWithARealBus() throws IOException {
        String mixed = BOARD.replaceAll("(\\[(modules|devices)\\.\\w+])", "$1\nbus = 'can0'")
                + "\n[buses.motor]\nport = 'socketcan:none0'\n";
        assertThat(Vcu.run("plan", board(mixed)).assertStatus(2).err())
                .contains("real devices would obey this simulated input");
    }

    @Test
    void onlyADeviceCanDriveAnAnalogChannel() throws IOException {
        Path board = board(BOARD.replace(Pump.class.getName(), Tank.class.getName()));
        assertThat(Vcu.run("plan", board).assertStatus(2).err())
                .contains("modules.pump.level_channel: only a simulated device");
    }
}
