package io.canticle.vcu.cli;

import static java.util.Objects.requireNonNull;

import io.canticle.vcu.feed.CarFinder;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.formats.BusDbcs;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.StopRequests;
import io.canticle.vcu.watch.WatchServer;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu watch}. */
@Command(
        name = "watch",
        description = "Serves a live page of a running VCU, and follows it across restarts.",
        footerHeading = "%nExamples:%n",
        footer = {"  vcu watch", "  vcu watch 1234 --listen 0.0.0.0:8420 --dbc motor=inverter.dbc"})
final class WatchCommand implements Callable<Integer> {
    private final Console console;
    private final StopRequests stop;

    @Parameters(arity = "0..1", paramLabel = "PID", description = "Needed only if several are running.")
    private @Nullable Long pid;

    @Option(
            names = "--listen",
            paramLabel = "[ADDRESS:]PORT",
            converter = Converters.Listener.class,
            description = "Default: 8420, on loopback.")
    private InetSocketAddress listen = WatchServer.USUAL_ADDRESS;

    @Option(
            names = "--dbc",
            paramLabel = "[BUS=]FILE",
            description = "Decode frames with this too, beside the configuration's. May be repeated.")
    private List<String> dbcs = new ArrayList<>();

    /** For {@code vcu run --watch}: only this feed is shown, and its end is the watcher's. */
    @Option(names = "--feed", hidden = true)
    private @Nullable Path feed;

    WatchCommand(Console console, StopRequests stop) {
        this.console = console;
        this.stop = stop;
    }

    @Override
    public Integer call() {
        BusDbcs given = BusDbcs.read(dbcs.stream().map(BusDbcs.Choice::of).toList(), console::warn);
        BooleanSupplier goOn = stop.untilAsked();
        CarFinder finder = feed == null ? new CarFinder(pid) : null;
        try (WatchServer server = new WatchServer(listen, System.getenv(WatchServer.TOKEN_VARIABLE), given)) {
            console.print("the live page is at " + server.link());
            console.out().flush();
            if (finder != null) {
                finder.forEachRun(goOn, car -> server.show(car, goOn));
            } else {
                server.show(FeedReader.require(requireNonNull(feed)), goOn);
            }
        }
        return Exit.DONE;
    }
}
