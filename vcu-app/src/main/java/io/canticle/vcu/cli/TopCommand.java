package io.canticle.vcu.cli;

import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.top.Top;
import java.io.UncheckedIOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu top}. */
@Command(
        name = "top",
        description = "Shows a running VCU's counters, without disturbing it.",
        footerHeading = "%nExamples:%n",
        footer = {"  vcu top", "  vcu top 1234 --once"})
final class TopCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(arity = "0..1", paramLabel = "PID", description = "Needed only if several are running.")
    private @Nullable Long pid;

    @Option(names = "--once", description = "Print them once, rather than every second.")
    private boolean once;

    TopCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        try {
            return new Top(console, pid).show(once);
        } catch (UncheckedIOException e) {
            console.error("cannot read the counters: " + e.getMessage());
            return Exit.HOST;
        }
    }
}
