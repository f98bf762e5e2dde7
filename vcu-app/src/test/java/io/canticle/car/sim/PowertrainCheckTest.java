package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PowertrainCheckTest {
    private static final String SECOND = "[modules.left]~kind = 'cascadia'~bus = 'motor'~max_torque = '90 Nm'~";

    @TempDir
    Path folder;

    /** In the edits, "~" ends a line. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "[modules.bms] | " + SECOND + "base_id = 0x200~[modules.bms] | 2 | give the full_torque of all",
                "[modules.drive] | full_torque = '320 Nm'~" + SECOND
                        + "base_id = 0x200~[modules.drive] | 2 | the battery's",
                "[modules.limiter] | " + SECOND + "base_id = 0xC0~[modules.limiter] | 2 | keep this 0x30 or more",
                "[modules.limiter] | " + SECOND
                        + "base_id = 0xA3~[modules.limiter] | 2 | 0x30 or more from that of left",
                "[modules.drive] | full_torque = '130 Nm'~[modules.drive] | 2 | the motors give 230 Nm",
                "\"limiter.torque\"] | ] | 0 | limiter.torque is not listed",
                "\"limiter.regeneration\" | `` | 0 | limiter.regeneration is not listed",
                "to = \"58 C\" | to = '45 C' | 2 | swap from and to"
            })
    void aMistakeBetweenModulesIsNamed(String before, String after, int status, String cause) throws IOException {
        Vcu.run("new", folder, "--inverter", "cascadia", "--bms", "orion").assertStatus(0);
        Path car = folder.resolve("car.toml");
        Files.writeString(car, Files.readString(car).replace(before, after.replace('~', '\n')));
        assertThat(Vcu.run("run", car, "--virtual-time", "--duration", "1s")
                        .assertStatus(status)
                        .err())
                .containsPattern("car\\.toml:\\d+: .*" + cause);
    }

    @Test
    void aBmsWhoseSignalsAreOnSeveralPagesDrives() throws IOException {
        Vcu.run("new", folder, "--inverter", "amk", "--bms", "kclear").assertStatus(0);
        Files.writeString(folder.resolve("pages.dbc"), """
                BO_ 4 Pages: 2 Bms
                 SG_ Page M : 0|8@1+ (1,0) [0|0] "" Us
                 SG_ Closed m0 : 8|1@1+ (1,0) [0|1] "" Us
                 SG_ Error m1 : 8|8@1+ (1,0) [0|0] "" Us
                """);
        Path car = folder.resolve("car.toml");
        Files.writeString(car, Files.readString(car).replaceFirst("(?s)kind = .kclear.*?\n\n", """
                kind = "bms"
                bus = "battery"
                dbc = "pages.dbc"
                high_voltage = { signal = "Closed" }
                fault = { signal = "Error" }
                request_gpio = 27
                """));
        assertThat(Vcu.run("run", car, "--virtual-time", "--inputs", folder.resolve("drive.csv"))
                        .assertStatus(0)
                        .err())
                .contains("drive: drive")
                .doesNotContain("FAULT");
    }

    @Test
    void regenerationThatEscapesTheTemperatureLimitsIsNamed() throws IOException {
        Vcu.run("new", folder, "--inverter", "cascadia", "--bms", "orion").assertStatus(0);
        Path car = folder.resolve("car.toml");
        Files.writeString(
                car,
                Files.readString(car)
                        .replaceAll("(charge_limit = \"bms.c|regeneration_limits).*", "")
                        .replace("brake_channel", "regeneration = '50 %'\nbrake_channel"));
        assertThat(Vcu.run("plan", car).assertStatus(0).err()).contains("limiter.regeneration is not listed");
    }
}
