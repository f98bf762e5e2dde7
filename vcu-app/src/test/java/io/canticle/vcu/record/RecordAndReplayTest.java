package io.canticle.vcu.record;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import io.canticle.car.testing.CarRun;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class RecordAndReplayTest {
    @TempDir
    Path folder;

    private Path config;
    private Path recording;

    @BeforeEach
    void copyTheExample() throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        config = Files.writeString(folder.resolve("car.toml"), Examples.read("car.toml"));
        recording = folder.resolve("drive.rec");
    }

    private Vcu record(Object... more) {
        return Vcu.run(Stream.concat(Stream.of("run", config, "--virtual-time", "--record", recording), Stream.of(more))
                .toArray());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "for=35 ms,kind=stall",
                "for=300 ms,kind=stall",
                "kind=throw,target=drive",
                "kind=slow,target=telemetry,takes=25 ms",
                "kind=slow,target=bms,takes=60 ms",
                "kind=slow,target=pedals,takes=120 ms",
                "for=1 s,kind=bus-off,target=motor",
                "kind=chip-reset,target=bms",
                "kind=plug-in,target=charger",
                "kind=sensor,channel=1,reading=0"
            })
    void aDriveWithAFaultReplaysIdenticallyFromTheRecordingAlone(String fault) throws IOException {
        Files.writeString(config, Examples.read("car.toml") + CarRun.toToml("at=6 s," + fault));
        record();
        Files.delete(config);
        Files.delete(folder.resolve("car.dbc"));
        assertThat(Vcu.run("replay", recording).assertStatus(0).out())
                .contains("identical")
                .containsPattern("over (9\\d\\d|1,000) ticks");
    }

    @Test
    void aChangedTorqueMapIsCaughtAtTheFirstTickThatUsesIt() throws IOException {
        record().assertStatus(0);
        Files.writeString(config, Examples.read("car.toml").replace("\"70 %\"", "\"71 %\""));
        Vcu vcu = Vcu.run("replay", recording, "--config", config, "--log", folder.resolve("new.log"))
                .assertStatus(1);
        // The pedal steps from 30 % to 70 % at tick 550. Filtered, it is 43 % then, and passes that part's 52.5 % on
        // the next.
        assertThat(vcu.out())
                .startsWith("First difference at tick 552")
                .contains("recorded  datalogger 600#")
                .contains("different in");
        assertThat(Files.readAllLines(folder.resolve("new.log")))
                .filteredOn(line -> line.contains("201#90"))
                .hasSize(1001);
    }

    @Test
    void aFileCutAnywhereReplaysUpToItsLastWholeRecord() throws IOException {
        record("--duration", "2s");
        byte[] whole = Files.readAllBytes(recording);
        for (int cut = 1; cut < 700; cut += 13) {
            // A loss of power can leave a short file, or zeros.
            Files.write(
                    recording, Arrays.copyOf(Arrays.copyOf(whole, whole.length - cut), whole.length - cut * (cut % 2)));
            Vcu vcu = Vcu.run("replay", recording).assertStatus(0);
            assertThat(vcu.out()).containsPattern("identical, over (19\\d|200) ticks");
            assertThat(vcu.err()).contains("replayed up to its last whole record");
        }
    }

    @Test
    void damageInTheMiddleFailsTheReplay() throws IOException {
        record("--duration", "2s");
        byte[] bytes = Files.readAllBytes(recording);
        bytes[bytes.length - 2000] ^= 1;
        assertThat(Vcu.run("replay", Files.write(recording, bytes))
                        .assertStatus(1)
                        .err())
                .contains("is damaged after tick");
    }

    @Test
    void refusesWhatIsNoRecordingOrOfALaterVersion() throws IOException {
        assertThat(Vcu.run("replay", config).assertStatus(2).err()).contains("this is not a recording");
        record("--duration", "0s");
        byte[] bytes = Files.readAllBytes(recording);
        bytes[40] ^= 1;
        assertThat(Vcu.run("replay", Files.write(recording, bytes))
                        .assertStatus(2)
                        .err())
                .contains("header is damaged");
        bytes[8] = 4;
        assertThat(Vcu.run("replay", Files.write(recording, bytes))
                        .assertStatus(2)
                        .err())
                .contains("has version 4");
    }

    @Test
    void anExistingRecordingIsNeverOverwrittenUnasked() throws IOException {
        Files.writeString(recording, "precious");
        assertThat(record().assertStatus(2).err()).contains("exists");
        assertThat(recording).hasContent("precious");
        record("--overwrite", "--duration", "1s").assertStatus(0);
        assertThat(Vcu.run("replay", recording, "--log", recording)
                        .assertStatus(2)
                        .err())
                .contains("named twice");
    }

    @Test
    void aFullDiskIsReportedAndTheRunGoesOn() {
        assumeTrue(Files.isWritable(Path.of("/dev/full")), "needs /dev/full");
        Vcu vcu = Vcu.run("run", "--virtual-time", "--record", "/dev/full").assertStatus(3);
        assertThat(vcu.out()).contains("1,000 of 10 ms");
        assertThat(vcu.err()).contains("the recording ends early");
    }

    @Test
    void aStuckDiskLeavesAMarkedGapAndNeverHoldsTheLoopUp() throws IOException {
        CompletableFuture<Void> unstuck = new CompletableFuture<>();
        Thread loop = Thread.currentThread();
        OutputStream stuck = new FilterOutputStream(Files.newOutputStream(recording)) {
            @Override
            public void write(byte[] bytes, int from, int length) throws IOException {
                if (!Thread.currentThread().equals(loop)) {
                    unstuck.join();
                }
                out.write(bytes, from, length);
            }
        };
        BoardConfig board = new BoardConfig(ConfigText.read(config), false);
        BoardCheck.of(board);
        Recorder recorder = new Recorder(stuck, board.source, List.of(), true);
        new Simulation(List.of(board), DriverScript.AT_REST, _ -> recorder).runUntil(100_000_000_000L);
        unstuck.complete(null);
        recorder.close();
        assertThat(recorder.problem()).get().asString().contains("has a gap");
        Vcu vcu = Vcu.run("replay", recording).assertStatus(1);
        assertThat(vcu.out()).contains("identical");
        assertThat(vcu.err()).contains("has a gap of");
    }

    @Test
    void aLogIsPlayedOntoItsBusesAsOtherNodesTraffic() throws IOException {
        Path log = Files.writeString(
                folder.resolve("in.log"),
                "(100.0) can0 123#01\n(100.2) motor 201#90FF7F\n(100.5) bms 18FF50E5#0000000000\n");
        Vcu vcu = Vcu.run(
                        "run",
                        config,
                        "--virtual-time",
                        "--duration",
                        "1s",
                        "--play",
                        log,
                        "--log",
                        folder.resolve("out.log"))
                .assertStatus(0);
        assertThat(vcu.err()).contains("playing 2 frames", "0.51 s  FAULT charger: connected");
        assertThat(folder.resolve("out.log"))
                .content()
                .containsPattern("0\\.000\\d{3}\\) motor 123#01")
                .doesNotContain("90FF7F");
    }
}
