package io.canticle.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.canticle.car.support.UsageException;
import io.canticle.text.Text;
import io.canticle.text.TextFile;
import io.canticle.vcu.cli.BenchCommand;
import io.canticle.vcu.cli.Main;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.OutputFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.agrona.IoUtil;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.RunnerException;

/** {@code vcu bench}. */
public final class Bench extends BenchCommand {
    private final Console console;

    private Bench(Console console) {
        this.console = console;
    }

    public static void main(String[] args) {
        Main.main(Bench::new, args);
    }

    static int run(Console console, String... args) {
        return Main.run(console, _ -> {}, new Bench(console), args);
    }

    @Override
    public Integer call() throws IOException, RunnerException, InterruptedException {
        if (rounds < 1
                || !(length > 0 && length <= 200)
                || !what.matches("jitter|sync|bounds|buses|watch|decode|faults|meter")) {
            throw new UsageException(
                    "give jitter, watch, faults, meter, decode, sync, bounds or buses, one round or more,"
                            + " and a length above 0 and up to 200");
        }
        if (printBudgets) {
            budgetsText().lines().forEach(console::print);
        } else if (what.equals("sync")) {
            Experiments.sync(length, console);
        } else if (what.equals("watch")) {
            return new WatchedRun(workFolder(), console).measure(length) ? Exit.DONE : Exit.FAILED;
        } else if (what.equals("faults")) {
            return RepeatingFaults.measure(workFolder(), length, console) ? Exit.DONE : Exit.FAILED;
        } else if (what.equals("meter")) {
            return MeterCost.measure(length, console) ? Exit.DONE : Exit.FAILED;
        } else if (what.equals("decode")) {
            return new DecodeRace(workFolder(), console).measure(length, rounds, resource("decode_peer.py"))
                    ? Exit.DONE
                    : Exit.FAILED;
        } else if (what.equals("buses")) {
            return Experiments.buses(length, console) ? Exit.DONE : Exit.FAILED;
        } else if (what.equals("bounds")) {
            return Experiments.bounds(length, console) ? Exit.DONE : Exit.FAILED;
        } else {
            return jitter();
        }
        return Exit.DONE;
    }

    private int jitter() throws IOException, RunnerException {
        List<Budget> limits = Budget.parse(budgets == null ? "standard" : budgets.toString(), budgetsText());
        OutputFiles.prepare(budgets == null ? List.of() : List.of(budgets), json, html);
        List<Timer> timers = timers();
        Suite suite = new Suite(workFolder(), timers, console::warn);
        suite.warmUp(length);
        for (int round = 1; round <= rounds; round++) {
            console.note("round " + round + " of " + rounds);
            suite.round(length, scenario -> scenario.contains(only));
            if (suite.raw.isEmpty()) {
                break;
            }
        }
        suite.cold((int) Math.max(10.0 * rounds * length, 3), scenario -> scenario.contains(only));
        if (suite.raw.isEmpty() && suite.coldTicks.isEmpty()) {
            throw new UsageException("no scenario has " + Text.quote(only) + " in its name");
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
        return !written ? Exit.HOST : report.passes() ? Exit.DONE : Exit.FAILED;
    }

    /** It goes when the program ends, and so do the program's children. */
    private static Path workFolder() throws IOException {
        Path folder = Files.createTempDirectory("canticle-bench");
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            ProcessHandle.current().children().forEach(ProcessHandle::destroy);
            IoUtil.delete(folder.toFile(), true);
        }));
        return folder;
    }

    private List<Timer> timers() {
        List<String> known =
                Stream.of(Timer.values()).skip(1).map(timer -> timer.key).toList();
        for (String peer : peers) {
            if (!known.contains(peer) && !peer.equals("none")) {
                throw new UsageException("--peers: there is no peer " + Text.quote(peer) + "; write none, or some of "
                        + String.join(", ", known));
            }
        }
        return Stream.of(Timer.values())
                .filter(timer -> timer == Timer.CANTICLE || peers.isEmpty() || peers.contains(timer.key))
                .toList();
    }

    /** A file that the user names comes before a set of the same name. */
    private String budgetsText() throws IOException {
        Path chosen = budgets != null ? budgets : Path.of("standard");
        boolean isSet =
                budgets == null || (chosen.toString().matches("standard|stretch") && !Files.isRegularFile(chosen));
        return isSet ? builtIn(chosen.toString()) : TextFile.read(chosen, 1 << 20);
    }

    static String builtIn(String set) throws IOException {
        return resource("budgets-format.txt") + "\n" + resource("budgets-" + set + ".txt");
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = requireNonNull(Bench.class.getResourceAsStream(name))) {
            return TextFile.decode(in.readAllBytes());
        }
    }
}
