package io.canticle.vcu.cli;

import io.canticle.car.support.UsageException;
import io.canticle.vcu.faults.FaultList;
import io.canticle.vcu.support.Console;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu faults}. */
@Command(
        name = "faults",
        description = "Lists past faults, with the car's values at each.",
        footerHeading = "%nExamples:%n",
        footer = {"  sudo vcu faults", "  vcu faults drive.mcap --all"})
final class FaultsCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(
            arity = "0..1",
            paramLabel = "FOLDER|FILE",
            description = "A black box, or a log from --mcap. Default: the service's black box.")
    private Path path = Path.of("/var/lib/canticle/black-box");

    @Option(names = "--last", paramLabel = "N", description = "How many. Default: 10.")
    private int last = 10;

    @Option(names = "--all", description = "Every value, and not only those that the board shows.")
    private boolean all;

    FaultsCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        if (last < 1 || last > 10_000) {
            throw new UsageException("--last must be from 1 to 10000, not " + last);
        }
        return new FaultList(console, last, all).print(path);
    }
}
