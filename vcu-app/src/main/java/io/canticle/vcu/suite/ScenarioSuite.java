package io.canticle.vcu.suite;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.ConfigText;
import io.canticle.car.scenario.ScenarioFile;
import io.canticle.car.scenario.ScenarioFolder;
import io.canticle.car.scenario.ScenarioRun;
import io.canticle.car.search.SearchedCar;
import io.canticle.car.sim.Simulation;
import io.canticle.car.support.Units;
import io.canticle.sim.SimulatedBus;
import io.canticle.text.InputException;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.feed.Listeners;
import io.canticle.vcu.record.LogFile;
import io.canticle.vcu.record.ValuesFile;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.OutputFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code vcu test}: runs scenarios one after another, says how each went, and decides the exit status.
 *
 * @param boards to use in place of the scenarios' own, if any
 * @param keep the folder for failing runs' logs and values
 * @param strict whether what is found in the modules fails a scenario, and is not only a warning
 */
public record ScenarioSuite(
        Console console,
        List<Path> boards,
        @Nullable Path junit,
        @Nullable Path html,
        @Nullable Path keep,
        boolean strict) {
    /** Each path is a scenario, or a folder of them. The search, if there is one, comes after them. */
    public int run(List<Path> paths, @Nullable Search search) {
        List<Path> files = paths.stream()
                .flatMap(path -> Files.isDirectory(path) ? ScenarioFolder.list(path).stream() : Stream.of(path))
                .distinct()
                .toList();
        OutputFiles.prepare(Stream.concat(files.stream(), boards.stream()).toList(), junit, html);
        JunitXml.requireReplaceable("--junit", junit);
        JunitXml.requireReplaceable("--html", html);
        SearchedCar searched = search == null ? null : Search.open(boards);
        Set<String> warned = new HashSet<>();
        Set<String> keptNames = new HashSet<>();
        List<Outcome> outcomes = new ArrayList<>();
        boolean written = true;
        for (Path file : files) {
            Outcome outcome = run(file, warned);
            outcomes.add(outcome);
            print(outcome);
            if (keep != null && outcome.verdict() == Outcome.Verdict.FAILED) {
                written &= keep(file, keep.resolve(freeName(file, keptNames)));
            }
        }
        if (search != null && searched != null) {
            searched.boards.stream()
                    .flatMap(board -> board.source.warnings().stream())
                    .filter(warned::add)
                    .forEach(console::warn);
            outcomes.add(search.run(searched, boards, Objects.requireNonNullElse(keep, Path.of("found")), console));
            print(outcomes.getLast());
        }
        long failed = Outcome.count(outcomes, Outcome.Verdict.FAILED);
        long bad = Outcome.count(outcomes, Outcome.Verdict.BAD_FILE);
        console.print((outcomes.size() - failed - bad) + " passed, " + failed + " failed"
                + (bad == 0 ? "" : ", " + Units.count(bad, "bad file")) + "; all simulated");
        written &= junit == null || OutputFiles.write(junit, JunitXml.of(outcomes), console);
        written &= html == null || RulesPage.of(boards, outcomes).write(html, console);
        return !written ? Exit.HOST : bad > 0 ? Exit.INPUT : failed > 0 ? Exit.FAILED : Exit.DONE;
    }

    private Outcome run(Path scenario, Set<String> warned) {
        long startNs = System.nanoTime();
        try {
            ScenarioFile file = open(scenario);
            file.boards.stream()
                    .flatMap(board -> board.source.warnings().stream())
                    .filter(warned::add)
                    .forEach(console::warn);
            try (ScenarioRun run = new ScenarioRun(file, console::error)) {
                List<String> problems = new ArrayList<>(run.judge());
                for (String finding : run.findings()) {
                    if (strict) {
                        problems.add(finding);
                    } else if (warned.add(finding.replaceFirst("(makes garbage|blocks|is slow): .*", "$1"))) {
                        console.warn(scenario + ": " + finding);
                    }
                }
                Outcome.Verdict verdict = problems.isEmpty() ? Outcome.Verdict.HELD : Outcome.Verdict.FAILED;
                return new Outcome(
                        scenario.toString(),
                        file.title,
                        verdict,
                        problems,
                        file.rules,
                        run.safety(),
                        System.nanoTime() - startNs);
            }
        } catch (InputException e) {
            List<String> mistake = List.of(String.valueOf(e.getMessage()));
            return new Outcome(
                    scenario.toString(),
                    "",
                    Outcome.Verdict.BAD_FILE,
                    mistake,
                    List.of(),
                    null,
                    System.nanoTime() - startNs);
        }
    }

    private void print(Outcome outcome) {
        switch (outcome.verdict()) {
            case HELD -> console.print("ok    " + outcome.name());
            case FAILED -> {
                console.print("FAIL  " + outcome.name());
                outcome.problems().forEach(problem -> console.print("      " + problem));
            }
            case BAD_FILE -> {
                console.print("BAD   " + outcome.name());
                outcome.problems().forEach(console::error);
            }
        }
        outcome.unjudged(outcome.rules()).forEach(line -> console.print("      " + line));
        console.out().flush();
    }

    /** Scenarios in different folders may have one name. */
    private static String freeName(Path file, Set<String> taken) {
        String stem = String.valueOf(file.getFileName()).replaceFirst("(?i)\\.toml$", "");
        String name = stem;
        for (int number = 2; !taken.add(name); number++) {
            name = stem + "-" + number;
        }
        return name;
    }

    /** A scenario always runs the same, so only one that has failed is run again with its files open. */
    private boolean keep(Path scenario, Path stem) {
        Path log = Path.of(stem + ".log");
        Path values = Path.of(stem + ".values.csv");
        ScenarioFile file = open(scenario);
        try (ScenarioRun run = new ScenarioRun(file, null)) {
            Files.createDirectories(requireNonNull(keep));
            boolean whole = write(run, log, values);
            console.print("      kept " + log + " and " + values);
            return whole;
        } catch (IOException e) {
            console.error(String.valueOf(new InputException(requireNonNull(keep), e).getMessage()));
        } catch (InputException e) {
            console.error(String.valueOf(e.getMessage()));
        }
        return false;
    }

    private ScenarioFile open(Path scenario) {
        return new ScenarioFile(ConfigText.read(scenario), boards);
    }

    /** Writes every frame and every value. Returns whether both files are whole. */
    private boolean write(ScenarioRun run, Path logFile, Path valuesFile) {
        Simulation simulation = run.simulation();
        Feed feed = new Feed(simulation.boards(), simulation.handControls(), simulation.world.clock, true);
        ValuesFile values = new ValuesFile(OutputFiles.open(valuesFile), feed.valueNames());
        LogFile log;
        try (values;
                LogFile opened = new LogFile(logFile, OutputFiles.openForRun(logFile, console), feed);
                Listeners listeners = new Listeners(feed, false)) {
            log = opened;
            listeners.add("log", log);
            listeners.add("values", values);
            simulation.afterEachTick(feed::afterTick);
            feed.begin(0, 0);
            run.play();
            simulation.world.wires().values().forEach(SimulatedBus::catchUp);
        }
        values.problem(feed.rows()).ifPresent(cause -> console.error(valuesFile + ": " + cause));
        return log.check(console) && values.problem(feed.rows()).isEmpty();
    }
}
