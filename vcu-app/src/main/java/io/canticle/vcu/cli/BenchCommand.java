package io.canticle.vcu.cli;

import io.canticle.car.support.UsageException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options of {@code vcu bench}, here so that help and completion know them without the benchmarks' libraries. */
@Command(
        name = "bench",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Measures this board's jitter beside other timers, in about 8 minutes, and checks the budgets.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu bench --html bench.html",
            "  vcu bench --budgets stretch --only 10ms/idle --peers c-loop --length 10",
            "  vcu bench --print-budgets > mine.txt"
        })
public class BenchCommand implements Callable<Integer> {
    @Parameters(
            arity = "0..1",
            paramLabel = "WHAT",
            description =
                    "jitter (the default), watch, faults, meter, decode, or the simulations sync, bounds or buses.")
    protected String what = "jitter";

    @Option(
            names = "--budgets",
            paramLabel = "SET|FILE",
            description = "standard (the default), stretch, or your own file.")
    protected @Nullable Path budgets;

    @Option(names = "--print-budgets", description = "Print those budgets, to edit.")
    protected boolean printBudgets;

    @Option(names = "--rounds", paramLabel = "N", description = "Default: 5.")
    protected int rounds = 5;

    @Option(
            names = "--length",
            paramLabel = "FACTOR",
            description = "Makes each run this many times as long. Default: 1.")
    protected double length = 1;

    @Option(
            names = "--only",
            paramLabel = "TEXT",
            description = "Only scenarios with this in their name, such as 1ms/, idle or dispatch.")
    protected String only = "";

    @Option(
            names = "--peers",
            paramLabel = "NAME",
            split = ",",
            description = "Only these other timers, such as c-loop, or none. Default: all.")
    protected List<String> peers = new ArrayList<>();

    @Option(names = "--json", paramLabel = "FILE", description = "JMH's results. Default: bench.json.")
    protected Path json = Path.of("bench.json");

    @Option(names = "--html", paramLabel = "FILE", description = "Write the report as a page too.")
    protected @Nullable Path html;

    protected BenchCommand() {}

    /** The launcher hands {@code vcu bench} to the benchmarks' own program, which overrides this. */
    @Override
    public Integer call() throws Exception {
        throw new UsageException("run this through the vcu launcher, with bench as its first argument");
    }
}
