package io.canticle.vcu.suite;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.safety.Findings;
import io.canticle.car.safety.Rule;
import io.canticle.car.search.FaultSearch;
import io.canticle.car.search.SearchedCar;
import io.canticle.car.search.Trial;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.support.Units;
import io.canticle.car.support.UsageException;
import io.canticle.text.InputException;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** {@code vcu test --search}: runs the fault search for this much simulated time, and writes what it finds. */
public record Search(Duration time, long seed) {
    private static final long PROGRESS_EVERY_NS = 5_000_000_000L;

    /** Throws for any mistake, so call it before anything runs. */
    static SearchedCar open(List<Path> boards) {
        if (boards.isEmpty()) {
            throw new UsageException("--search: name the car with --board");
        }
        List<BoardConfig> configs = boards.stream()
                .map(ConfigText::read)
                .map(BoardConfig::simulated)
                .toList();
        if (BoardCheck.of(configs).stream()
                        .map(board -> board.config().name)
                        .distinct()
                        .count()
                < configs.size()) {
            throw new UsageException("--board: two boards have the same name; give each its own under [board]");
        }
        return new SearchedCar(configs);
    }

    Outcome run(SearchedCar car, List<Path> boards, Path folder, Console console) {
        FaultSearch search = new FaultSearch(car, seed);
        List<String> problems = new ArrayList<>();
        if (!car.drives) {
            problems.add("the car gives no torque after a start with no fault, so the search shows little; vcu run says"
                    + " why");
        }
        Findings all = null;
        long startNs = System.nanoTime();
        long shownNs = startNs;
        do {
            Rule found = search.next().orElse(null);
            all = all == null ? search.findings() : all;
            search.findings().broken.forEach(all.broken::putIfAbsent);
            if (found != null) {
                problems.add("the car broke " + all.describe(found) + "; "
                        + write(requireNonNull(search.failures.get(found)), found, boards, folder));
                console.note("search: " + problems.getLast());
            }
            if (System.nanoTime() - shownNs > PROGRESS_EVERY_NS) {
                shownNs = System.nanoTime();
                console.note("search: " + search.simulatedMs() / 1000 + " of " + time.toSeconds() + " s, "
                        + Units.count(problems.size(), "failure"));
            }
        } while (search.simulatedMs() < time.toMillis());
        long tookNs = System.nanoTime() - startNs;
        String name = "the search with seed " + seed + ": " + Units.count(search.faults(), "fault") + " in "
                + Units.count(search.episodes(), "drive") + ", " + search.simulatedMs() / 1000 + " s in all";
        console.note("search: it ran at " + 1_000_000 * search.simulatedMs() / tookNs + " times real time");
        Outcome.Verdict verdict = problems.isEmpty() ? Outcome.Verdict.HELD : Outcome.Verdict.FAILED;
        return new Outcome(
                name,
                "Random drives with up to three faults at once",
                verdict,
                problems,
                List.of(Rule.values()),
                all,
                tookNs);
    }

    /** No file is written over. Returns where it went, or why it did not. */
    private static String write(Trial trial, Rule rule, List<Path> boards, Path folder) {
        String stem = rule.name().toLowerCase(Locale.ROOT).replace('_', '-');
        Path file = folder.resolve(stem + ".toml");
        for (int number = 2; Files.exists(file); number++) {
            file = folder.resolve(stem + "-" + number + ".toml");
        }
        try {
            Path from = Files.createDirectories(folder).toRealPath();
            List<String> names = new ArrayList<>();
            for (Path board : boards) {
                Path beside = requireNonNull(board.toAbsolutePath().getParent()).toRealPath();
                names.add(from.relativize(beside).resolve(board.getFileName()).toString());
            }
            Files.writeString(file, trial.toScenario(rule, names), StandardOpenOption.CREATE_NEW);
            return "see " + file;
        } catch (IOException e) {
            return "its scenario was not written: " + new InputException(file, e).getMessage();
        }
    }
}
