package io.canticle.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.canticle.text.Text;
import io.canticle.text.TextFile;
import io.canticle.vcu.cli.Main;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.UsageException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu bench}. */
@Command(
        name = "vcu bench",
        sortOptions = false,
        description = "Measures this board's jitter beside other timers, in about 3 minutes, and checks the budgets.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu bench --html bench.html",
            "  vcu bench --only 1ms/idle --length 10",
            "  vcu bench --print-budgets > mine.txt"
        })
public final class Bench implements Callable<Integer> {
    private final Console console;

    @Parameters(
            arity = "0..1",
            paramLabel = "WHAT",
            description = "jitter (the default), or the simulations sync or bounds.")
    private String what = "jitter";

    @Option(names = "--budgets", paramLabel = "FILE", description = "In place of the standard budgets.")
    private @Nullable Path budgets;

    @Option(names = "--print-budgets", description = "Print the standard budgets, to edit.")
    private boolean printBudgets;

    @Option(names = "--rounds", paramLabel = "N", description = "Default: 5.")
    private int rounds = 5;

    @Option(
            names = "--length",
            paramLabel = "FACTOR",
            description = "Makes each run this many times as long. Default: 1.")
    private double length = 1;

    @Option(
            names = "--only",
            paramLabel = "TEXT",
            description = "Only scenarios with this in their name, such as 1ms/, idle or dispatch.")
    private String only = "";

    @Option(names = "--json", paramLabel = "FILE", description = "JMH's results. Default: bench.json.")
    private Path json = Path.of("bench.json");

    @Option(names = "--html", paramLabel = "FILE", description = "Write the report as a page too.")
    private @Nullable Path html;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help message and exit.")
    boolean help;

    private Bench(Console console) {
        this.console = console;
    }

    public static void main(String[] args) {
        System.exit(run(
                new Console(
                        new PrintWriter(System.out, false, UTF_8), new PrintWriter(System.err, false, UTF_8), false),
                args));
    }

    static int run(Console console, String... args) {
        return Main.execute(new CommandLine(new Bench(console)), console, args);
    }

    @Override
    public Integer call() throws IOException, RunnerException {
        if (rounds < 1 || !(length > 0 && length <= 200) || !what.matches("jitter|sync|bounds")) {
            throw new UsageException(
                    "give jitter, sync or bounds, one round or more, and a length above 0 and up to 200");
        }
        if (printBudgets) {
            standardBudgets().lines().forEach(console::print);
        } else if (what.equals("sync")) {
            Experiments.sync(length, console);
        } else if (what.equals("bounds")) {
            return Experiments.bounds(length, console) ? Exit.DONE : Exit.FAILED;
        } else {
            return jitter();
        }
        return Exit.DONE;
    }

    private int jitter() throws IOException, RunnerException {
        List<Budget> limits = budgets == null
                ? Budget.parse("budgets.txt", standardBudgets())
                : Budget.parse(budgets.toString(), TextFile.read(budgets, 1 << 20));
        OutputFiles.prepare(budgets == null ? List.of() : List.of(budgets), json, html);
        Path folder = Files.createTempDirectory("canticle-bench");
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            ProcessHandle.current().children().forEach(ProcessHandle::destroy);
            IoUtil.delete(folder.toFile(), true);
        }));
        Suite suite = new Suite(folder, console::warn);
        suite.warmUp(length);
        for (int round = 1; round <= rounds; round++) {
            console.note("round " + round + " of " + rounds);
            suite.round(length, scenario -> scenario.contains(only));
            if (suite.raw.isEmpty()) {
                throw new UsageException("no scenario has " + Text.quote(only) + " in its name");
            }
        }
        BenchReport report = new BenchReport(
                suite,
                limits.stream()
                        .flatMap(budget -> budget.check(suite.results).stream())
                        .toList(),
                rounds);
        report.print(console);
        ByteArrayOutputStream raw = new ByteArrayOutputStream();
        ResultFormatFactory.getInstance(ResultFormatType.JSON, new PrintStream(raw, true, UTF_8))
                .writeOut(suite.raw);
        boolean written = OutputFiles.write(json, raw.toString(UTF_8), console);
        written &= html == null || report.page().write(html, console);
        return !written ? Exit.HOST : report.breaches() == 0 ? Exit.DONE : Exit.FAILED;
    }

    static String standardBudgets() throws IOException {
        try (InputStream in = requireNonNull(Bench.class.getResourceAsStream("budgets.txt"))) {
            return TextFile.decode(in.readAllBytes());
        }
    }
}
