package io.canticle.vcu.selftest;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.CarRun;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelftestTest {
    @TempDir
    Path folder;

    private Path car(String text, String... faults) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        return Files.writeString(
                folder.resolve("car.toml"),
                text
                        + Stream.of(faults)
                                .map(fault -> CarRun.toToml("at=0 s," + fault))
                                .collect(Collectors.joining()));
    }

    private String failures(String... faults) throws IOException {
        String out = Vcu.run("selftest", car(Examples.read("car.toml"), faults))
                .assertStatus(1)
                .out();
        return out.lines()
                .filter(line -> line.startsWith("FAIL") || line.contains("-> "))
                .map(line -> line.strip().replaceAll(" {2,}", " | "))
                .collect(Collectors.joining("\n"));
    }

    @Test
    void theExampleCarPassesWithNoNote() {
        assertThat(Vcu.run("selftest").assertStatus(0).out())
                .contains("every figure is simulated", "runs at 16.0 MHz", "on GPIO 25, as configured")
                .doesNotContain("note", "FAIL")
                .containsPattern("\nPASSED: 23 checks[^\n]*\n$");
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 12, 20})
    void itNamesAWrongCrystal(int megahertz) throws IOException {
        assertThat(failures("kind=wrong-crystal,target=bms,crystal=" + megahertz + " MHz"))
                .contains(
                        "bms: crystal | wrong crystal: it runs at " + megahertz + ".0 MHz, and 16.0 MHz is configured",
                        "-> set crystal = \"" + megahertz + " MHz\"")
                .endsWith("FAILED: 1 of 23 checks (bms: crystal)");
    }

    @Test
    void aCrystalThatIsOnlyALittleOffFailsToo() throws IOException {
        assertThat(failures("kind=wrong-crystal,target=bms,crystal=16.384 MHz"))
                .contains("runs at 16.4 MHz", "off its can");
    }

    @Test
    void itNamesSwappedIntLines() throws IOException {
        assertThat(failures("kind=int-miswired,target=motor,gpio=25", "kind=int-miswired,target=bms,gpio=12"))
                .contains(
                        "motor: INT | it is on GPIO 25, which is configured as the INT line of bms",
                        "-> set int_gpio = 12 under [buses.bms]")
                .endsWith("(motor: INT; bms: INT)");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            23 | which is configured as drive.enable_gpio | drive.enable_gpio; motor: INT
            4 | GPIO 12 stays high | motor: INT
            """)
    void itNamesAnIntPinThatGoesElsewhere(int line, String said, String failed) throws IOException {
        assertThat(failures("kind=int-miswired,target=motor,gpio=" + line))
                .contains(said)
                .endsWith("(" + failed + ")");
    }

    @Test
    void itFindsAnIntLineThatTheConfigurationLeavesOut() throws IOException {
        Path file = car(Examples.read("car.toml").replace("int_gpio = 25", ""), "kind=int-miswired,target=bms,gpio=25");
        assertThat(Vcu.run("selftest", file).assertStatus(0).out()).contains("-> set int_gpio = 25 under [buses.bms]");
    }

    @Test
    void itNamesAMissingChipAndGoesOn() throws IOException {
        assertThat(failures("kind=spi-lost,target=datalogger", "kind=adc-lost"))
                .contains("no working MCP2515 on sim: every byte reads FF", "no converter answers")
                .endsWith("(datalogger: chip; converter)");
    }

    @Test
    void itNamesASensorOutsideItsCalibration() throws IOException {
        assertThat(failures("kind=sensor,channel=1,reading=1023"))
                .contains("reads 1023 of 1023", "-35 % of its travel")
                .endsWith("(pedals.accelerator2_channel; pedals: accelerator)");
        assertThat(failures("kind=sensor,channel=0,reading=450")).contains("its sensors are 100 points apart");
    }

    @Test
    void devicesThatDoNotExistAreEachNamed() throws IOException {
        String text = Examples.read("car-pi.toml")
                .replace("/dev/", folder + "/")
                .replace("\"gpiochip\"", "\"gpiochip:" + folder + "/gpiochip0\"");
        assertThat(Vcu.run("selftest", car(text)).assertStatus(1).out())
                .contains("spidev0.1: no such device", "gpiochip0: no such device", "datalogger: chip", "converter");
    }

    @Test
    void theSettingsThatItPrintsAreTheCostsAndThePlanUsesThem() throws IOException {
        String costs = "spi_call = \"60 us\"\nspi_byte = \"1.25 us\"\nspi_reselect = \"3 us\"\n";
        String text = Examples.read("car.toml");
        assertThat(Vcu.run("selftest", car(text.replace("[buses.bms]\n", "[buses.bms]\n" + costs)))
                        .out())
                .contains("[buses.bms]\n" + costs, "[adc]\nreading_time = \"42 us\"\n");
        Vcu.run("plan", car(text)).assertStatus(0);
        Vcu.run("plan", car(text.replace("[buses.bms]\n", "[buses.bms]\nspi_call = '2 ms'\n")))
                .assertStatus(1);
        Vcu.run("plan", car(text.replace("[adc]\n", "[adc]\nreading_time = '4 ms'\n")))
                .assertStatus(1);
    }

    @Test
    void inARunAMiswiredIntLineIsReportedAndTheCarStillDrives() {
        CarRun car =
                new CarRun(CarRun.START + "5,50,50,0,0\n", "at=0 s,kind=int-miswired,target=motor,gpio=4").runUntil(6);
        assertThat(car.events).anyMatch(event -> event.startsWith("motor: GPIO 12 does not follow the chip's INT pin"));
        assertThat(car.torques(5.5, 6)).allMatch(torque -> torque > 0);
    }

    @Test
    void inARunALostConverterIsNoReadingAndTakesTheTorque() {
        CarRun car = new CarRun(CarRun.START + "5,50,50,0,0\n", "at=6 s,kind=adc-lost").runUntil(7);
        assertThat(car.torques(5.5, 6)).allMatch(torque -> torque > 0);
        assertThat(car.torques(6.11, 7)).containsOnly(0);
    }

    @Test
    void anAdapterThatIsMissingFailsThoughItsBusIsNotCritical() throws IOException {
        Path file = car("version = 2\nbuses.a = { port = 'slcan:" + folder + "/tty', critical = false }\n");
        assertThat(Vcu.run("selftest", file).assertStatus(1).out()).contains("FAIL  a: adapter", folder + "/tty");
    }

    @Test
    void anAdapterThatWasNotTestedIsNoPassedCheck() throws IOException {
        Vcu.run("selftest", car("version = 2\nbuses.a.port = 'slcan:" + folder + "'\n"))
                .assertStatus(1);
        assertThat(Vcu.run("selftest", car("version = 2\nbuses.a.port = 'slcan:/dev/null'\n"))
                        .out())
                .contains("NOTHING TESTED")
                .doesNotContain("PASSED");
    }

    @ParameterizedTest
    @CsvSource({"2 %, 92, 1", "10 %, 78, 0", "10 %, 40, 1"})
    void aPedalFailsExactlyIfTheCarWouldRefuseIt(String margin, int reading, int status) throws IOException {
        Path file = car(
                Examples.read("car.toml")
                        .replace("kind = \"pedals\"", "kind = 'pedals'\nrange_margin = '" + margin + "'"),
                "kind=sensor,channel=2,reading=" + reading);
        Vcu.run("selftest", file).assertStatus(status);
        assertThat(Vcu.run("run", file, "--virtual-time", "--duration", "1s")
                        .err()
                        .contains("FAULT pedals"))
                .isEqualTo(status == 1);
    }
}
