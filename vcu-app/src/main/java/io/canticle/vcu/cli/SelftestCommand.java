package io.canticle.vcu.cli;

import io.canticle.car.board.LeftOutputs;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.SyncConfig;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.support.UsageException;
import io.canticle.vcu.selftest.Selftest;
import io.canticle.vcu.support.Console;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code vcu selftest}. */
@Command(
        name = "selftest",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Checks a board's chips and wiring, with nothing sent and no output raised.",
        footerHeading = "%nExamples:%n",
        footer = {"  vcu selftest", "  vcu selftest car-pi.toml"})
final class SelftestCommand implements Callable<Integer> {
    private final Console console;

    @Mixin
    private final BoardOptions boards = new BoardOptions();

    SelftestCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        if (boards.count() > 1) {
            throw new UsageException("a self-test is of one board; give one configuration");
        }
        boards.files().forEach(file -> LeftOutputs.lower(file, console::warn));
        BoardConfig config =
                boards.read(console, false, SyncConfig.Overrides.NONE).getFirst();
        return Selftest.run(BoardCheck.of(config), console);
    }
}
