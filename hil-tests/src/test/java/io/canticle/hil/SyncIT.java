package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Time sync and roll calls between separate processes, over loopback. */
class SyncIT {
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
                try (Program nodes = Program.vcu(folder, "nodes", "--port", port, "--timeout", "3s")) {
                    assertThat(nodes.finish(0).out().lines().filter(line -> line.contains("board")))
                            .hasSize(3)
                            .allMatch(line -> line.contains("running"));
                }
                assertThat(List.of(stop(second, "Inverter"), stop(third, "Battery")))
                        .allMatch(sync -> sync.get("samples").getAsLong() >= 8);
                assertThat(stop(master, "VCU").get("state").getAsString()).isEqualTo("master");
            }
        }
    }

    @Test
    void aFollowerLocksToAPythonCanMasterWhoseClockRuns200PpmFast() throws Exception {
        try (Program follower = board("VCU", "follower", 1, "--serve", 0);
                Program python = Program.start(
                        folder,
                        Peers.pythonCan(),
                        Peers.resource("sync_master.py"),
                        "socket://" + follower.await("slcan://(\\S+)\n"))) {
            follower.await("sync: locked");
            python.await("sent 150\n");
            assertThat(stop(follower, "VCU").get("drift_ppm").getAsDouble()).isCloseTo(200, within(60.0));
        }
    }
}
