package io.canticle.car.board;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.ExampleCar;
import io.canticle.module.ModuleContext;
import io.canticle.module.Role;
import io.canticle.module.VehicleModule;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import org.junit.jupiter.api.Test;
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

    /** A team's own drive, whose state lasts too long to tune by. */
    public static final class OwnDrive implements VehicleModule {
        @Override
        public void init(ModuleContext context) {
            context.role(Role.DRIVE);
            context.publish("state", "", Duration.ofSeconds(2));
            context.publish("torque", "%", context.tick());
        }
    }

    @Test
    void aTeamsOwnDriveMustBeOffToo(@TempDir Path folder) throws IOException {
        ExampleCar car = new ExampleCar(folder, "cascadia")
                .with(
                        "\\[modules.inverter]",
                        "[modules.own]\nclass = '" + Matcher.quoteReplacement(OwnDrive.class.getName()) + "'\n$0");
        assertThat(Vcu.run("plan", car.file()).assertStatus(2).err()).contains("own.state may be 2 s old");
    }
}
