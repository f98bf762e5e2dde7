package io.canticle.vcu.cli;

import io.canticle.car.config.ConfigText;
import io.canticle.vcu.record.Replay;
import io.canticle.vcu.support.Console;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code vcu replay}. */
@Command(
        name = "replay",
        description =
                "Runs the modules on a recording's inputs, and checks that they send the same bytes on the same ticks.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  vcu run --record drive.rec",
            "  vcu replay drive.rec",
            "  vcu replay drive.rec --config new-map.toml --log new.log"
        })
final class ReplayCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(paramLabel = "FILE", description = "From vcu run --record.")
    private Path file = Path.of("");

    @Option(names = "--config", paramLabel = "CONFIG.toml", description = "In place of the recorded configuration.")
    private @Nullable Path config;

    @Option(
            names = "--log",
            paramLabel = "FILE",
            description = "Write what the modules send, stamped with their ticks.")
    private @Nullable Path log;

    ReplayCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        return new Replay(console).run(file, config == null ? null : ConfigText.read(config), log);
    }
}
