package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.canticle.car.config.Kind;
import io.canticle.car.testing.ExampleCar;
import io.canticle.car.testing.ModuleRig;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What differs between the two rule books, regeneration, and what holds torque at zero. */
class RuleBooksTest {
    private static final String REGENERATES = "regeneration = '30 %'\n$0";

    @TempDir
    Path folder;

    private ExampleCar car(String book) {
        return new ExampleCar(folder, "cascadia")
                .with("rule_book.*", book.isEmpty() ? "" : "rule_book = '" + book + "'")
                .with("brake_conflict.*", "");
    }

    @ParameterizedTest
    @CsvSource({"fs, above", "fsae, equals", "'', equals"})
    void onlyFormulaStudentAllowsTheAcceleratorWithTheBrake(String book, String torqueIs) {
        car(book)
                .driven(ExampleCar.START + "7,50,50,30,0\n")
                .assertHolds(8, "value='inverter.torque'; " + torqueIs + "=0; from='7.2 s'");
    }

    @ParameterizedTest
    @CsvSource({"fs, 0", "fsae, 1", "'', 1"})
    void onlyFormulaStudentOpensTheRelaysForABrokenWire(String book, int highVoltage) {
        car(book)
                .assertHolds(
                        8,
                        "kind='sensor'; channel=1; reading=0; at='7.2 s'",
                        "value='inverter.torque'; equals=0; from='7.21 s'",
                        "value='bms.high_voltage'; equals=" + highVoltage + "; from='7.6 s'");
    }

    @Test
    void formulaSaeNeedsToKnowHowSlowFiveKilometresAnHourIs() {
        assertThatThrownBy(car("fsae").with("torque_map", REGENERATES)::warnings)
                .hasMessageContaining("rpm_per_kmh");
        assertThatThrownBy(car("fsae").with("torque_map", "rpm_per_kmh = '101 rpm'\n" + REGENERATES)::warnings)
                .hasMessageContaining("regeneration_above");
        assertThat(car("fsae")
                        .with("torque_map", "rpm_per_kmh = '100 rpm'\n" + REGENERATES)
                        .warnings())
                .isEmpty();
    }

    @Test
    void morePowerThanTheBookAllowsIsWarnedOf() {
        assertThat(car("fs").with("80 kW", "800 kW").warnings())
                .singleElement()
                .asString()
                .contains("allows 80 kW");
    }

    @ParameterizedTest
    @CsvSource({"fs, 40, 49", "fsae, 70, 80"})
    void formulaStudentHoldsALowVoltageCarTo500Amps(String book, int leastKw, int mostKw) {
        ExampleCar car = car(book)
                .with("voltage = \"inverter.voltage\"\ncurrent.*\ndischarge_limit.*", "voltage = 'low.volts'")
                .with("\\z", """
            [modules.low]
            kind = 'signals'
            bus = 'motor'
            dbc = 'low.dbc'
            receive = { message = 'M', period = '100 ms', signals.volts = 'Volts' }
            """);
        car.write("low.dbc", "BO_ 162 M: 8 B\n SG_ Volts : 0|8@1+ (1,100) [0|0] \"V\" A\n");
        car.assertHolds(
                10,
                "value='inverter.current'; above=%d; below=%d; from='9.2 s'; to='9.3 s'"
                        .formatted(leastKw * 1000 / 360, mostKw * 1000 / 355));
    }

    @Test
    void regenerationLightsTheBrakeLight() {
        car("fs")
                .with("torque_map", REGENERATES)
                .driven(ExampleCar.START + "7,100,100,0,0\n8,0,0,0,0\n")
                .assertHolds(
                        8.5,
                        "line='drive.brake_light'; equals='low'; from='5 s'; to='7.99 s'",
                        "line='drive.brake_light'; equals='high'; from='8.01 s'",
                        "value='inverter.torque'; below=0; from='8.01 s'");
    }

    @Test
    void aSpeedInAnotherUnitGivesAWarningAndNoRegeneration() {
        ExampleCar car = car("fs")
                .with("torque_map", "regeneration_above = '100 rpm'\nspeed = 'bms.voltage'\n" + REGENERATES)
                .driven(ExampleCar.START);
        assertThat(car.warnings()).singleElement().asString().contains("not in rpm");
        car.assertHolds(7, "value='pedals.torque'; equals=0");
    }

    @ParameterizedTest
    @CsvSource({"32767, -30", "65534, 0"})
    void anUnsignedSpeedThatHasWrappedGivesNoRegeneration(double rpm, double torque) {
        ModuleRig rig = new ModuleRig(
                "pedals",
                Kind.PEDALS,
                Map.of(
                        "accelerator1_channel",
                        0,
                        "accelerator1_counts",
                        List.of(100, 450),
                        "accelerator2_channel",
                        1,
                        "accelerator2_counts",
                        List.of(900, 550),
                        "brake_channel",
                        2,
                        "brake_counts",
                        List.of(120, 820),
                        "regeneration",
                        "30 %"),
                "inverter.speed");
        rig.set("inverter.speed", rpm);
        IntStream.range(0, 3)
                .forEach(channel ->
                        rig.io().setAnalog(channel, List.of(100, 900, 120).get(channel)));
        rig.ticks(2);
        assertThat(rig.value("torque")).isCloseTo(torque, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"0, 30000", "1500, 0"})
    void oneWrongSpeedIsForgotten(double steady, double wrong) {
        SpeedForecast forecast = new SpeedForecast(Duration.ofMillis(30), Duration.ofMillis(10));
        DoubleStream.of(steady, steady, steady, steady, wrong, wrong, steady + 1, steady + 2, steady + 3)
                .forEach(forecast::next);
        assertThat(DoubleStream.generate(() -> forecast.next(steady + 4))
                        .limit(10)
                        .max()
                        .orElseThrow())
                .isLessThan(steady + 30);
    }

    @Test
    void theFrameWhoseAbsenceHoldsTorqueAtZeroIsNamedBeforeDrive() {
        ExampleCar car = new ExampleCar(folder, "amk")
                .with("nodes = .*\nreversed.*", "nodes = [1]")
                .with("\\z", "[devices.inverter]\nkind = 'dbc'\nbus = 'motor'\ndbc = 'status.dbc'\n")
                .driven("");
        car.write("status.dbc", "BU_: A\nBO_ 643 Status: 8 A\nBA_ \"GenMsgCycleTime\" BO_ 643 5;\n");
        car.assertHolds(
                2,
                "fault='the frame \"temperatures 1\", id 0x285, does not come'; by='1.3 s'",
                "fault='limiter: inverter.temperature is unknown'; by='1.3 s'");
    }
}
