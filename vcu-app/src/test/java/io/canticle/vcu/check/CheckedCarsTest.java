package io.canticle.vcu.check;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code vcu check} on the example cars, with their own logs and with those of real devices. */
class CheckedCarsTest {
    @TempDir
    Path folder;

    private static Path example(String name) {
        return Path.of(System.getProperty("canticle.root", ".."), "vcu-app/examples", name + ".toml");
    }

    private Path logOf(String examples, String option, String file) {
        Path log = folder.resolve(file);
        Stream<Path> boards = Stream.of(examples.split(" ", -1)).map(CheckedCarsTest::example);
        Vcu.run(Stream.of(Stream.of("run"), boards, Stream.of("--virtual-time", "--duration", "7s", option, log))
                        .flatMap(words -> words)
                        .toArray())
                .assertStatus(0);
        return log;
    }

    private static String check(int status, Path config, Path log, String... options) {
        return Vcu.run(Stream.concat(Stream.of("check", config, "--log", log), Stream.of(options))
                        .toArray())
                .assertStatus(status)
                .out()
                .replaceAll(" +", " ");
    }

    private static void drop(Path log, String pattern) throws IOException {
        Files.writeString(log, Files.readString(log).replaceAll("(?m)^.*" + pattern + ".*\n", ""));
    }

    @ParameterizedTest
    @CsvSource({
        "car, --log, a.log",
        "car, --log, a.asc",
        "amk, --mcap, a.mcap",
        "amk, --log, a.log",
        "cascadia, --log, a.log",
        "cascadia, --record, a.rec",
        "front rear dash, --log, a.log"
    })
    void eachExampleAgreesWithItsOwnLog(String examples, String option, String file) {
        Path log = logOf(examples, option, file);
        for (String name : examples.split(" ", -1)) {
            assertThat(check(0, example(name), log)).contains("PASS").doesNotContain("Rate for the plan", "is the bus");
        }
    }

    @Test
    void aReplyMayBeAbsentButNotItsWholeDevice() throws IOException {
        Path log = logOf("cascadia", "--log", "a.log");
        drop(log, " 0C[12]#");
        assertThat(check(0, example("cascadia"), log)).contains("(0C2); the device sends that only when it is asked");
        drop(logOf("car", "--log", "a.log"), " 181#");
        assertThat(check(1, example("car"), log)).contains("FAIL inverter: the log has no speed");
    }

    @Test
    void repliesThatStopFail() throws IOException {
        Path log = logOf("car", "--log", "a.log");
        drop(log, "3\\.\\d+\\) motor 181#");
        assertThat(check(1, example("car"), log)).contains("driving is blocked with \"inverter: silent\"");
    }

    @Test
    void aStatusPeriodIsGivenAsItsKey() throws IOException {
        Path log = logOf("cascadia", "--log", "a.log");
        drop(log, "\\.\\d[1-9]\\d+\\) motor 0A[AB]#");
        assertThat(check(1, example("cascadia"), log)).contains("status_period = \"100 ms\" [modules.inverter]");
    }

    @Test
    void aRealOrionIsLittleEndian() {
        assertThat(check(1, example("cascadia"), Vcu.shared("devices/orion-ksu-6B1-6B3.log"), "--excuse", "motor"))
                .contains("the other byte order fits: as 0|16@1 in the DBC, it reads 144 to 167 A", "no Pack (6B0)");
    }

    @Test
    void anotherRealOrionPassesEveryCheckAndIsNotBelievable() {
        assertThat(check(1, example("cascadia"), Vcu.shared("devices/orion-wfr-6B0.log"), "--excuse", "motor"))
                .contains("104 ms 522 ms 300 ms length, checksum, ranges ok", "bms.charge reads 0.5 % throughout")
                .contains("high voltage reads as off", "as 32|16@1 in the DBC");
    }

    @ParameterizedTest
    @CsvSource({"driving, inverter.voltage 242.4 to 244.8 V", "power-up-faulted, inverter.errors 1"})
    void aRealCascadiaFailsOnlyOnTheFramesThatItsLoggerLost(String name, String value) {
        assertThat(check(
                        1,
                        example("cascadia"),
                        Vcu.shared("devices/cascadia-pm100-" + name + ".log"),
                        "--excuse",
                        "bms"))
                .contains(value, "ok motor 0AA", "the log lacks")
                .doesNotContain("wrong", "believable", "FAIL inverter: the log has no");
    }
}
