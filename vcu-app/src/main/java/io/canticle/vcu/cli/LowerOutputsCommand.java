package io.canticle.vcu.cli;

import io.canticle.can.PortException;
import io.canticle.car.board.LeftOutputs;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.ports.GpioChips;
import io.canticle.car.sim.BoardCheck;
import io.canticle.driver.gpio.GpioChip;
import io.canticle.module.LineUse;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code vcu lower-outputs}. */
@Command(
        name = "lower-outputs",
        description = "Drives a board's GPIO outputs low, as the service does after any exit.",
        footerHeading = "%nExamples:%n",
        footer = "  vcu lower-outputs /etc/canticle/vcu.toml")
final class LowerOutputsCommand implements Callable<Integer> {
    private final Console console;

    @Parameters(
            paramLabel = "CONFIG.toml",
            description = "Outputs that are still driven go low even if it has a mistake.")
    private Path file = Path.of("");

    LowerOutputsCommand(Console console) {
        this.console = console;
    }

    /** The quick search of the text comes first. Setting the modules up then finds outputs under any other key. */
    @Override
    public Integer call() {
        LeftOutputs.lower(file, console::warn);
        BoardConfig config = new BoardConfig(ConfigText.read(file), true);
        if (!config.gpio.isReal()) {
            console.print(file + " has no real GPIO");
            return Exit.DONE;
        }
        List<LineUse> outputs = BoardCheck.of(config).lines().stream()
                .filter(use -> use.kind() == LineUse.Kind.OUTPUT)
                .toList();
        int status = Exit.DONE;
        try (GpioChip chip = GpioChips.open(config.gpio.chip())) {
            for (LineUse use : outputs) {
                try {
                    chip.output(use.number()).set(false);
                    console.print("GPIO " + use.number() + " is low: " + use.module() + "." + use.key());
                } catch (PortException e) {
                    console.error(String.valueOf(e.getMessage()));
                    status = Exit.HOST;
                }
            }
        }
        return status;
    }
}
