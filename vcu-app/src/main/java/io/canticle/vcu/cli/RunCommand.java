package io.canticle.vcu.cli;

import io.canticle.dbc.Dbc;
import io.canticle.vcu.ports.PortSettings;
import io.canticle.vcu.run.DbcSchedule;
import io.canticle.vcu.run.DbcSetup;
import io.canticle.vcu.run.RunSettings;
import io.canticle.vcu.run.Runner;
import io.canticle.vcu.run.Setup;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.StopRequests;
import io.canticle.vcu.support.Units;
import io.canticle.vcu.support.UsageException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code vcu run}: reads the options, and hands over to {@link Runner}. */
@Command(
        name = "run",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Sends a DBC's cyclic messages at their cycle times, and prints a timing report.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu run",
            "  vcu run --dbc car.dbc --node VCU --duration 1min --log out.log",
            "  vcu run --dbc car.dbc --node VCU --port spidev:/dev/spidev0.0 --crystal 16MHz",
            "  vcu run --dbc car.dbc --virtual-time --duration 1h --json out.json"
        })
final class RunCommand implements Callable<Integer> {
    private final Console console;
    private final StopRequests stop;

    @Option(names = "--dbc", paramLabel = "FILE", description = "The messages to send. Default: an example.")
    private @Nullable Path dbc;

    @Option(names = "--node", paramLabel = "NAME", description = "Send only this node's messages.")
    private @Nullable String node;

    @Mixin
    private final PortOptions port = new PortOptions();

    @Option(
            names = "--serve",
            paramLabel = "[ADDRESS:]PORT",
            converter = Converters.Listener.class,
            description =
                    "Offer the simulated bus as an SLCAN adapter over TCP, on loopback unless an address is given.")
    private @Nullable InetSocketAddress serve;

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            converter = Converters.RunTime.class,
            description =
                    "Such as 500ms, 10s, 2min, 1h or forever. Default: 10s, or forever with a real port or --serve.")
    private @Nullable Duration duration;

    @Option(names = "--virtual-time", description = "Simulate as fast as possible, with the same result every time.")
    private boolean virtualTime;

    @Option(names = "--log", paramLabel = "FILE", description = "Write every frame in candump's log format.")
    private @Nullable Path log;

    @Option(names = "--json", paramLabel = "FILE", description = "Write the report as JSON too.")
    private @Nullable Path json;

    @Option(
            names = "--cpu",
            paramLabel = "N",
            description = "The CPU to pin to. Default: the last, isolated ones first.")
    private @Nullable Integer cpu;

    @Option(names = "--priority", paramLabel = "N", description = "SCHED_FIFO priority, or 0 for none. Default: 80.")
    private int priority = 80;

    @Option(
            names = "--spin",
            paramLabel = "TIME",
            converter = Converters.Time.class,
            description = "How long before a tick to spin. Default: a fifth of the tick, 500us at most.")
    private @Nullable Duration spin;

    @Option(names = "--strict", description = "Fail if the host refuses any tuning, or a tick or a frame is lost.")
    private boolean strict;

    RunCommand(Console console, StopRequests stop) {
        this.console = console;
        this.stop = stop;
    }

    @Override
    public Integer call() {
        if (cpu != null && (cpu < 0 || cpu > 1023)) {
            throw new UsageException("--cpu must be from 0 to 1023, not " + cpu);
        }
        if (priority < 0 || priority > 99) {
            throw new UsageException("--priority must be from 0 to 99, not " + priority);
        }
        OutputFiles.requireDistinct(dbc, log, json);
        Dbc file = dbc != null ? Dbc.read(dbc) : Dbc.parse("example.dbc", Examples.read("example.dbc"));
        PortSettings bus = port.settings();
        if (dbc == null && !bus.isSimulated()) {
            throw new UsageException("the example is not for a real bus, where its ids may mean anything; give --dbc");
        }
        if (!port.hasBitrate() && file.bitrate().orElse(bus.bitrate()) != bus.bitrate()) {
            console.warn(
                    file.file() + " is written for " + Units.rate(file.bitrate().getAsInt()) + ", and this run uses "
                            + Units.rate(bus.bitrate()) + "; choose with --bitrate");
        }
        Setup setup = new DbcSetup(DbcSchedule.of(file, node, bus.bitrate(), console::warn), bus, spin);
        return new Runner(console, stop, settings(setup)).run(setup);
    }

    private RunSettings settings(Setup setup) {
        boolean real = setup.ports().stream().anyMatch(each -> !each.isSimulated());
        if (virtualTime && (real || serve != null)) {
            throw new UsageException("--virtual-time needs the simulator alone, with no real port and no --serve");
        }
        if (serve != null && setup.ports().stream().noneMatch(PortSettings::isSimulated)) {
            throw new UsageException("--serve offers a simulated bus, and there is none");
        }
        Duration standard = real || serve != null ? RunSettings.FOREVER : Duration.ofSeconds(10);
        return new RunSettings(
                duration != null ? duration : standard, virtualTime, log, json, serve, cpu, priority, strict);
    }
}
