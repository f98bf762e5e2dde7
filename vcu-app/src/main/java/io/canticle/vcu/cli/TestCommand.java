package io.canticle.vcu.cli;

import io.canticle.car.support.UsageException;
import io.canticle.vcu.suite.ScenarioSuite;
import io.canticle.vcu.suite.Search;
import io.canticle.vcu.support.Console;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu test}. */
@Command(
        name = "test",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Runs scenarios in virtual time, under the safety monitor, and checks their expectations.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu test scenarios",
            "  vcu test brake.toml --keep failed",
            "  vcu test examples/rules --board my-car.toml --junit rules.xml",
            "  vcu test rules --board car.toml --search 1h --html rules.html"
        })
final class TestCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(arity = "0..*", paramLabel = "SCENARIO.toml", description = "Scenarios, or folders of them.")
    private List<Path> scenarios = new ArrayList<>();

    @Option(
            names = "--board",
            paramLabel = "CONFIG.toml",
            description = "Use this in place of the scenarios' own boards. Repeat it for several.")
    private List<Path> boards = new ArrayList<>();

    @Option(names = "--junit", paramLabel = "FILE", description = "Write the results as JUnit XML too.")
    private @Nullable Path junit;

    @Option(names = "--html", paramLabel = "FILE", description = "Write a page of the rules and how the car did.")
    private @Nullable Path html;

    @Option(
            names = "--search",
            paramLabel = "TIME",
            converter = Converters.RunTime.class,
            description = "Drive the car of --board with random faults for this much simulated time. Failures become"
                    + " scenarios in --keep, or in found.")
    private @Nullable Duration search;

    @Option(
            names = "--seed",
            paramLabel = "N",
            converter = Converters.Whole.class,
            description = "Other drives for --search. Default: 1.")
    private @Nullable Integer seed;

    @Option(names = "--keep", paramLabel = "FOLDER", description = "Keep the log and the values of each that fails.")
    private @Nullable Path keep;

    @Option(names = "--strict", description = "Fail a scenario in which a module makes garbage, blocks or is slow.")
    private boolean strict;

    TestCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        if (search == null && (scenarios.isEmpty() || seed != null)) {
            throw new UsageException(
                    seed != null ? "--seed is for --search" : "give a SCENARIO.toml, a folder of them, or --search");
        }
        return new ScenarioSuite(console, boards, junit, html, keep, strict)
                .run(scenarios, search == null ? null : new Search(search, seed == null ? 1 : seed));
    }
}
