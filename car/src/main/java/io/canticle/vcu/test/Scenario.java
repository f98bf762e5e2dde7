package io.canticle.vcu.test;

import io.canticle.car.config.ConfigText;
import io.canticle.car.scenario.ScenarioFile;
import io.canticle.car.scenario.ScenarioFolder;
import io.canticle.car.scenario.ScenarioRun;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/**
 * A scenario, as {@code vcu test} runs it, for a JUnit test or any other program. It runs in virtual time, with the
 * built-in modules and any of yours that are on the class path.
 *
 * {@snippet :
 * Scenario.read(Path.of("scenarios/brake.toml")).assertHolds();
 * }
 *
 * <p>Immutable. A file that cannot be read or has a mistake gives an {@code InputException} with its line.
 */
public final class Scenario {
    private final String name;
    private final Supplier<ConfigText> source;
    private final List<Path> boards;

    private Scenario(String name, Supplier<ConfigText> source, List<Path> boards) {
        this.name = name;
        this.source = source;
        this.boards = boards;
    }

    /** The file is read when the scenario is run. */
    public static Scenario read(Path file) {
        return new Scenario(file.toString(), () -> ConfigText.read(file), List.of());
    }

    /** A scenario's TOML, whose files are relative to this folder. */
    public static Scenario parse(String text, Path folder) {
        return new Scenario("scenario", () -> ConfigText.inFolder("scenario", text, folder), List.of());
    }

    /** Those in a folder and below it, in the order of their names. There must be at least one. */
    public static List<Scenario> findIn(Path folder) {
        return ScenarioFolder.list(folder).stream().map(Scenario::read).toList();
    }

    /** The same scenario on other boards than its own. */
    public Scenario withBoards(Path... configurations) {
        return new Scenario(name, source, List.of(configurations));
    }

    /**
     * Runs it, and throws an AssertionError that lists each expectation that was not met, with the time and the value,
     * and each rule that the safety monitor saw broken. A module that makes garbage, blocks or is slow is named on
     * standard error.
     */
    public void assertHolds() {
        ScenarioFile file = new ScenarioFile(source.get(), boards);
        try (ScenarioRun run = new ScenarioRun(file, null)) {
            List<String> failures = run.judge();
            run.findings().forEach(finding -> System.err.println("canticle: warning: " + name + ": " + finding));
            file.rules.stream()
                    .filter(run.safety().unjudged::containsKey)
                    .forEach(rule -> System.err.println("canticle: warning: " + name + ": " + rule + " was not judged: "
                            + run.safety().unjudged.get(rule)));
            if (!failures.isEmpty()) {
                throw new AssertionError(String.join("\n", failures));
            }
        }
    }

    /** Its file's name. */
    @Override
    public String toString() {
        return name;
    }
}
