package io.canticle.vcu.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.canticle.car.config.ConfigText;
import io.canticle.car.scenario.ScenarioFile;
import io.canticle.car.scenario.ScenarioRun;
import io.canticle.car.testing.BrokenModules;
import io.canticle.car.testing.ExampleCar;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The scenarios that are shipped hold on every example car, and each fails on a car that ignores the rules. */
@Tag("full")
class RuleBookTest {
    private static final Path EXAMPLES = Path.of("examples");

    @TempDir
    Path folder;

    static List<Scenario> rules() {
        return Scenario.findIn(EXAMPLES.resolve("rules"));
    }

    private Path car(String name, String text, String changed) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        assertThat(Examples.read(name)).contains(text);
        return Files.writeString(folder.resolve(name), Examples.read(name).replace(text, changed));
    }

    @ParameterizedTest
    @MethodSource("rules")
    void holdsOnOneBoardOnThreeAndOnThePiWithASecondPress(Scenario rule) throws IOException {
        Path[] three = Stream.of("front.toml", "rear.toml", "dash.toml")
                .map(EXAMPLES::resolve)
                .toArray(Path[]::new);
        Path pi = EXAMPLES.resolve("car-pi.toml");
        for (Scenario scenario : List.of(rule, rule.withBoards(three), rule.withBoards(pi))) {
            assertThatCode(scenario::assertHolds).doesNotThrowAnyException();
        }
    }

    @ParameterizedTest
    @MethodSource("rules")
    void failsOnACarThatIgnoresTheRules(Scenario rule) throws IOException {
        assertFailsWith(
                ConfigText.read(Path.of(rule.toString())),
                "enable.set(state == DRIVE);",
                "enable.set(true);",
                "stateOut.set(state);",
                "stateOut.set(DRIVE);",
                "pedalWasReleased ? torque : 0",
                "40");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ready-to-drive", "shutdown-circuit"})
    void holdsWithNoPinForEnableOrTheBuzzer(String rule) {
        Path car = new ExampleCar(folder, "one-motor")
                .with("enable_gpio.*", "")
                .with("buzzer_gpio.*", "")
                .file();
        Scenario.read(EXAMPLES.resolve("rules/" + rule + ".toml"))
                .withBoards(car)
                .assertHolds();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-needs-brake", "-pedal-down", "-stuck-button"})
    void aStartIsJudgedWhereAMasterSwitchBringsHighVoltage(String rule) {
        Path car = new ExampleCar(folder, "cascadia").with("request_gpio.*", "").file();
        Scenario.read(EXAMPLES.resolve("rules/ready-to-drive" + rule + ".toml"))
                .withBoards(car)
                .assertHolds();
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 7})
    void aShortStallIsNoNewStartOnACarWithoutThosePins(int second) {
        new ExampleCar(folder, "one-motor")
                .with("enable_gpio.*", "")
                .with("buzzer_gpio.*", "")
                .assertHolds(
                        8,
                        "kind='stall'; at='" + second + " s'; for='40 ms'",
                        "value='drive.state'; equals='drive'; from='7.5 s'");
    }

    @Test
    void aSettingThatIsLooserThanTheRuleBookIsCaught() throws IOException {
        Path loose = car(
                "car.toml",
                "kind = \"pedals\"",
                "kind = 'pedals'\nimplausible_after = '110 ms'\nbrake_conflict = '30 %'");
        assertThat(Vcu.run("test", EXAMPLES.resolve("rules"), "--board", loose)
                        .assertStatus(1)
                        .out())
                .containsPattern("FAIL .*pedals-disagree")
                .containsPattern("FAIL .*brake-with-accelerator")
                .containsPattern("ok .*ready-to-drive.toml");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ready-to-drive | enable.set(state == DRIVE); | enable.set(state >= BUZZER);
            ready-to-drive | inStateNs < buzzerNs | inStateNs < buzzerNs / 3
            ready-to-drive-needs-brake | brake.get() > startBrake; | (state > OFF ? 99 : brake.get()) > startBrake;
            ready-to-drive-needs-brake | "start_brake", "20 %" | "start_brake", "60 %"
            ready-to-drive-stuck-button | "start_brake", "20 %" | "start_brake", "60 %"
            """)
    void aDriveThatBreaksOneRuleFailsThatScenario(String rule, String text, String changed) throws IOException {
        assertFailsWith(ConfigText.read(EXAMPLES.resolve("rules/" + rule + ".toml")), text, changed);
    }

    /** The edits are pairs of a text in the drive's source and its replacement. */
    private void assertFailsWith(ConfigText rule, String... edits) throws IOException {
        ScenarioFile scenario = new ScenarioFile(rule, List.of());
        new BrokenModules("Drive", List.of(edits), folder).replaceIn(scenario.boards.getFirst());
        try (ScenarioRun run = new ScenarioRun(scenario, null)) {
            assertThat(run.judge()).isNotEmpty().allMatch(failure -> failure.matches(".*(should be|the car broke).*"));
        }
    }
}
