package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive on Debian's Java for ARM64, on an emulated Cortex-A72, against the same archive on this machine. */
@Tag("full")
class Arm64IT {
    @TempDir
    static Path folder;

    private static Path armJava;

    @BeforeAll
    static void driveHere() throws Exception {
        Path root = Arm64.unpacked("root");
        Path home = root.resolve(Arm64.JAVA_HOME);
        armJava = folder.resolve("java");
        Path java = Files.createDirectories(armJava.resolve("bin")).resolve("java");
        Files.copy(home.resolve("release"), armJava.resolve("release"));
        Files.writeString(
                java,
                "#!/bin/sh\nulimit -c 0\nexec '%s' -cpu cortex-a72 -L '%s' '%s/bin/java' \"$@\"\n"
                        .formatted(Peers.program("qemu-aarch64", "qemu-user"), root, home));
        Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
        drive(Path.of(System.getProperty("java.home")), "here");
    }

    /** The example's drive: the start, full torque, and braking. */
    private static String drive(Path java, String name) throws Exception {
        return vcu(
                java,
                "run",
                "--virtual-time",
                "--duration",
                "9s",
                "--log",
                name + ".log",
                "--values",
                name + ".csv",
                "--record",
                name + ".rec");
    }

    /** Both streams. They begin with the JVM's properties. */
    private static String vcu(Path java, Object... arguments) throws Exception {
        // Under emulation, the optimizing compiler costs more time than it gains.
        Map<String, String> environment = Map.of(
                "JAVA25_HOME",
                java.toString(),
                "CANTICLE_JAVA_OPTS",
                "-XshowSettings:properties -XX:TieredStopAtLevel=1");
        List<Object> command = Stream.concat(Stream.of(Arm64.ARCHIVE.resolve("bin/vcu")), Stream.of(arguments))
                .toList();
        try (Program program = new Program(folder, environment, command)) {
            return program.finish(0).err() + program.out();
        }
    }

    @Test
    void theLogTheValuesAndTheRecordingHaveTheSameBytes() throws Exception {
        assertThat(drive(armJava, "arm")).contains("os.arch = aarch64");
        assertThat(Files.readString(folder.resolve("here.log"))).as("torque").containsPattern(" 201#90(?!0000)");
        for (String ending : List.of(".log", ".csv", ".rec")) {
            assertThat(Files.mismatch(folder.resolve("arm" + ending), folder.resolve("here" + ending)))
                    .as("the first byte that differs in " + ending)
                    .isEqualTo(-1);
        }
    }

    @Test
    void aRecordingFromThisMachineReplays() throws Exception {
        assertThat(vcu(armJava, "replay", "here.rec"))
                .contains("os.arch = aarch64")
                .containsIgnoringCase("identical");
    }
}
