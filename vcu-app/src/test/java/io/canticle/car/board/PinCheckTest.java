package io.canticle.car.board;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.sim.BoardCheck;
import io.canticle.module.LineUse;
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

/** Through {@code vcu plan}, on a machine that has none of the devices. */
class PinCheckTest {
    @TempDir
    Path folder;

    private Vcu plan(String config) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        return Vcu.run("plan", Files.writeString(folder.resolve("car.toml"), config));
    }

    @Test
    void theExampleKeepsItsOutputsOffTheHatsPinsAndThoseThatAPiPullsUp() throws IOException {
        assertThat(plan(Examples.read("car-pi.toml")).assertStatus(0).err()).isEmpty();
        BoardOutline car = BoardCheck.of(new BoardConfig(Examples.configuration("car-pi.toml"), false));
        assertThat(car.lines())
                .filteredOn(use -> use.kind() == LineUse.Kind.OUTPUT)
                .noneMatch(use -> List.of(13, 22, 23, 24, 25).contains(use.number()))
                .filteredOn(use -> !use.module().equals("cooling"))
                .hasSize(4)
                .allMatch(use -> use.number() > 8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            enable_gpio = 26 | enable_gpio = 23 | GPIO 23 is already used by the INT pin of bus motor
            int_gpio = 25 | int_gpio = 23 | GPIO 23 is already used by the INT pin of bus motor
            heartbeat_gpio = 27 | heartbeat_gpio = 13 | GPIO 13 is already used by the INT pin of bus datalogger
            enable_gpio = 26 | enable_gpio = 27 | GPIO 27 is already used by the heartbeat
            enable_gpio = 26 | enable_gpio = 10 | GPIO 10 belongs to SPI0, which bus motor is on
            button_gpio = 4 | button_gpio = 8 | GPIO 8 belongs to SPI0
            gpios = [5, 6] | gpios = [5, 21] | GPIO 21 belongs to SPI1, which bus datalogger is on
            int_gpio = 13 | int_gpio = 17 | GPIO 17 belongs to SPI1, which the converter is on
            heartbeat_gpio = 27 | heartbeat_gpio = 18 | GPIO 18 belongs to SPI1
            port = "spidev:/dev/spidev1.1" | port = "pi4j:0.1" | this chip select is already used by bus bms
            port = "gpiochip" | port = "gpiochp" | did you mean "gpiochip"?
            """)
    void aPinThatCannotWorkIsAnErrorWithItsLineInEveryVersion(String right, String wrong, String message)
            throws IOException {
        for (int version = 1; version <= 2; version++) {
            String text = Examples.read("car-pi.toml").replace("version = 2", "version = " + version);
            long line = text.substring(0, text.indexOf(right) + 1).lines().count();
            assertThat(plan(text.replace(right, wrong)).assertStatus(2).err())
                    .contains("car.toml:" + line + ": ", message);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1 | spidev:/dev/spidev0.0 | 7 | `` | 0 | version 2 refuses this
            2 | spidev:/dev/spidev0.0 | 7 | `` | 2 | belongs to SPI0
            2 | spidev:/dev/spidev0.0 | 9 | gpio = { port = "gpiochip:gpio3", check_spi_pins = false } | 0 | ``
            2 | spidev:/dev/spidev0.0 | 19 | `` | 0 | ``
            2 | spidev:/dev/spidev1.0 | 17 | `` | 0 | ``
            2 | spidev:/dev/spidev4.0 | 9 | `` | 0 | ``
            2 | socketcan:can0 | 9 | `` | 0 | ``
            2 | sim | 9 | `` | 0 | ``
            """)
    void onlyTheBusesAndChipSelectsInUseCount(int version, String port, int line, String more, int status, String said)
            throws IOException {
        String err = plan("version = %d%n%s%n[buses.a]%nport = '%s'%ncrystal = '16 MHz'%nint_gpio = %d%n"
                        .formatted(version, more, port, line))
                .assertStatus(status)
                .err();
        assertThat(err).contains(said).matches(text -> text.isEmpty() == said.isEmpty());
    }

    @Test
    void enableIsRefusedOnAPinThatAPiPullsUp() throws IOException {
        assertThat(plan(Examples.read("car-pi.toml").replace("enable_gpio = 26", "enable_gpio = 3"))
                        .assertStatus(2)
                        .err())
                .contains("enable_gpio: a Raspberry Pi pulls GPIO 0 to 8 up");
    }

    @Test
    void aSimulatedBoardOfVersion1WithAPinUsedTwiceStillRuns() throws IOException {
        String text = Examples.read("car.toml").replace("int_gpio = 12", "int_gpio = 23");
        plan(text).assertStatus(2);
        assertThat(plan(text.replace("version = 2", "version = 1"))
                        .assertStatus(0)
                        .err())
                .contains("GPIO 23 is already used by the INT pin of bus motor; version 2 refuses this");
    }

    @Test
    void anOutputOnAHatsIntPinGetsAWarningUnlessEveryChipsIntIsKnown() throws IOException {
        String text = Examples.read("car-pi.toml").replace("enable_gpio = 26", "enable_gpio = 24");
        assertThat(plan(text).assertStatus(0).err()).isEmpty();
        assertThat(plan(text.replace("int_gpio = 25", "")).assertStatus(0).err())
                .contains("enable_gpio: common CAN HATs drive GPIO 24 high")
                .doesNotContain("version = 1");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            23 | 2 | GPIO 23 is already used by the INT pin of bus motor
            14 | 0 | drives GPIO 14 high from boot
            37 | 0 | give the GPIO's number, not the pin's place
            """)
    void enableIsKeptOffPinsThatTheKernelDrivesOrTheHeaderLacks(int line, int status, String message)
            throws IOException {
        String text = Examples.read("car-pi.toml")
                .replace("spidev:/dev/spidev0.0", "socketcan:can0")
                .replace("enable_gpio = 26", "enable_gpio = " + line);
        assertThat(plan(text).assertStatus(status).err()).contains(message);
    }
}
