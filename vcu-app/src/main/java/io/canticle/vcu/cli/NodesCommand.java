package io.canticle.vcu.cli;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.ports.PortSettings;
import io.canticle.car.support.UsageException;
import io.canticle.service.Request;
import io.canticle.vcu.nodes.Nodes;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import io.canticle.vcu.support.OutputFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu nodes}: reads the options, and hands over to {@link Nodes}. */
@Command(
        name = "nodes",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Lists the boards on a bus and their modules, or sends a module an instruction.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu nodes",
            "  vcu nodes --port socketcan:can0 --profile 3",
            "  vcu nodes --port slcan://127.0.0.1:2950 --address 3 --instruct 2:0"
        })
final class NodesCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(
            paramLabel = "CONFIG.toml",
            description = "With no --port: simulated boards to ask. Default: the three-board example.")
    private List<Path> files = new ArrayList<>();

    @Mixin
    private final PortOptions port = new PortOptions();

    @Option(names = "--address", paramLabel = "N", converter = Converters.Whole.class, description = "Only this board.")
    private int address = Request.ANY;

    @Option(
            names = "--endpoint",
            paramLabel = "N",
            converter = Converters.Whole.class,
            description = "Only this module of each board.")
    private int endpoint = Request.ANY;

    @Option(
            names = "--profile",
            paramLabel = "N",
            converter = Converters.Whole.class,
            description = "Only modules of this family.")
    private int profile = Request.ANY;

    @Option(
            names = "--type",
            paramLabel = "N",
            converter = Converters.Whole.class,
            description = "Only modules of this type.")
    private int type = Request.ANY;

    @Option(
            names = "--status",
            paramLabel = "N",
            converter = Converters.Whole.class,
            description = "Only modules with this status.")
    private int status = Request.ANY;

    @Option(
            names = "--instruct",
            paramLabel = "CODE[:ARGUMENT]",
            description = "Send an instruction to the board of --address.")
    private @Nullable String instruction;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            converter = Converters.Time.class,
            description = "How long to listen. Default: 500ms.")
    private Duration timeout = Duration.ofMillis(500);

    @Option(names = "--json", paramLabel = "FILE", description = "Write the replies as JSON too.")
    private @Nullable Path json;

    NodesCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        Request request = request();
        PortSettings settings = port.settings();
        OutputFiles.prepare(files, json);
        Nodes nodes = new Nodes(console, request, timeout);
        if (port.name().isSimulated()) {
            Stream<ConfigText> texts = files.isEmpty()
                    ? Stream.of("front.toml", "rear.toml", "dash.toml").map(Examples::configuration)
                    : files.stream().map(ConfigText::read);
            nodes.askSimulated(texts.map(text -> new BoardConfig(text, true)).toList());
        } else if (files.isEmpty()) {
            nodes.ask(port.name(), settings);
        } else {
            throw new UsageException("give configurations to simulate, or a --port, not both");
        }
        return nodes.report(json);
    }

    private Request request() {
        Matcher parts = Pattern.compile("(\\d{1,3})(?::(\\d{1,3}))?").matcher(instruction == null ? "0" : instruction);
        if (!parts.matches() || (instruction != null && status != Request.ANY)) {
            throw new UsageException("bad request: --instruct takes CODE or CODE:ARGUMENT, and no --status");
        }
        try {
            return new Request(
                    instruction != null,
                    address,
                    endpoint,
                    profile,
                    type,
                    instruction == null ? status : Integer.parseInt(parts.group(1)),
                    parts.group(2) == null ? 0 : Integer.parseInt(parts.group(2)));
        } catch (IllegalArgumentException e) {
            throw new UsageException("bad request: " + e.getMessage());
        }
    }
}
