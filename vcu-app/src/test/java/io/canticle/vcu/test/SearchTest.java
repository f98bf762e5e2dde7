package io.canticle.vcu.test;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The monitor and the search as a team meets them. */
@Tag("full")
class SearchTest {
    private static final String DBC = """
            BU_: VCU INV
            BO_ 256 Command: 8 VCU
             SG_ Torque : 0|16@1- (1,0) [-300|300] "Nm" INV
             SG_ Enable : 16|2@1+ (1,0) [0|1] "" INV
            """;
    private static final String SIGNALS = """
            kind = "signals"
            bus = "motor"
            dbc = "inverter.dbc"
            [[modules.inverter.send]]
            message = "Command"
            period = "10 ms"
            signals.Torque = { value = "drive.torque", scale = 1.2, unknown = 0, blocked = 0 }
            signals.Enable = { value = "drive.state", map = { drive = 1 }, unknown = 0, blocked = 0 }
            """;

    @TempDir
    Path folder;

    private Path car(String example, UnaryOperator<String> edit) throws IOException {
        for (String dbc : List.of("car.dbc", "orion.dbc", "bms.dbc", "dash.dbc")) {
            Files.writeString(folder.resolve(dbc), Examples.read(dbc));
        }
        Files.writeString(folder.resolve("inverter.dbc"), DBC);
        return Files.writeString(folder.resolve("car.toml"), edit.apply(Examples.read(example)));
    }

    private Path withSignals(String text, String changed) throws IOException {
        return car(
                "car.toml",
                all -> all.replaceFirst("kind = \"bamocar\"\n.*\n.*\n", SIGNALS.replace(text, changed))
                        .replaceFirst("show = .*", "")
                        .replaceFirst("(?s)\\[modules.telemetry].*", ""));
    }

    private Vcu search(Path car) {
        return Vcu.run("test", "--board", car, "--search", "60s", "--keep", folder.resolve("found"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            drive.torque  | pedals.torque              | command-while-off
            scale = 1.2,  | scale = 1.2, offset = 0.0, |
            drive = 1     | drive = 1, buzzer = 1      | command-while-off
            10 ms         | 500 ms                     | no-safe-state
            """)
    void aSignalsInverterIsJudgedByItsFramesAndAFailureIsReproduced(String text, String changed, String found)
            throws IOException {
        Vcu vcu = search(withSignals(text, changed)).assertStatus(found == null ? 0 : 1);
        assertThat(vcu.out()).containsPattern("not judged: .*POWER").contains("no built-in simulated device");
        if (found != null) {
            Path scenario = folder.resolve("found/" + found + ".toml");
            assertThat(Files.readAllLines(scenario)).hasSizeLessThan(25);
            assertThat(Vcu.run("test", scenario).assertStatus(1).out())
                    .contains("the car broke " + found.toUpperCase(Locale.ROOT).replace('-', '_'));
            withSignals("", "");
            Vcu.run("test", scenario).assertStatus(0);
        }
    }

    @Test
    void aCarThatNeverDrivesDoesNotPass() throws IOException {
        Path car = car("cascadia.toml", all -> all + "[[faults]]\nkind = 'welded'\ntarget = 'bms'\nat = '0 s'\n");
        assertThat(search(car).assertStatus(1).out()).contains("gives no torque");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            amk.toml      | "fs"                | "fsae"
            amk.toml      | brake_conflict      | regeneration = "30 %" #
            cascadia.toml | tasks_per_bus       | tick = "2 ms"\\ntasks_per_bus
            cascadia.toml | base_id = 0x0A0     | period = "20 ms"
            car.toml      | require_coast_stop  | reversed = true\\nrequire_coast_stop
            """)
    void soundCarsRaiseNoAlarm(String example, String text, String changed) throws IOException {
        Path car = car(example, all -> all.replace(text, changed.replace("\\n", "\n")));
        Vcu.run("test", "examples/rules", "--board", car, "--search", "2min", "--keep", folder.resolve("found"))
                .assertStatus(0);
    }

    @Test
    void thePageSaysWhatWasBrokenAndWhatWasNotJudgedAndKeepsTextAsText() throws IOException {
        Path car = car("cascadia.toml", all -> all.replace("80 kW", "800 kW").replace("brake_conflict", "#"));
        Path scenario = Files.writeString(
                folder.resolve("s.toml"), Examples.read("rules/power.toml").replace("title = \"", "title = \"<b>"));
        Path page = folder.resolve("rules.html");
        assertThat(Vcu.run(
                                "test",
                                scenario,
                                "examples/rules/brake-with-accelerator.toml",
                                "--board",
                                car,
                                "--html",
                                page)
                        .assertStatus(1)
                        .out())
                .contains(
                        "the car broke POWER",
                        "(FS EV2.2.1)",
                        "not judged: BRAKE_WITH_ACCELERATOR: Formula Student",
                        "1 passed, 1 failed");
        assertThat(Files.readString(page))
                .contains("Simulated: 1 of 2", "80 kW at most<td>Broken", "Not judged: Formula Student", "&lt;b&gt;")
                .doesNotContain("<b>");
        Vcu.run("test", scenario, "--board", car, "--html", folder.resolve("car.dbc"))
                .assertStatus(2);
    }

    @Test
    void mistakesAreRefused() {
        assertThat(Vcu.run("test", "--search", "1s").assertStatus(2).err()).contains("--board");
        assertThat(Vcu.run("test", "examples/rules", "--seed", "2")
                        .assertStatus(2)
                        .err())
                .contains("--search");
        assertThat(Vcu.run("test", "--search", "1s", "--board", "examples/bench.toml")
                        .assertStatus(2)
                        .err())
                .contains("kind pedals");
        Vcu.run("test").assertStatus(2);
    }
}
