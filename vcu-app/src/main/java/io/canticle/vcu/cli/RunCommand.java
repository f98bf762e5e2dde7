package io.canticle.vcu.cli;

import io.canticle.car.board.BoardOutline;
import io.canticle.car.board.LeftOutputs;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.InputsFile;
import io.canticle.car.sim.WireNames;
import io.canticle.car.support.UsageException;
import io.canticle.vcu.run.RunSettings;
import io.canticle.vcu.run.Runner;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.StopRequests;
import io.canticle.vcu.watch.WatchServer;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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
        description = "Runs a board, or sends a DBC's cyclic messages, and prints a timing report.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu run",
            "  vcu run --watch",
            "  vcu run car.toml --inputs lap.csv --virtual-time --log out.log",
            "  vcu run --dbc car.dbc --node VCU --duration 1min --json out.json",
            "  vcu run --dbc car.dbc --node VCU --port spidev:/dev/spidev0.0 --crystal 16MHz"
        })
final class RunCommand implements Callable<Integer> {
    private final Console console;
    private final StopRequests stop;

    @Mixin
    private final BoardOptions boards = new BoardOptions();

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            converter = Converters.RunTime.class,
            description =
                    "Such as 500ms, 2min or forever. Default: 10s, or forever with a real port, --serve or --watch.")
    private @Nullable Duration duration;

    @Option(names = "--virtual-time", description = "Simulate as fast as possible, with the same result every time.")
    private boolean virtualTime;

    @Option(
            names = "--inputs",
            paramLabel = "FILE.csv",
            description = "What the simulated driver does, and what the simulated inputs read.")
    private @Nullable Path inputs;

    @Option(
            names = "--serve",
            paramLabel = "[ADDRESS:]PORT",
            converter = Converters.Listener.class,
            description = "Offer simulated buses as SLCAN adapters over TCP, on loopback unless an address is given.")
    private @Nullable InetSocketAddress serve;

    @Mixin
    private final SyncOptions sync = new SyncOptions();

    @Option(
            names = "--log",
            paramLabel = "FILE",
            description = "Write every frame as candump does, or as ASC if the name ends in .asc.")
    private @Nullable Path log;

    @Option(names = "--values", paramLabel = "FILE.csv", description = "Write every published value, a row a tick.")
    private @Nullable Path values;

    @Option(names = "--mcap", paramLabel = "FILE", description = "Write values, events and frames as MCAP.")
    private @Nullable Path mcap;

    @Option(
            names = "--watch",
            description = "Serve the live page too. The simulated driver then leaves the car to you.")
    private boolean watch;

    @Option(
            names = "--listen",
            paramLabel = "[ADDRESS:]PORT",
            converter = Converters.Listener.class,
            description = "For --watch. Default: 8420, on loopback.")
    private @Nullable InetSocketAddress listen;

    @Option(names = "--json", paramLabel = "FILE", description = "Write the report as JSON too.")
    private @Nullable Path json;

    @Option(names = "--html", paramLabel = "FILE", description = "Write the report as a page too.")
    private @Nullable Path html;

    @Option(
            names = "--record",
            paramLabel = "FILE",
            description = "Keep all that the modules see and do, for vcu replay.")
    private @Nullable Path record;

    @Option(names = "--overwrite", description = "Let --record replace a file.")
    private boolean overwrite;

    @Option(names = "--play", paramLabel = "LOG", description = "Play a log onto the simulated buses.")
    private @Nullable Path play;

    @Option(
            names = "--cpu",
            paramLabel = "N",
            description = "The CPU to pin to. Default: the last, isolated ones first.")
    private @Nullable Integer cpu;

    @Option(names = "--priority", paramLabel = "N", description = "SCHED_FIFO priority, or 0 for none. Default: 80.")
    private @Nullable Integer priority;

    @Option(
            names = "--strict",
            description = "Fail if the host refuses any tuning, a tick or a frame is lost, or a module makes garbage,"
                    + " blocks or is slow.")
    private boolean strict;

    RunCommand(Console console, StopRequests stop) {
        this.console = console;
        this.stop = stop;
    }

    @Override
    public Integer call() {
        if (!virtualTime) {
            boards.files().forEach(file -> LeftOutputs.lower(file, console::warn));
        }
        if (cpu != null && (cpu < 0 || cpu > 1023)) {
            throw new UsageException("--cpu must be from 0 to 1023, not " + cpu);
        }
        if (priority != null && (priority < 0 || priority > 98)) {
            throw new UsageException("--priority must be from 0 to 98, not " + priority);
        }
        OutputFiles.requireDistinct(Arrays.asList(inputs, play, log, json, html, record, values, mcap));
        if (watch ? virtualTime : listen != null) {
            throw new UsageException(
                    watch
                            ? "--watch needs real time; use --html or --mcap with --virtual-time"
                            : "--listen goes with --watch");
        }
        if (record != null && Files.isRegularFile(record) && !overwrite) {
            throw new UsageException(record + " exists; choose another name, or give --overwrite");
        }
        List<BoardConfig> configs = boards.read(console, true, sync.overrides(boards.count()));
        RunSettings settings = settings(configs);
        List<BoardOutline> outlines = BoardCheck.of(configs);
        return new Runner(console, stop, settings).run(outlines, script(configs, outlines));
    }

    private RunSettings settings(List<BoardConfig> configs) {
        boolean real = configs.stream().anyMatch(config -> !config.isSimulated());
        if (virtualTime && (real || serve != null)) {
            throw new UsageException("--virtual-time needs the simulator alone, with no real port and no --serve");
        }
        if (real && configs.size() > 1) {
            throw new UsageException(
                    "several boards run together only on the simulator; start one vcu for each real board");
        }
        if (record != null && (configs.size() > 1 || configs.getFirst().isPowerCycled())) {
            throw new UsageException("--record keeps one start of one board");
        }
        if ((serve != null || play != null)
                && configs.stream()
                        .flatMap(config -> config.buses.stream())
                        .noneMatch(bus -> bus.port().isSimulated())) {
            throw new UsageException("--serve and --play need a simulated bus, and there is none");
        }
        Duration standard = real || serve != null || watch ? RunSettings.FOREVER : Duration.ofSeconds(10);
        return new RunSettings(
                duration != null ? duration : standard,
                virtualTime,
                log,
                json,
                html,
                record,
                values,
                mcap,
                watch ? Objects.requireNonNullElse(listen, WatchServer.USUAL_ADDRESS) : null,
                play,
                serve,
                cpu,
                priority,
                strict);
    }

    /** The example drive is played only where nothing is real, so that it can never turn a motor. */
    private DriverScript script(List<BoardConfig> configs, List<BoardOutline> outlines) {
        boolean simulatedPedals = configs.stream()
                .anyMatch(config -> config.adc != null && config.adc.port().isSimulated());
        boolean real = configs.stream().anyMatch(config -> !config.isSimulated());
        if (inputs == null) {
            return simulatedPedals && !real && !watch
                    ? InputsFile.parse("drive.csv", Examples.read("drive.csv"), WireNames.NONE)
                    : DriverScript.AT_REST;
        }
        if (!simulatedPedals && configs.stream().noneMatch(config -> config.gpio.isSimulated())) {
            throw new UsageException(
                    "--inputs plays simulated inputs, and no board has an [adc] or a [gpio] on the port sim");
        }
        if (real) {
            console.warn("the inputs are played from " + inputs + ", and real devices will obey them");
        }
        DriverScript script = InputsFile.read(inputs, new WireNames(outlines));
        InputsFile.ignored(script, outlines).forEach(problem -> console.warn(inputs + ": " + problem));
        return script;
    }
}
