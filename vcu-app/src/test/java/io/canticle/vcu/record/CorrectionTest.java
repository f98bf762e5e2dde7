package io.canticle.vcu.record;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.module.ModuleContext;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Release 1.1.0 recorded {@code filter.toml} while the pedal was pressed and let go. It had no gate. */
class CorrectionTest {
    private static final Path BOARD = Path.of("src/test/resources/corrections/filter.toml");
    private static final String GATE = "since this was recorded: the gate";

    public static final class Filter implements VehicleModule {
        private double torque;

        @Override
        public void init(ModuleContext context) {
            context.critical();
            Value asked = context.read("drive.torque");
            Value state = context.read("drive.state");
            Value torqueOut = context.publish("torque", "%", context.tick());
            Value stateOut = context.publish("state", "", context.tick());
            context.bus().every(context.tick(), "filter", () -> {
                torque = (torque + asked.get()) / 2;
                torqueOut.set(torque);
                stateOut.set(state.get());
            });
        }
    }

    private static String replay(Path board) {
        return Vcu.run("replay", BOARD.resolveSibling("filter.rec"), "--config", board)
                .assertStatus(1)
                .out();
    }

    @Test
    void theGateIsNamedWhenItCutsWhatLagsThePedal() {
        assertThat(replay(BOARD)).contains(GATE);
    }

    @Test
    void itIsNotNamedForAnotherDifference(@TempDir Path folder) throws IOException {
        String unfiltered = Files.readString(BOARD).replace("drive = \"filter\"", "");
        assertThat(replay(Files.writeString(folder.resolve("other.toml"), unfiltered)))
                .doesNotContain(GATE);
    }
}
