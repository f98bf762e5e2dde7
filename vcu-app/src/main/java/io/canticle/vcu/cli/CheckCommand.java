package io.canticle.vcu.cli;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.text.InputException;
import io.canticle.vcu.check.LogCheck;
import io.canticle.vcu.decode.Logs;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.StopRequests;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu check}: reads the options, and hands over to {@link LogCheck}. */
@Command(
        name = "check",
        sortOptions = false,
        description = "Says whether a log of your car's traffic agrees with a configuration. It sends nothing.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu check car.toml --log drive.log",
            "  vcu check car.toml --log motor.asc --bus motor=can1 --excuse battery",
            "  candump -L any | vcu check car.toml --log -"
        })
final class CheckCommand implements Callable<Integer> {
    private final Console console;
    private final StopRequests stop;

    @Parameters(paramLabel = "CONFIG.toml", description = "The board. No device of it is opened.")
    private Path file = Path.of("");

    @Option(
            names = "--log",
            paramLabel = "LOG",
            description = "Any log that decode reads. Default, or -: standard input, until it ends or Ctrl-C.")
    private Path log = Path.of("-");

    @Option(
            names = "--bus",
            paramLabel = "BUS=INTERFACE",
            description = "The log's interface for a bus. Default: the one of its name, or else with its ids.")
    private Map<String, String> interfaces = new LinkedHashMap<>();

    @Option(
            names = "--excuse",
            paramLabel = "NAME",
            description = "Let the messages of this bus, module, name or id be absent or late.")
    private List<String> excused = new ArrayList<>();

    CheckCommand(Console console, StopRequests stop) {
        this.console = console;
        this.stop = stop;
    }

    @Override
    public Integer call() {
        BoardConfig config = new BoardConfig(ConfigText.read(file), true);
        BoardCheck.of(config);
        config.source.warnings().forEach(console::warn);
        boolean standard = log.toString().equals("-");
        String name = standard ? "standard input" : log.toString();
        try (LogCheck check = new LogCheck(config, interfaces, console);
                InputStream in = standard ? System.in : Files.newInputStream(log)) {
            excused.forEach(check::excuse);
            if (standard && console.terminal()) {
                console.note("reading standard input; the report follows at its end, or on Ctrl-C");
            }
            FrameSource frames = Logs.open(name, in, console::warn);
            // Ctrl-C also ends the program that feeds a pipe, so the read that is under way returns.
            return check.run(name, frames, stop.untilAsked());
        } catch (IOException e) {
            throw new InputException(log, e);
        }
    }
}
