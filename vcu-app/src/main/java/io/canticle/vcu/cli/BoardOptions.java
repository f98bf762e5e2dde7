package io.canticle.vcu.cli;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.config.DbcConfig;
import io.canticle.car.config.SyncConfig;
import io.canticle.car.support.UsageException;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Which boards a command is about: configurations, a DBC, or the example car. */
final class BoardOptions {
    enum Switch {
        ON,
        OFF
    }

    @Parameters(
            paramLabel = "CONFIG.toml",
            description = "One board each; selftest takes one. Default: the example car on the simulator.")
    private List<Path> files = new ArrayList<>();

    @Option(
            names = "--dbc",
            paramLabel = "FILE",
            description = "In place of a configuration: this file's cyclic messages.")
    private @Nullable Path dbc;

    @Option(names = "--node", paramLabel = "NAME", description = "With --dbc: only this node's messages.")
    private @Nullable String node;

    @Option(
            names = "--cycle",
            paramLabel = "MESSAGE=TIME",
            description = "With --dbc: a cycle time in place of the file's; * is every message.")
    private List<String> cycles = new ArrayList<>();

    @Option(
            names = "--set",
            paramLabel = "MESSAGE.SIGNAL=VALUE",
            description = "With --dbc: a number or a label in place of the start value.")
    private List<String> values = new ArrayList<>();

    @Option(
            names = "--counter",
            paramLabel = "MESSAGE.SIGNAL",
            description = "With --dbc: a signal that counts up with each frame.")
    private List<String> counters = new ArrayList<>();

    @Option(
            names = "--slots",
            paramLabel = "on|off",
            description = "Whether cyclic frames start at fixed instants. Default: on, but off in a version 1 file.")
    private @Nullable Switch slots;

    @Mixin
    private final PortOptions port = new PortOptions();

    /** The configurations that were named. */
    List<Path> files() {
        return files;
    }

    /** How many boards there are. */
    int count() {
        return Math.max(files.size(), 1);
    }

    List<BoardConfig> read(Console console, boolean toRun, SyncConfig.Overrides overrides) {
        List<BoardConfig> configs = readAsWritten(console, toRun, overrides);
        if (slots != null) {
            configs.forEach(config -> config.slots = slots == Switch.ON);
        }
        return configs;
    }

    private List<BoardConfig> readAsWritten(Console console, boolean toRun, SyncConfig.Overrides overrides) {
        if (dbc != null) {
            if (!files.isEmpty()) {
                throw new UsageException("give configurations or --dbc, not both");
            }
            DbcConfig.PortChoice choice = new DbcConfig.PortChoice(port.name(), port.settings(), port.hasBitrate());
            Map<String, List<String>> changes = Map.of("cycle", cycles, "set", values, "counter", counters);
            return List.of(
                    DbcConfig.of(new DbcConfig.Choice(dbc, node, changes), choice, overrides, toRun, console::warn));
        }
        if (cycles.size() + values.size() + counters.size() > 0) {
            throw new UsageException(
                    "--cycle, --set and --counter go with --dbc; in a configuration, use a signals module");
        }
        if (node != null || port.isGiven()) {
            throw new UsageException(
                    "--node, --port and the port's options go with --dbc; a configuration names its own ports");
        }
        for (Path file : files) {
            if (file.toString().toLowerCase(Locale.ROOT).endsWith(".dbc")) {
                throw new UsageException(file + " is a DBC; write --dbc before it");
            }
        }
        List<ConfigText> texts = files.isEmpty()
                ? List.of(Examples.configuration("car.toml"))
                : files.stream().map(ConfigText::read).toList();
        return texts.stream()
                .map(text -> new BoardConfig(text, true, overrides))
                .toList();
    }
}
