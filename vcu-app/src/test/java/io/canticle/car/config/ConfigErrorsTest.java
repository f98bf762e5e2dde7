package io.canticle.car.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.sim.BoardCheck;
import io.canticle.car.testing.CarRun;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigErrorsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            tick = "10 ms" | tik = "10 ms" | board.tik: unknown key; did you mean "tick"?
            tick = "10 ms" | tick = "10 V" | board.tick: "10 V" is not a time
            tick = "10 ms" | tick = 10 | board.tick: "10" is not a time
            tick = "10 ms" | tick = "5 s" | "5 s" is out of range; it must be from 100 us to 1 s
            tick = "10 ms" | tick = "10 ms | this is not valid TOML
            version = 2 | version = 3 | this program reads versions 1 to 2, not 3
            [gpio] | [gpoi] | unknown table or key "gpoi"; did you mean "gpio"?
            max_voltage = "400 V" | max_voltage = "400 A" | "400 A" is not in V
            max_voltage = "400 V" | max_votlage = "400 V" | unknown key; did you mean "max_voltage"?
            kind = "bamocar" | kind = "bamocat" | did you mean "bamocar"?
            brake_channel = 2 | brake_channel = 8 | the board has the channels 0 to 7
            brake_channel = 2 | brake_channel = 2.5 | this must be a whole number
            brake_counts = [120, 820] | brake_counts = [20, 820] | a broken wire would pass for a pedal
            enable_gpio = 23 | enable_gpio = 22 | GPIO 22 is already used by drive
            dbc = "car.dbc" | dbc = "none.dbc" | none.dbc: no such file
            "drive.state", | "drive.stat", | did you mean "drive.state"?
            """)
    void aMistakeIsAnErrorWithItsLine(String right, String wrong, String message) throws IOException {
        String text = Examples.read("car.toml");
        long line = text.substring(0, text.indexOf(right) + 1).lines().count();
        assertThat(run(text.replace(right, wrong)).assertStatus(2).err()).contains("car.toml:" + line + ": ", message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            spin = "250 us" | tasks_per_bus = 3 | does not fit in the table of bus motor; raise tasks_per_bus to 4
            status_id = 0x620 | status_id = 0x600 | id 0x600 on bus datalogger is already sent by cooling
            port = "sim" | port = "spidev:/dev/spidev0.0" | a real MCP2515 needs its crystal stated
            kind = "relays" | jar = "none.jar" | there is no file
            [modules.bms] | [modules.battery] | no module publishes the value "bms.high_voltage"
            """)
    void aBoardThatCannotWorkDoesNotStart(String right, String wrong, String message) throws IOException {
        assertThat(run(Examples.read("car.toml").replace(right, wrong))
                        .assertStatus(2)
                        .err())
                .containsPattern("car.toml:\\d+: ")
                .contains(message);
    }

    private Vcu run(String config) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        return Vcu.run(
                "run", Files.writeString(folder.resolve("car.toml"), config), "--virtual-time", "--duration", "1s");
    }

    @ParameterizedTest
    @ValueSource(strings = {"car.toml", "car-pi.toml", "bench.toml"})
    void everyExampleSetsUp(String name) {
        assertThat(BoardCheck.of(new BoardConfig(Examples.configuration(name), false))
                        .workload()
                        .frames())
                .isNotEmpty();
    }

    @Test
    void theCarOnThePiDiffersOnlyInItsPortsPinsSpinTuningAndSecondPress() {
        UnaryOperator<String> rest = name ->
                Examples.read(name).replaceAll("(?m)^(#|port|crystal|spin|tuning|second_press|\\w*gpios? =).*\n", "");
        assertThat(Examples.read("car-pi.toml")).doesNotContain("second_press");
        assertThat(rest.apply("car-pi.toml")).isEqualTo(rest.apply("car.toml"));
    }

    @Test
    void faultsAreRefusedWhereAnythingIsReal() {
        ConfigText text = ConfigText.generated(
                "x.toml", Examples.read("car-pi.toml") + CarRun.toToml("at=1 s,for=1 s,kind=stall"));
        assertThatThrownBy(() -> new BoardConfig(text, false)).hasMessageContaining("only where every port is sim");
    }
}
