package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.Car;
import io.canticle.car.sim.Simulation;
import io.canticle.car.testing.CarRun;
import io.canticle.car.testing.ExampleFiles;
import io.canticle.car.testing.TomlBench;
import io.canticle.module.Event;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The limiter by itself, and in the example cars, where the simulated battery says what was really drawn. */
class LimiterTest {
    private static final String FULL_PEDAL = CarRun.START + "4,100,100,0,0\n";

    @ParameterizedTest
    @CsvSource(textBlock = """
            # rpm, discharge A, charge A, degrees, torque %, regeneration %
            0,     500, 50, 20,  100,  100
            6000,  500, 50, 20,  50.9, 15.9
            -6000, 500, -50, 20, 50.9, 15.9
            6000,  100, 0,  20,  25.5, 0
            0,     0,   50, 20,  0,    100
            0,     500, 50, 55,  50,   50
            0,     500, 50, 70,  0,    0
            NaN,   500, 50, 20,  NaN,  NaN
            0,     NaN, 50, 20,  NaN,  100
            0,     500, NaN, 20, 100,  NaN
            0,     500, 50, NaN, NaN,  NaN
            """)
    void theLeastOfPowerCurrentAndTemperatureCounts(
            double rpm, double out, double in, double heat, double torque, double regeneration) {
        TomlBench bench = new TomlBench("""
                [modules.limiter]
                kind = "limiter"
                inverter = "given"
                full_torque = "200 Nm"
                efficiency = "80 %"
                margin = "0 %"
                sag = "0 %"
                voltage = "given.volts"
                discharge_limit = "given.out"
                charge_limit = "given.in"
                temperatures = [{ value = "given.heat", from = "50 C", to = "60 C" }]
                """, "", "speed rpm", "volts V", "out A", "in A", "heat C");
        bench.given.putAll(Map.of("speed", rpm, "volts", 400.0, "out", out, "in", in, "heat", heat));
        bench.tick();
        assertThat(bench.value("limiter.torque").get()).isCloseTo(torque, within(0.1));
        assertThat(bench.value("limiter.regeneration").get()).isCloseTo(regeneration, within(0.1));
    }

    /** The battery's power in each millisecond, in kW. */
    private static double[] kilowatts(String example, UnaryOperator<String> edit, String rows) {
        return measure(example, edit, rows, car -> car.watts() / 1000);
    }

