package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.ExampleCar;
import io.canticle.car.testing.TomlBench;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shutdown circuit, and high voltage that comes when or how it should not. */
class HighVoltageTest {
    private static final String STARTS = "value='drive.state'; equals='drive'; from='6.2 s'; to='7 s'";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"car", "cascadia", "amk"})
    void theDriveEndsInTheTickThatTheShutdownCircuitOpensAndDoesNotReturn(String name) {
        new ExampleCar(folder, name)
                .assertHolds(
                        10,
                        "kind='shutdown-open'; at='7.505 s'; for='30 ms'",
                        "value='inverter.torque'; above=0; from='7.4 s'; to='7.5 s'",
                        "value='inverter.torque'; equals=0; from='7.51 s'",
                        "line='drive.enable'; equals='low'; from='7.51 s'",
                        "fault='the shutdown circuit is open'; by='7.51 s'");
    }

    @Test
    void aDriveThatCannotSeeItIsWarnedOf() {
        assertThat(new ExampleCar(folder, "car").warnings()).isEmpty();
        assertThat(new ExampleCar(folder, "car").with("shutdown_gpio.*", "").warnings())
                .singleElement()
                .asString()
                .contains("shutdown_gpio");
    }

    @ParameterizedTest
    @ValueSource(strings = {"car", "cascadia", "amk"})
    void aWeldedRelayIsAFaultAndNoStart(String name) {
        new ExampleCar(folder, name)
                .assertHolds(
                        7,
                        "kind='welded'; target='bms'; at='0 s'",
                        "fault='nobody asked for it'; from='2 s'; by='2.1 s'",
                        "value='drive.state'; equals='off'");
    }

    @Test
    void itIsAlsoReportedWithNoPressOnceItShouldHaveGone() {
        new ExampleCar(folder, "amk")
                .driven("")
                .assertHolds(
                        7,
                        "kind='welded'; target='bms'; at='1 s'",
                        "fault='nobody asked'; reported=false; to='6.2 s'",
                        "fault='nobody asked'; by='6.4 s'");
    }

    @Test
    void whereSomethingElseSwitchesHighVoltageItIsNoFault() {
        new ExampleCar(folder, "amk").with("request = .*", "").assertHolds(7, STARTS, "fault='*'; reported=false");
    }

    @Test
    void aPrechargeThatIsTooQuickEndsTheStart() {
        new ExampleCar(folder, "amk")
                .assertHolds(
                        3,
                        "kind='welded'; target='bms'; at='2.1 s'",
                        "fault='faster than precharge'; by='2.2 s'",
                        "value='drive.state'; equals='off'; from='2.2 s'");
    }

    @Test
    void withNoRuleBookThatIsOnlyReported() {
        new ExampleCar(folder, "car")
                .assertHolds(
                        7,
                        "kind='welded'; target='bms'; at='2.06 s'; for='1 s'",
                        "fault='faster than precharge'; by='2.2 s'",
                        "value='drive.state'; equals='drive'; from='6.2 s'");
    }

    @Test
    void aRequestAgainstItsLabelsIsWarnedOfAndClosesTheSimulatedRelayUnasked() {
        ExampleCar car =
                new ExampleCar(folder, "amk").with("close = \"close\", open = \"open\"", "close = 1, open = 2");
        assertThat(car.warnings()).singleElement().asString().contains("labels say the opposite");
        assertThatThrownBy(() ->
                        car.assertHolds(5, "fault='nobody asked'; by='2.1 s'", "value='drive.state'; equals='off'"))
                .hasMessageContaining("CLOSE_UNASKED")
                .hasMessageNotContaining("expect:");
    }

    @ParameterizedTest
    @CsvSource({"fs, 94", "fsae, 89"})
    void aShareBelowTheRuleBooksIsRefused(String book, int percent) {
        ExampleCar car = new ExampleCar(folder, "cascadia")
                .with("\"fs\"", "'" + book + "'")
                .with("\"95 %\"", "'" + percent + " %'");
        assertThatThrownBy(car::warnings).hasMessageContaining("from " + (percent + 1));
    }

    @Test
    void aShareIsReachedAtItsFigureAndLastsThroughASag() {
        TomlBench bench = new TomlBench("""
                [modules.bms]
                kind = 'bms'
                dbc = 'x.dbc'
                voltage = 'Volts'
                high_voltage = { value = 'given.volts', above = '95 %', of = 'bms.voltage' }
                """, "BO_ 1 M: 1 B\n SG_ Volts : 0|8@1+ (2,0) [0|0] \"V\" A\n", "volts V");
        List<Double> seen = Stream.of(379.0, 381.0, 300.0, 270.0, 379.0)
                .map(volts -> {
                    bench.given.put("volts", volts);
                    bench.ticks(2, "001#C8");
                    return bench.value("bms.high_voltage").get();
                })
                .toList();
        assertThat(seen).containsExactly(0.0, 1.0, 1.0, 0.0, 0.0);
        bench.ticks(2, "001#01");
        assertThat(bench.value("bms.high_voltage").get())
                .as("with a battery that reads nothing")
                .isZero();
    }

    @Test
    void aVoltageThatLingersFromTheLastDriveMustReachTheShareAgain() {
        TomlBench bench =
                new TomlBench("""
                [modules.bms]
                kind = 'bms'
                dbc = 'x.dbc'
                voltage = 'Volts'
                high_voltage = [
                    { value = 'given.relay', equals = 1 },
                    { value = 'given.volts', above = '95 %', of = 'bms.voltage' },
                ]
                """, "BO_ 1 M: 1 B\n SG_ Volts : 0|8@1+ (2,0) [0|0] \"V\" A\n", "volts V", "relay");
        List<Double> seen = Stream.of(
                        Map.of("relay", 1.0, "volts", 400.0),
                        Map.of("relay", 0.0),
                        Map.of("volts", 300.0),
                        Map.of("relay", 1.0),
                        Map.of("volts", 390.0))
                .map(change -> {
                    bench.given.putAll(change);
                    bench.ticks(2, "001#C8");
                    return bench.value("bms.high_voltage").get();
                })
                .toList();
        assertThat(seen).containsExactly(1.0, 0.0, 0.0, 0.0, 1.0);
    }
}
