package io.canticle.car.board;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TunerTest {
    @ParameterizedTest
    @CsvSource({"500 ms, 0", "501 ms, 2"})
    void aDriveStateThatMayBeOldIsRefused(String timeout, int status, @TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Path front = Files.writeString(
                folder.resolve("front.toml"),
                Examples.read("front.toml").replace("[board]", "[board]\ntuning = true\ndrive_state = 'far.state'")
                        + "[modules.far]\nkind = 'signals'\nbus = 'vehicle'\ndbc = 'far.dbc'\n"
                        + "receive = [{ message = 'Far', timeout = '" + timeout + "', signals.state = 'State' }]\n");
        Files.writeString(folder.resolve("far.dbc"), "BO_ 5 Far: 1 A\n SG_ State : 0|8@1+ (1,0)\n");
        Vcu plan = Vcu.run("plan", front).assertStatus(status);
        assertThat(plan.err().contains("far.state may be 501 ms old")).isEqualTo(status == 2);
    }
}
