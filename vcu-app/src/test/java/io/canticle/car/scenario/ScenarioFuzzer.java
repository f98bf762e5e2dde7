package io.canticle.car.scenario;

import static io.canticle.testing.Fuzzing.check;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.car.config.ConfigText;
import io.canticle.text.InputException;
import io.canticle.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Any bytes as a scenario for the example car. They give an input error or a verdict. Only short ones are run. */
public final class ScenarioFuzzer {
    private static final Path EXAMPLES =
            Path.of(Files.isDirectory(Path.of("examples")) ? "examples" : "vcu-app/examples");
    private static final long LONGEST_NS = 1_000_000_000;

    private ScenarioFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        try {
            String text = TextFile.decode(data);
            // It may name no file outside the examples.
            if (!text.contains("/") && !text.contains("\\")) {
                judge(new ScenarioFile(
                        ConfigText.inFolder("x.toml", text, EXAMPLES), List.of(EXAMPLES.resolve("car.toml"))));
            }
        } catch (InputException e) {
            check(e.getMessage().matches("(?s)[^:]+:.+"), "a refusal names its file");
        }
    }

    private static void judge(ScenarioFile scenario) {
        if (scenario.durationNs <= LONGEST_NS) {
            try (ScenarioRun run = new ScenarioRun(scenario, null)) {
                check(
                        run.judge().stream().allMatch(failure -> failure.startsWith("x.toml:")),
                        "a failure has its line");
            }
        }
    }

    public static List<byte[]> seeds() {
        return List.of("""
                version = 1
                duration = "300 ms"
                dbc = "car.dbc"
                inputs = '''
                time_s,adc2,drive.button
                0.1,500,1
                '''
                faults = [{ kind = "silent", target = "bms", at = "0.1 s", for = "50 ms" }]
                expect = [
                  { value = "pedals.brake", above = "5 %", below = 90, from = "0.2 s" },
                  { signal = "Motor.drive_state", bus = "datalogger", equals = 0, within = 1, by = "0.2 s" },
                  { line = "drive.enable", equals = "high", to = "0.1 s" },
                  { fault = "*", reported = false },
                ]
                """.getBytes(UTF_8));
    }
}
