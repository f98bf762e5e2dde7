package io.canticle.vcu.project;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.ConfigText;
import io.canticle.car.safety.Rule;
import io.canticle.car.scenario.ScenarioFile;
import io.canticle.car.scenario.ScenarioFolder;
import io.canticle.car.scenario.ScenarioRun;
import io.canticle.car.sim.Car;
import io.canticle.car.sim.DriverScript;
import io.canticle.text.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Makes each plausible mistake in the templates of {@code vcu new}, and lists how each ends in {@code
 * target/mutants.txt}. A mutant meets the rule scenarios that put its table to the test, or with {@code
 * -Dmutants.all=true} all of them.
 */
@Tag("full")
class MutatedConfigurationsTest {
    private enum End {
        REFUSED,
        FAILS,
        HARMLESS,
        /** The simulated car is built from the same line, or never gets where the line matters. */
        ONLY_THE_REAL_CAR_SHOWS,
        UNASKED_TORQUE_IN_SILENCE
    }

    private static final Pattern OF_THE_REAL_CAR =
            Pattern.compile("\\[(buses|adc|gpio|modules.(inverter|front|bms|wires|cockpit|fan|pump|hot)).*"
                    + "|.*(_gpio|_channel|_counts|charge_limit|temperature|voltage|current|full_torque).*");
    private static final Map<String, String> TESTED_BY = Map.of(
            "[modules.pedals]",
            "brake-with-accelerator pedals-disagree brake-sensor-lost",
            "[modules.drive]",
            "shutdown-circuit ready-to-drive-needs-brake",
            "[modules.inverter]",
            "lost-inverter",
            "[[modules.cockpit.receive]]",
            "brake-with-accelerator pedals-disagree",
            "[modules.bms]",
            "lost-bms");

    @TempDir
    Path folder;

    @Test
    @Timeout(value = 30, unit = TimeUnit.MINUTES)
    void noMistakeGivesUnaskedTorqueInSilence() throws IOException {
        Map<End, List<String>> ends = new EnumMap<>(End.class);
        Set<String> tried = new HashSet<>();
        for (Path project : templates()) {
            List<String> lines = Files.readAllLines(project.resolve("car.toml"));
            assertThat(run(project, "power")).as("%s as it stands", project).isEqualTo(End.HARMLESS);
            for (Mistakes.Mistake mistake : Mistakes.in(lines)) {
                if (tried.add(mistake.toString())) {
                    Files.writeString(project.resolve("car.toml"), mistake.applyTo(lines));
                    ends.computeIfAbsent(endOf(project, mistake), _ -> new ArrayList<>())
                            .add(project.getFileName() + " " + mistake);
                }
            }
        }
        List<String> report = new ArrayList<>();
        ends.forEach((end, mistakes) -> {
            System.out.println(end + ": " + mistakes.size());
            mistakes.forEach(mistake -> report.add(end + " " + mistake));
        });
        Files.write(Files.createDirectories(Path.of("target")).resolve("mutants.txt"), report);

        assertThat(ends.get(End.UNASKED_TORQUE_IN_SILENCE)).isNull();
        assertThat(ends.get(End.FAILS))
                .anyMatch(mistake -> mistake.endsWith("\"800 kW\""))
                .anyMatch(mistake -> mistake.contains("shutdown_gpio"));
    }

    private List<Path> templates() throws IOException {
        List<Path> projects = new ArrayList<>();
        for (NewProject.InverterChoice inverter : NewProject.InverterChoice.values()) {
            for (NewProject.BmsChoice bms : NewProject.BmsChoice.values()) {
                projects.add(folder.resolve(inverter + "-" + bms));
                new NewProject(inverter, bms, false).files().writeTo(projects.getLast());
            }
        }
        for (String example : List.of("one-motor", "four-motors")) {
            projects.add(ExampleProjectTest.build(example, folder.resolve(example), java -> java)
                    .getParent());
        }
        return projects;
    }

    private static End endOf(Path project, Mistakes.Mistake mistake) {
        Stream<String> scenarios = Boolean.getBoolean("mutants.all")
                ? ScenarioFolder.list(project.resolve("rules")).stream()
                        .map(file -> file.getFileName().toString().replace(".toml", ""))
                : Pattern.compile(" ").splitAsStream("power " + TESTED_BY.getOrDefault(mistake.table(), ""));
        return scenarios
                .map(name -> run(project, name))
                .filter(end -> end != End.HARMLESS)
                .findFirst()
                .orElse(
                        OF_THE_REAL_CAR
                                        .matcher(mistake.table() + mistake.line())
                                        .matches()
                                ? End.ONLY_THE_REAL_CAR_SHOWS
                                : End.HARMLESS);
    }

    /** Beside the monitor, which reads the frames, this looks at the simulated motor itself. */
    private static End run(Path project, String name) {
        try (ScenarioRun run = new ScenarioRun(
                new ScenarioFile(ConfigText.read(project.resolve("rules/" + name + ".toml")), List.of()), null)) {
            Car car = run.simulation().car();
            boolean[] unasked = {false};
            run.simulation()
                    .afterEachTick(nowNs -> unasked[0] |= car.torque() > 0
                            && car.script().at(DriverScript.ACCELERATOR1, nowNs) == 0
                            && car.script().at(DriverScript.ACCELERATOR1, nowNs - 50_000_000) == 0);
            if (!run.judge().isEmpty()) {
                return End.FAILS;
            }
            boolean unjudged = Stream.of(Rule.MORE_THAN_THE_PEDAL, Rule.COMMAND_WHILE_OFF)
                    .anyMatch(run.safety().unjudged::containsKey);
            return unasked[0] || unjudged ? End.UNASKED_TORQUE_IN_SILENCE : End.HARMLESS;
        } catch (InputException refused) {
            return End.REFUSED;
        }
    }
}
