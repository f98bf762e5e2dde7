package io.canticle.vcu.cli;

import io.canticle.can.PortException;
import io.canticle.car.board.LeftOutputs;
import io.canticle.car.support.UsageException;
import io.canticle.realtime.HostRefusedException;
import io.canticle.text.InputException;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.EncodingWriter;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.StopRequests;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code vcu} program. */
@Command(
        name = "vcu",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        description = "Canticle: a deterministic CAN task scheduler for vehicle control units.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu run",
            "  vcu new my-car",
            "  vcu run --dbc car.dbc --node VCU --log out.log",
            "  vcu test scenarios",
            "  vcu plan car.toml",
            "  vcu run --help",
            "",
            "Messages name pages of the manual, such as docs/guides/your-car.md. That folder is in",
            "the archive or the checkout, or else under /usr/share/doc/canticle."
        },
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {
            "0:done",
            "1:a deadline, a budget, a scenario, a check or a replay failed",
            "2:bad arguments or input",
            "3:a device or the host failed"
        })
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        main(_ -> new BenchCommand(), args);
    }

    /** The entry point for the benchmarks' program, which supplies the real {@code bench} command. */
    public static void main(Function<Console, BenchCommand> bench, String[] args) {
        Console console = standardConsole();
        StopSignals signals = new StopSignals();
        int status = Exit.HOST;
        try {
            status = run(console, signals, bench.apply(console), args);
            // A write error on a pipe only means that the reader has left. On a file it means lost output.
            if (console.out().checkError() && targetOf(1).startsWith("/")) {
                console.error("standard output could not be written in full");
                status = Exit.HOST;
            }
        } finally {
            signals.finished(status);
        }
        System.exit(status);
    }

    /** On the process's standard streams. */
    public static Console standardConsole() {
        return new Console(
                new PrintWriter(new FileOutputStream(FileDescriptor.out), false, System.out.charset()),
                new PrintWriter(new EncodingWriter(System.err, System.err.charset())),
                isTerminal());
    }

    private static boolean isTerminal() {
        return targetOf(2).matches("/dev/(pts/|tty).*") && !"dumb".equals(System.getenv("TERM"));
    }

    private static String targetOf(int descriptor) {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
        } catch (IOException e) {
            return "";
        }
    }

    /** Runs one command and returns its exit status. */
    public static int run(Console console, StopRequests stop, String... args) {
        return run(console, stop, new BenchCommand(), args);
    }

    public static int run(Console console, StopRequests stop, BenchCommand bench, String... args) {
        // Reading every command's options would keep a car from its first frame for a tenth of a second.
        boolean startsCar = args.length > 0 && args[0].equals("run");
        CommandLine line = (startsCar
                        ? lineOf(console, List.of(new RunCommand(console, stop)))
                        : commands(console, stop, bench))
                .setParameterExceptionHandler((e, _) -> misuse(console, e, List.of(args)))
                .setExecutionExceptionHandler((e, _, _) -> failure(console, e));
        try {
            return line.execute(args.length == 0 ? new String[] {"--help"} : args);
        } finally {
            console.out().flush();
        }
    }

    static CommandLine commands(Console console, StopRequests stop, BenchCommand bench) {
        return lineOf(console, all(console, stop, bench));
    }

    private static CommandLine lineOf(Console console, List<Object> commands) {
        CommandLine line = new CommandLine(new Main());
        commands.forEach(line::addSubcommand);
        return line.setOut(console.out())
                .setErr(console.err())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true);
    }

    private static List<Object> all(Console console, StopRequests stop, BenchCommand bench) {
        return List.of(
                new NewCommand(console),
                new RunCommand(console, stop),
                new WatchCommand(console, stop),
                new SetCommand(console),
                new BlackBoxCommand(console, stop),
                new FaultsCommand(console),
                new WriteMcapCommand(console, stop),
                new TestCommand(console),
                new PlanCommand(console),
                new CheckCommand(console, stop),
                new DecodeCommand(console),
                new ReplayCommand(console),
                new NodesCommand(console),
                new TopCommand(console),
                new DoctorCommand(console),
                new TuneCommand(console),
                new SelftestCommand(console),
                new LowerOutputsCommand(console),
                bench,
                new CompletionCommand());
    }

    private static int misuse(Console console, ParameterException e, List<String> args) {
        if (args.getFirst().equals("run") && !args.contains("--virtual-time")) {
            // A restart with a mistyped option must not leave enable high.
            args.stream()
                    .filter(word -> word.endsWith(".toml"))
                    .forEach(word -> LeftOutputs.lower(Path.of(word), console::warn));
        }
        console.error(String.valueOf(e.getMessage()));
        CommandLine.UnmatchedArgumentException.printSuggestions(e, console.err());
        console.note("see \"" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help\"");
        return Exit.INPUT;
    }

    private static int failure(Console console, Exception e) {
        if (e instanceof InputException || e instanceof UsageException) {
            console.error(String.valueOf(e.getMessage()));
            return Exit.INPUT;
        }
        if (e instanceof PortException || e instanceof HostRefusedException) {
            String.valueOf(e.getMessage()).lines().forEach(console::error);
        } else {
            console.error("this is a fault in Canticle; please report it with the lines below");
            e.printStackTrace(console.err());
            console.err().flush();
        }
        return Exit.HOST;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = Main.class.getPackage().getImplementationVersion();
            return new String[] {"vcu " + Objects.requireNonNullElse(version, "(unpackaged)")};
        }
    }
}
