package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Time sync and roll calls between separate processes, over loopback. */
@Tag("full")
class SyncIT {
    private static final int ATTEMPTS = 4;

    @TempDir
    Path folder;

    private Program board(String node, String role, int address, Object... more) throws IOException {
        Stream<Object> fixed = Stream.of(
                "run",
                "--dbc",
                Program.EXAMPLE,
                "--node",
                node,
                "--sync",
                role,
                "--address",
                address,
                "--priority",
                0,
                "--cpu",
                address % Runtime.getRuntime().availableProcessors(),
                "--json",
                node + ".json");
        return Program.vcu(folder, Stream.concat(fixed, Stream.of(more)).toArray());
    }

    private JsonObject stop(Program board, String node) throws Exception {
        board.signal("TERM");
        board.status();
        JsonObject report = Program.json(folder.resolve(node + ".json"));
        assertThat(report.get("allocated_bytes").getAsLong()).as(node).isZero();
        return report.getAsJsonObject("sync");
    }

    @Test
    void threeProcessesLockAndAnswerARollCall() throws Exception {
        try (Program master = board("VCU", "master", 1, "--serve", 0)) {
            String port = master.await("(slcan://\\S+)\n");
            try (Program second = board("Inverter", "follower", 2, "--port", port);
                    Program third = board("Battery", "follower", 3, "--port", port)) {
                second.await("sync: locked");
                third.await("sync: locked");
                assertThat(rollCall(port)).hasSize(3).allMatch(line -> line.contains("running"));
                assertThat(List.of(stop(second, "Inverter"), stop(third, "Battery")))
                        .allMatch(sync -> sync.get("samples").getAsLong() >= 8);
                assertThat(stop(master, "VCU").get("state").getAsString()).isEqualTo("master");
            }
        }
    }

    /** A board that is held up may miss a roll call, so this asks again. */
    private List<String> rollCall(String port) throws Exception {
        List<String> boards = List.of();
        for (int attempt = 0; attempt < ATTEMPTS && boards.size() < 3; attempt++) {
            try (Program nodes = Program.vcu(folder, "nodes", "--port", port, "--timeout", "3s")) {
                int status = nodes.status();
                boards = nodes.out()
                        .lines()
                        .filter(line -> line.contains("board"))
                        .toList();
                assertThat(boards.size() < 3 || status == 0).as(nodes.err()).isTrue();
            }
        }
        return boards;
    }

    @Test
    void aFollowerLocksToAPythonCanMasterWithAFastClockAChangingUserByteAndLateFollowUps() throws Exception {
        JsonObject sync = followPython();
        // Five frames in a row that are held up begin a new line, which is too short to give the drift.
        for (int attempt = 1; attempt < ATTEMPTS && !hasPythonsDrift(sync) && hasOutliers(sync); attempt++) {
            sync = followPython();
        }
        assertThat(hasPythonsDrift(sync)).as(sync.toString()).isTrue();
        assertThat(sync.get("rival_frames").getAsLong()).isZero();
    }

    private static boolean hasPythonsDrift(JsonObject sync) {
        return Math.abs(sync.get("drift_ppm").getAsDouble() - 600) < 200;
    }

    private static boolean hasOutliers(JsonObject sync) {
        return sync.get("outliers").getAsLong() >= 5;
    }

    private JsonObject followPython() throws Exception {
        Files.deleteIfExists(folder.resolve("VCU.json"));
        try (Program follower = board("VCU", "follower", 1, "--serve", 0);
                Program python = Program.start(
                        folder,
                        Peers.pythonCan(),
                        Peers.resource("sync_master.py"),
                        "socket://" + follower.await("slcan://(\\S+)\n"))) {
            follower.await("sync: locked");
            python.await("sent 150\n");
            return stop(follower, "VCU");
        }
    }
}