    private static double[] measure(
            String example, UnaryOperator<String> edit, String rows, ToDoubleFunction<Car> meter) {
        Map<String, String> files = Stream.of("orion.dbc", "bms.dbc", "dash.dbc")
                .collect(Collectors.toMap(name -> name, ExampleFiles::read));
        BoardConfig config =
                new BoardConfig(ConfigText.recorded(example, edit.apply(ExampleFiles.read(example)), files), false);
        try (Simulation simulation = new Simulation(List.of(config), CarRun.script(rows))) {
            return IntStream.range(0, 9000)
                    .mapToDouble(ms -> {
                        simulation.runUntil(1_000_000L * ms);
                        return meter.applyAsDouble(simulation.car());
                    })
                    .toArray();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cascadia.toml", "amk.toml"})
    void atFullPedalPowerNeverPassesTheLimitAndStaysWithinFivePercentOfIt(String example) {
        double[] power = kilowatts(example, text -> text, FULL_PEDAL);
        DoubleSummaryStatistics limited =
                Arrays.stream(power, 0, 7000).dropWhile(kw -> kw < 76).summaryStatistics();
        System.out.println("Simulated, " + example + " at full pedal, in kW: " + limited);
        assertThat(limited.getCount()).isGreaterThan(1000);
        assertThat(limited.getMin()).isGreaterThanOrEqualTo(76);
        assertThat(Arrays.stream(power).max().orElseThrow()).isLessThanOrEqualTo(80);
        assertThat(Arrays.stream(kilowatts(
                                example, text -> text.replace("limits = [\"limiter.torque\"]", ""), FULL_PEDAL))
                        .max()
                        .orElseThrow())
                .isGreaterThan(120);
    }

    @ParameterizedTest
    @CsvSource({"cascadia.toml, 5.6", "cascadia.toml, 6", "amk.toml, 5.2", "amk.toml, 5.6"})
    void aGapInTheInvertersFramesDoesNotLetPowerPass(String example, double at) {
        String gap = CarRun.toToml("kind=silent,target=inverter,for=85 ms,at=" + at + " s");
        double[] power = kilowatts(example, text -> text + gap, FULL_PEDAL);
        assertThat(Arrays.stream(power, (int) (1000 * at), (int) (1000 * at) + 200)
                        .max()
                        .orElseThrow())
                .isBetween(76.0, 80.0);
    }

    @ParameterizedTest
    @CsvSource({"cascadia.toml, 100, 85", "amk.toml, 100, 85", "amk.toml, 500, 450"})
    void norDoesOneThatBeginsAsThePedalGoesDown(String example, int timeoutMs, int gapMs) {
        double[] power = kilowatts(
                example,
                text -> text.replace("\"80 kW\"", "'40 kW'")
                                .replace("max_torque", "timeout = '" + timeoutMs + " ms'\nmax_torque")
                        + CarRun.toToml("kind=silent,target=inverter,at=6 s,for=" + gapMs + " ms"),
                FULL_PEDAL + "4.7,0,0,0,0\n6,100,100,0,0\n");
        assertThat(Arrays.stream(power, 6000, 7000).max().orElseThrow()).isBetween(38.0, 40.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cascadia.toml", "amk.toml"})
    void theDischargeLimitHoldsThoughTheVoltageFallsWhenThePedalGoesDown(String example) {
        double[] amps = measure(
                example,
                text -> text.replace("\"80 kW\"", "'120 kW'\nmargin = '0 %'"),
                FULL_PEDAL + "6.6,0,0,0,0\n7,100,100,0,0\n7.6,0,0,0,0\n8,100,100,0,0\n",
                Car::amps);
        assertThat(Arrays.stream(amps).max().orElseThrow()).isBetween(237.0, 250.0);
    }

    @Test
    void aMeasuredExcessCorrectsAnEfficiencyThatWasSetTooHigh() {
        double[] power = kilowatts("cascadia.toml", text -> text.replace("\"94 %\"", "\"100 %\""), FULL_PEDAL);
        assertThat(Arrays.stream(power).max().orElseThrow()).isBetween(80.0, 86.0);
        assertThat(Arrays.stream(power).filter(kw -> kw > 80).count())
                .as("milliseconds over the limit")
                .isLessThan(300);
    }

    @Test
    void regenerationKeepsToTheBmsChargeLimit() {
        double[] power = kilowatts(
                "cascadia.toml",
                text -> text.replace("brake_channel", "regeneration = '100 %'\nbrake_channel"),
                FULL_PEDAL + "7,0,0,0,0\n");
        assertThat(Arrays.stream(power).min().orElseThrow()).as("60 A at 385 V").isBetween(-23.1, -18.0);
    }

    @ParameterizedTest
    @CsvSource({"200, 100, 30", "20, 100, 20", "100, 10, 10", "-5, 100, 0", "NaN, 100, 0"})
    void aLimitCanOnlyLowerTorqueAndAfterAnUnknownOneThePedalMustBeReleased(
            double first, double second, double expected) {
        TomlBench bench = new TomlBench(
                """
                [modules.drive]
                kind = "drive"
                button_gpio = 1
                brake_light_gpio = 2
                buzzer_gpio = 3
                enable_gpio = 4
                second_press = false
                pedals = "given"
                bms = "given"
                limits = ["given.first", "given.second"]
                """, "", "brake", "braking", "accelerator", "torque", "high_voltage", "first %", "second %");
        bench.given.putAll(Map.of(
                "brake",
                50.0,
                "accelerator",
                0.0,
                "torque",
                0.0,
                "high_voltage",
                1.0,
                "first",
                100.0,
                "second",
                100.0));
        bench.ticks(10);
        bench.bench.io().line(1).set(true);
        bench.ticks(220);
        bench.given.putAll(Map.of("accelerator", 50.0, "torque", 30.0, "first", first, "second", second));
        bench.tick();
        assertThat(bench.value("drive.torque").get()).isEqualTo(expected);
        assertThat(bench.bench.host().events().stream()
                        .filter(Event::isBlocking)
                        .map(Event::text)
                        .anyMatch(text -> text.contains("is at zero")))
                .isEqualTo(first <= 0);
        bench.given.putAll(Map.of("first", 100.0, "second", 100.0));
        bench.tick();
        assertThat(bench.value("drive.torque").get()).isEqualTo(Double.isNaN(first) ? 0 : 30);
        assertThat(bench.faults()).hasSize(Double.isNaN(first) ? 1 : 0);
    }

    @ParameterizedTest
    @CsvSource({"cascadia.toml, 10, ''", "amk.toml, 10, ''", "amk.toml, 80, 20", "cascadia.toml, 40, 20"})
    void aLowLimitOrASlowInverterDoesNotLetPowerPass(String example, int limit, String periodMs) {
        String slow = periodMs.isEmpty() ? "" : "period = '" + periodMs + " ms'\n";
        double[] power = kilowatts(
                example,
                text -> text.replace("\"80 kW\"", "'" + limit + " kW'" + (slow.isEmpty() ? "" : "\ndelay = '55 ms'"))
                        .replace("max_torque", slow + "max_torque")
                        .replace("nodes =", slow.isEmpty() ? "nodes =" : "status_period = '25 ms'\nnodes ="),
                FULL_PEDAL);
        assertThat(Arrays.stream(power).max().orElseThrow()).isBetween(0.95 * limit, (double) limit);
    }

    /** Afterwards the battery gives {@code share} of the power that the limit allows. */
    @ParameterizedTest
    @CsvSource({"1, 300", "0.5, 6000"})
    void theCorrectionIsReportedAndRecoversAfterAWrongReading(double share, int ticks) {
        TomlBench bench = new TomlBench("""
                [modules.limiter]
                kind = "limiter"
                inverter = "given"
                full_torque = "400 Nm"
                voltage = "given.volts"
                current = "given.amps"
                """, "", "speed rpm", "volts V", "amps A");
        bench.given.putAll(Map.of("speed", 6000.0, "volts", 400.0));
        bench.tick();
        assertThat(bench.value("limiter.torque").get())
                .as("with the current unknown")
                .isNaN();
        bench.given.put("amps", 0.0);
        bench.tick();
        double full = bench.value("limiter.torque").get();
        bench.given.put("amps", 6553.5);
        bench.ticks(50);
        assertThat(bench.value("limiter.torque").get()).isLessThan(full / 3);
        assertThat(bench.faults()).singleElement().asString().contains("far over the limit");
        for (int tick = 0; tick < ticks; tick++) {
            bench.given.put("amps", share * 198 * bench.value("limiter.torque").get() / full);
            bench.tick();
        }
        assertThat(bench.value("limiter.torque").get()).isGreaterThan(0.85 * full);
    }
}
