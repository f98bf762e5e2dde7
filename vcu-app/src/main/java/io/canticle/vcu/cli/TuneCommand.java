package io.canticle.vcu.cli;

import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.machine.LinuxWriter;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.tune.Tune;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code vcu tune}. */
@Command(
        name = "tune",
        description = "Sets the governor, interrupts and kernel threads for real time, until the next boot.",
        footerHeading = "%nExamples:%n",
        footer = {"  vcu tune --dry-run", "  sudo vcu tune"})
final class TuneCommand implements Callable<Integer> {
    private final Console console;

    @Option(names = "--dry-run", description = "Say what would change, and change nothing.")
    private boolean dryRun;

    TuneCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        return new Tune(KernelFiles.HOST, new LinuxWriter(), console).run(dryRun);
    }
}
