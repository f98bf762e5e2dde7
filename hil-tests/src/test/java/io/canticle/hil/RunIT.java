package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built program in real time. Nothing here depends on how fast the machine is. */
class RunIT {
    private static final Path EXAMPLE = Program.EXAMPLE;

    @TempDir
    Path folder;

    private JsonObject report() throws IOException {
        return Program.json(folder.resolve("out.json"));
    }

    private void assertLogIsWhole() throws IOException {
        long sent = report().getAsJsonArray("buses")
                .get(0)
                .getAsJsonObject()
                .get("sent")
                .getAsLong();
        assertThat(Files.readAllLines(folder.resolve("out.log")))
                .hasSize((int) sent)
                .isNotEmpty()
                .allMatch(line ->
                        line.matches("\\(\\d{10}\\.\\d{6}\\) can0 (\\p{XDigit}{3}|\\p{XDigit}{8})#(\\p{XDigit}{2})*"));
    }

    @Test
    void allocatesNothingOnThePinnedThreadEvenThroughAStallAndPrintsNoNoise() throws Exception {
        try (Program vcu = Program.vcu(
                folder, "run", "--dbc", EXAMPLE, "--duration", "forever", "--log", "out.log", "--json", "out.json")) {
            awaitLogBytes(vcu, 1);
            vcu.signal("STOP");
            Thread.sleep(50);
            vcu.signal("CONT");
            awaitLogBytes(vcu, 50_000);
            vcu.signal("TERM");
            assertThat(vcu.finish(0).err().lines()).allMatch(line -> line.startsWith("vcu: "));
            assertThat(vcu.out()).contains("Lateness", " 0 bytes allocated");
        }
        assertThat(report().get("allocated_bytes").getAsLong()).isZero();
        assertThat(report().get("missed_ticks").getAsLong()).isPositive();
        assertLogIsWhole();
    }

    private void awaitLogBytes(Program vcu, long bytes) throws Exception {
        vcu.until(() -> folder.resolve("out.log").toFile().length() >= bytes);
    }

    @Test
    void ctrlCEndsWithTheReportAndAWholeLog() throws Exception {
        // A build in the background inherits an ignored SIGINT.
        try (Program vcu = Program.start(
                folder,
                "env",
                "--default-signal=INT",
                Program.ROOT.resolve("vcu"),
                "run",
                "--dbc",
                EXAMPLE,
                "--duration",
                "1h",
                "--log",
                "out.log",
                "--json",
                "out.json")) {
            awaitLogBytes(vcu, 1);
            vcu.signal("INT");
            assertThat(vcu.finish(0).out()).contains("Ticks");
        }
        assertLogIsWhole();
    }

    @Test
    void theWarmUpSendsNothing() throws Exception {
        try (Program vcu = Program.vcu(folder, "run", "--dbc", EXAMPLE, "--duration", "0s", "--log", "out.log")) {
            assertThat(vcu.finish(0).out()).contains(" 0 sent");
        }
        assertThat(folder.resolve("out.log")).isEmptyFile();
    }

    @Test
    void aRefusedCpuIsAWarningOrInStrictModeAnError() throws Exception {
        try (Program lax = Program.vcu(folder, "run", "--dbc", EXAMPLE, "--duration", "0s", "--cpu", "1023");
                Program strict = Program.vcu(folder, "run", "--dbc", EXAMPLE, "--cpu", "1023", "--strict")) {
            assertThat(lax.finish(0).err()).contains("vcu: warning: cannot pin to CPU 1023");
            assertThat(strict.finish(3).err()).contains("vcu: error: cannot pin to CPU 1023");
        }
    }

    @Test
    void steppingTheWallClockAnHourEachWayMovesNoTick() throws Exception {
        Path library = Stream.of("x86_64", "aarch64")
                .map(cpu -> Path.of("/usr/lib/" + cpu + "-linux-gnu/faketime/libfaketimeMT.so.1"))
                .filter(Files::exists)
                .findFirst()
                .orElse(null);
        Peers.require(library != null, "libfaketime");
        Path offset = Files.writeString(folder.resolve("offset"), "+240h\n");
        Map<String, String> faked = Map.of(
                "LD_PRELOAD",
                library.toString(),
                "FAKETIME_TIMESTAMP_FILE",
                offset.toString(),
                "FAKETIME_CACHE_DURATION",
                "1",
                "FAKETIME_DONT_FAKE_MONOTONIC",
                "1",
                "FAKETIME_FORCE_MONOTONIC_FIX",
                "0");
        try (Program vcu = new Program(
                folder,
                faked,
                List.of(
                        Program.ROOT.resolve("vcu"),
                        "run",
                        "--dbc",
                        EXAMPLE,
                        "--duration",
                        "forever",
                        "--log",
                        "out.log",
                        "--json",
                        "out.json"))) {
            for (String step : List.of("+241h\n", "+240h\n", "+239h\n")) {
                awaitLogBytes(vcu, folder.resolve("out.log").toFile().length() + 40_000);
                Files.move(Files.writeString(folder.resolve("next"), step), offset, StandardCopyOption.ATOMIC_MOVE);
            }
            awaitLogBytes(vcu, folder.resolve("out.log").toFile().length() + 40_000);
            vcu.signal("TERM");
            vcu.finish(0);
        }
        List<Long> seconds = Files.readAllLines(folder.resolve("out.log")).stream()
                .map(line -> Long.parseLong(line.substring(1, 11)))
                .toList();
        assertThat(seconds.getFirst() - Instant.now().getEpochSecond())
                .as("the fake clock was in use")
                .isGreaterThan(200 * 3600);
        assertThat(seconds).isSorted();
        assertThat(seconds.getLast() - seconds.getFirst()).isLessThan(600);
        assertThat(report().get("ticks").getAsLong()
                        + report().get("missed_ticks").getAsLong())
                .isLessThan(600_000);
    }

    @Test
    void log2ascReadsTheLog() throws Exception {
        Path log2asc = Peers.program("log2asc", "can-utils");
        try (Program vcu = Program.vcu(folder, "run", "--dbc", EXAMPLE, "--virtual-time", "--log", "out.log")) {
            vcu.finish(0);
        }
        try (Program converter = Program.start(folder, log2asc, "-I", "out.log", "can0")) {
            List<String> frames = converter
                    .finish(0)
                    .out()
                    .lines()
                    .filter(line -> line.contains(" Rx "))
                    .toList();
            assertThat(frames).hasSameSizeAs(Files.readAllLines(folder.resolve("out.log")));
            assertThat(frames)
                    .filteredOn(line -> line.matches(".* 18FEF000x +Rx +d 8 .*"))
                    .hasSize(100);
        }
    }
}
