package io.canticle.car.board;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is found in a text. The guest's tests show the lines going low. */
class LeftOutputsTest {
    @Test
    void theExamplesOutputsAreFoundAndNoneOfItsInputs() {
        assertThat(LeftOutputs.find(Examples.read("car-pi.toml")))
                .contains(new LeftOutputs.Named("", List.of(27, 12, 16, 26, 5, 6)));
        assertThat(LeftOutputs.find(Examples.read("car.toml"))).isEmpty();
    }

    @Test
    void theyAreFoundInATextThatIsNotValid() {
        assertThat(LeftOutputs.find("""
                        [gpio
                        gpio = { "port"='gpiochip:/dev/gpiochip4' }\r
                        tick = "10 ms
                        # old_gpio = 3
                        modules.drive.enable_gpio=0x1A
                        gpios = [
                          5,  # was 7
                          +6,
                        """)).contains(new LeftOutputs.Named("/dev/gpiochip4", List.of(26, 5, 6)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "gpiochip" | "gpiochip0" | gpiochip0
            "gpiochip" | "/dev/gpiochip4" | /dev/gpiochip4
            "gpiochip" | gpiochip | ``
            "gpiochip" | "pi4j | ``
            enable_gpio = 26 | enable_gpio = "26" | ``
            enable_gpio = 26 | enable_gpio = 026 | ``
            enable_gpio = 26 | enable_gpio: 26 | ``
            enable_gpio = 26 | enable_gpio = 2_6 | ``
            port = "gpiochip" | name = "pi4j-car", port = "gpiochip:rp1" | rp1
            """)
    void aLikelyMistakeHidesNoOutput(String right, String wrong, String chip) {
        assertThat(LeftOutputs.find(Examples.read("car-pi.toml").replace(right, wrong)))
                .contains(new LeftOutputs.Named(chip, List.of(27, 12, 16, 26, 5, 6)));
    }

    @Test
    void theCommandSaysWhatItCouldNotDo(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Path file = Files.writeString(
                folder.resolve("car.toml"),
                Examples.read("car-pi.toml").replace("\"gpiochip\"", "'gpiochip:" + folder + "/car.dbc'"));
        assertThat(Vcu.run("lower-outputs", file).assertStatus(3).err()).contains("this is not a GPIO chip");
        assertThat(Vcu.run("lower-outputs", folder.resolve("none.toml"))
                        .assertStatus(2)
                        .err())
                .contains("no such file");
        Files.writeString(file, Examples.read("car.toml"));
        assertThat(Vcu.run("lower-outputs", file).assertStatus(0).out()).contains("has no real GPIO");
    }

    @Test
    void aRunWithAMistypedOptionStillTriesToLowerThem(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("car.toml"), "gpio.port = 'gpiochip:" + folder + "/car.toml'\nenable_gpio = 26\n");
        assertThat(Vcu.run("run", file, "--duraton", "5s").assertStatus(2).err())
                .contains("may still be high", "this is not a GPIO chip", "--duraton");
    }
}
