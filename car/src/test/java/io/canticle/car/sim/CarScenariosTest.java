package io.canticle.car.sim;

import static io.canticle.car.testing.CarRun.BRAKE_LIGHT;
import static io.canticle.car.testing.CarRun.BUZZER;
import static io.canticle.car.testing.CarRun.ENABLE;
import static io.canticle.car.testing.CarRun.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.canticle.can.CanFrame;
import io.canticle.car.batteries.Elcon;
import io.canticle.car.signals.Relays;
import io.canticle.car.testing.CarRun;
import io.canticle.car.testing.ExampleFiles;
import io.canticle.dbc.Dbc;
import io.canticle.sim.ModuleBench;
import io.canticle.vcu.test.Scenario;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CarScenariosTest {
    private static final String HALF_THROTTLE = START + "5,50,50,0,0\n";

    private static void assertPulls(CarRun car, double from, double to) {
        assertThat(car.torques(from, to)).allMatch(torque -> torque > 0);
    }

    static List<Scenario> files() {
        return Scenario.findIn(Path.of("src/test/scenarios"));
    }

    @ParameterizedTest
    @MethodSource("files")
    void eachScenarioFileHolds(Scenario scenario) {
        scenario.assertHolds();
    }

    @Test
    void startsUpInOrderAndDrivesForward() {
        CarRun car = new CarRun(START + "5,100,100,0,0\n").runUntil(7);
        assertThat(car.events).containsExactly("drive: precharge", "drive: buzzer", "drive: drive");
        assertThat(car.texts(0.5, 1.5, 0x1801F340)).hasSizeBetween(19, 20).containsOnly("1801F340#0101");
        assertThat(car.highFor(BUZZER, 0, 7)).isCloseTo(2, within(0.002));
        assertThat(car.highFor(BRAKE_LIGHT, 0, 7)).isCloseTo(2, within(0.002));
        assertThat(car.highFor(ENABLE, 0, 3.5)).isZero();
        assertThat(car.pin(ENABLE, 5)).isTrue();
        assertThat(car.torques(0, 5)).hasSize(499).containsOnly(0);
        assertThat(car.texts(6, 6.1, 0x201)).contains("201#905555");
        assertThat(car.texts(6, 6.6, 0x201)).as("the CAN timeout is repeated").contains("201#D06400");
        assertThat(car.texts(0, 4, 0x201))
                .containsSubsequence(
                        "201#510400", "201#D06400", "201#3D3014", "201#3D8F14", "201#8E0000", "201#510000");

        Dbc dbc = Dbc.parse("car.dbc", ExampleFiles.read("car.dbc"));
        assertThat(dbc.message("Motor")
                        .signal("inverter_speed")
                        .get(car.between(6.99, 7, 0x601).getFirst().frame()))
                .isBetween(3000.0, 5000.0);
        assertThat(List.of(
                        car.between(1, 7, 0x600).size(),
                        car.between(1, 7, 0x610).size()))
                .containsExactly(600, 60);
        assertThat(car.texts(0, 7, 0x620)).containsExactly("620#0303");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.5,0,0,19,1\n",
                "0.5,0,0,90,0\n",
                "0,0,0,90,1\n",
                "0.5,0,0,90,1\n0.8,0,0,0,0\n",
                "0.5,0,0,90,1\n1,0,0,0,1\n"
            })
    void doesNotDriveWithoutBrakeAndAFreshPressTogetherUnderHighVoltage(String rows) {
        CarRun car = new CarRun(rows + "5,50,50,0,0\n").runUntil(6);
        assertThat(car.torques(0, 6)).containsOnly(0);
        assertThat(car.highFor(ENABLE, 0, 6) + car.highFor(BUZZER, 0, 6)).isZero();
    }

    @Test
    void releasingThePedalEndsTorqueOnTheNextTickDespiteTheFilter() {
        CarRun car = new CarRun(HALF_THROTTLE + "6.001,4,4,0,0\n").runUntil(7);
        assertThat(car.torques(5, 5.3))
                .isSorted()
                .first()
                .matches(torque -> torque < car.torques(5.9, 6).getFirst() / 2);
        assertThat(car.torques(6.01, 7)).containsOnly(0);
    }

    @Test
    void sensorsThatDisagreeEndTorqueWithin100MsAndUntilThePedalIsReleased() {
        CarRun car = new CarRun(HALF_THROTTLE + "5.5,50,59,0,0\n5.7,50,80,0,0\n5.72,50,50,0,0\n"
                        + "6.001,50,62,0,0\n6.5,50,50,0,0\n" + "7,0,0,0,0\n7.1,50,50,0,0\n")
                .runUntil(8);
        assertPulls(car, 5.1, 6.05);
        assertThat(car.torques(5.5, 6.05))
                .as("the lower sensor counts")
                .containsOnly(car.torques(5.49, 5.5).getFirst());
        assertThat(car.torques(6.1, 7.1)).containsOnly(0);
        assertPulls(car, 7.12, 8);
        assertThat(car.events)
                .filteredOn(event -> event.startsWith("pedals"))
                .hasSize(2)
                .allMatch(event -> event.contains("disagree"));
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 1023", "1, 0", "1, 1023", "2, 0", "2, 1023"})
    void aBrokenOrShortedSensorEndsTorqueAtOnce(int channel, int reading) {
        CarRun car = new CarRun(
                        HALF_THROTTLE, "at=6.001 s,for=200 ms,kind=sensor,channel=" + channel + ",reading=" + reading)
                .runUntil(7);
        assertPulls(car, 5.9, 6);
        assertThat(car.torques(6.01, 7)).containsOnly(0);
        assertThat(car.events).last().asString().contains("out of range");
    }

    @Test
    void regenerationIsOffByDefaultAndNeverActsAtLowOrUnknownSpeed() {
        String rows = START + "5,100,100,0,0\n6,0,0,0,0\n";
        assertThat(new CarRun(rows).runUntil(7).torques(6, 7)).containsOnly(0);

        UnaryOperator<String> on =
                config -> config.replace("kind = \"pedals\"", "kind = \"pedals\"\nregeneration = \"50 %\"");
        CarRun car = new CarRun(on, rows).runUntil(12);
        assertThat(car.torques(0, 5)).containsOnly(0);
        assertThat(car.torques(6, 6.3)).containsOnly(-0x5555 / 2);
        assertThat(car.torques(11, 12)).containsOnly(0);
        assertThat(car.between(11.9, 12, 0x181))
                .filteredOn(seen -> seen.frame().getByte(0) == 0x30)
                .isNotEmpty()
                .allSatisfy(seen -> assertThat((short) (seen.frame().data() >> 8) * 6000 / 32_767)
                        .isBetween(1, 500));
        assertThat(new CarRun(on, rows, "at=6.1 s,kind=silent,target=inverter")
                        .runUntil(7)
                        .torques(6.21, 7))
                .containsOnly(0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            kind=silent,target=inverter | 0.101 | inverter: silent
            kind=silent,target=bms | 0.301 | bms: silent
            kind=device-error,target=bms | 0.07 | drive: high voltage was lost
            kind=device-error,target=inverter | 0.04 | inverter: reports an error
            kind=bus-off,target=motor | 0.03 | motor: bus-off
            kind=bus-off,target=bms | 0.301 | bms: silent
            kind=jam,target=motor | 0.101 | inverter: silent
            kind=chip-reset,target=motor | 0.011 | motor: bus-off, or the device is lost
            kind=spi-lost,target=bms | 0.011 | bms: bus-off, or the device is lost
            kind=plug-in,target=charger | 0.011 | charger: connected
            kind=throw,target=pedals | 0.011 | pedals: threw
            kind=throw,target=inverter | 0.011 | inverter: threw
            kind=stall | 0.102 | the loop stalled
            """)
    void eachFaultEndsInZeroTorqueAndEnableOffAndIsReportedAndNothingRestartsTheCar(
            String fault, double within, String cause) {
        CarRun car = new CarRun(HALF_THROTTLE, "at=6.001 s,for=1 s," + fault).runUntil(16);
        assertPulls(car, 5.9, 6);
        assertThat(car.pin(ENABLE, 6)).isTrue();
        assertThat(car.highFor(ENABLE, 6.001 + within, 16)).isZero();
        assertThat(car.torques(6.001 + within, 16)).containsOnly(0).hasSizeGreaterThan(850);
        assertThat(car.events).anyMatch(event -> event.startsWith(cause));
        assertThat(car.texts(6, 16, 0x201)).contains("201#510400");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "for=1 s,kind=spi-lost,target=datalogger",
                "kind=throw,target=telemetry",
                "for=50 ms,kind=stall",
                "for=21 ms,kind=stall"
            })
    void whatTorqueDoesNotDependOnDoesNotStopTheCar(String fault) {
        assertPulls(new CarRun(HALF_THROTTLE, "at=6 s," + fault).runUntil(8), 7, 8);
    }

    @Test
    void shuttingDownInMidDriveLeavesZeroTorqueAsTheLastWord() {
        CarRun car = new CarRun(HALF_THROTTLE).runUntil(6);
        car.simulation.shutDown();
        assertThat(car.texts(5.99, 7, 0x201)).endsWith("201#900000", "201#510400");
        assertThat(car.texts(6, 7, 0x1801F340)).containsExactly("1801F340#0000");
        assertThat(car.simulation.gpio(0, ENABLE).get()).isFalse();
    }

    @Test
    void aChargerIsGivenItsLimitsOnlyUnderHighVoltageAndTheCarCannotStart() {
        CarRun car = new CarRun(
                        "1.2,0,0,0,1\n1.3,0,0,0,0\n4,0,0,50,1\n",
                        "at=1 s,kind=plug-in,target=charger",
                        "at=8 s,kind=device-error,target=charger")
                .runUntil(12);
        assertThat(car.texts(0, 2, 0x1806E5F4)).containsOnly("1806E5F4#0FA0000001000000");
        assertThat(car.texts(3, 8, 0x1806E5F4)).hasSize(5).containsOnly("1806E5F4#0FA0006400000000");
        assertThat(car.between(7, 8, 0x18FF50E5).getFirst().frame().getByte(3)).isEqualTo(100);
        assertThat(car.texts(8.15, 12, 0x1806E5F4)).containsOnly("1806E5F4#0FA0000001000000");
        assertThat(car.events)
                .filteredOn(event -> event.startsWith("drive"))
                .containsOnly("drive: ignored a press that began while driving was blocked");
    }

    @Test
    void aChargerThatExceedsALimitIsStopped() {
        ModuleBench bench = new ModuleBench()
                .add(
                        "bms",
                        context -> context.publish("high_voltage", "", Duration.ofHours(1))
                                .set(1),
                        Map.of())
                .add("charger", new Elcon(), Map.of("max_voltage", "98 V", "max_current", "16 A", "button_gpio", 1));
        bench.receive(new CanFrame().extended(0x18FF50E5).data(8, 0xA000_D403L));
        bench.run(Duration.ofMillis(200));
        bench.io().line(1).set(true);
        assertThat(bench.run(Duration.ofMillis(500)))
                .map(CanFrame::toString)
                .containsExactly("1806E5F4#03D400A000000000");
        bench.receive(new CanFrame().extended(0x18FF50E5).data(8, 0xC800_D403L));
        assertThat(bench.run(Duration.ofMillis(200)))
                .map(CanFrame::toString)
                .containsExactly("1806E5F4#03D4000001000000");
    }

    @Test
    void relaysTurnOffOnAndOverWithAStatusFrameOnEachChange() {
        ModuleBench bench = new ModuleBench()
                .add("pumps", new Relays(), Map.of("gpios", List.of(5, 6), "status_id", 0x620))
                .add(
                        "fans",
                        new Relays(),
                        Map.of(
                                "gpios",
                                List.of(7),
                                "status_id",
                                0x621,
                                "instruction_offset",
                                3,
                                "when_tripped",
                                "off"));
        int[][] instructions = {{1, 1}, {1, 1}, {2, 0}, {0, 1}, {5, 0}};
        Stream.of(instructions)
                .forEach(each ->
                        assertThat(bench.host().instruct(each[0], each[1])).isTrue());
        assertThat(bench.host().instruct(4, 1)).isFalse();
        assertThat(IntStream.of(5, 6, 7).mapToObj(line -> bench.io().line(line).get()))
                .containsExactly(true, false, true);
        assertThat(bench.run(Duration.ofMillis(5)))
                .map(CanFrame::toString)
                .containsExactly("620#0202", "620#0301", "620#0102", "621#0101");
        bench.host().shutDown();
        assertThat(bench.run(Duration.ofMillis(20))).map(CanFrame::toString).containsExactly("621#0001");
    }
}
