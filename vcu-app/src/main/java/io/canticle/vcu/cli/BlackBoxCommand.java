package io.canticle.vcu.cli;

import io.canticle.car.support.Units;
import io.canticle.car.support.UsageException;
import io.canticle.vcu.feed.CarFinder;
import io.canticle.vcu.logs.BlackBox;
import io.canticle.vcu.logs.FeedLog;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.StopRequests;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu black-box}. */
@Command(
        name = "black-box",
        description = "Keeps a running VCU's logs in rotating files, and follows it across restarts.",
        footerHeading = "%nExamples:%n",
        footer = {"  vcu black-box logs", "  vcu black-box logs --size 200MB"})
final class BlackBoxCommand implements Callable<Integer> {
    private final Console console;
    private final StopRequests stop;

    @Parameters(paramLabel = "FOLDER", description = "It is made if it is missing.")
    private Path folder = Path.of("");

    @Option(
            names = "--size",
            paramLabel = "SIZE",
            converter = Converters.Size.class,
            description = "The most that its files take together, in MB or GB. Default: 1GB.")
    private long size = 1_000_000_000;

    @Option(names = "--pid", paramLabel = "PID", description = "Needed only if several are running.")
    private @Nullable Long pid;

    BlackBoxCommand(Console console, StopRequests stop) {
        this.console = console;
        this.stop = stop;
    }

    @Override
    public Integer call() {
        if (size < BlackBox.LEAST_BYTES) {
            throw new UsageException("--size must be " + Units.size(BlackBox.LEAST_BYTES) + " or more");
        }
        BooleanSupplier goOn = stop.untilAsked();
        CarFinder finder = new CarFinder(pid);
        try (BlackBox box = new BlackBox(folder, size, console)) {
            console.note("keeping up to " + Units.size(size) + " of logs in " + folder);
            finder.forEachRun(goOn, car -> {
                console.note("logging " + car.catalog().title() + ", process " + car.process());
                box.beginRun(car.path().toString());
                new FeedLog(car.catalog(), box).follow(car, goOn);
                box.closeFile();
            });
        }
        return Exit.DONE;
    }
}
