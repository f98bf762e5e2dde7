package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built program against python-can, both ways. */
@Tag("full")
class PythonCanIT {
    @TempDir
    Path folder;

    private Program python(String channel) throws Exception {
        return Program.start(folder, Peers.pythonCan(), Peers.resource("slcan_peer.py"), channel);
    }

    private Program vcu(Object... more) throws IOException {
        Stream<Object> fixed = Stream.of("run", "--dbc", Program.EXAMPLE, "--log", "out.log", "--json", "out.json");
        return Program.vcu(folder, Stream.concat(fixed, Stream.of(more)).toArray());
    }

    private void assertBothHeardTheOther(Program vcu, Program python) throws Exception {
        python.await("(?m)^080 ");
        python.await("(?m)^18FEF000 .*\n");
        vcu.until(() -> Files.readString(folder.resolve("out.log")).matches("(?s).* 555#.* 1ABCDEF0#.* 7FF#.*\n.*"));
        assertThat(python.out().lines()).contains("080 standard 3 000000", "18FEF000 extended 8 0000000000000000");
        vcu.signal("TERM");
        vcu.status();
        assertThat(Files.readAllLines(folder.resolve("out.log")))
                .map(line -> line.substring(line.lastIndexOf(' ') + 1))
                .containsSubsequence("555#DEADBEEF", "1ABCDEF0#01", "7FF#R2");
        JsonObject report = Program.json(folder.resolve("out.json"));
        JsonObject counters =
                report.getAsJsonArray("buses").get(0).getAsJsonObject().getAsJsonObject("counters");
        assertThat(counters.get("received").getAsLong()
                        + counters.get("overflows").getAsLong())
                .isGreaterThanOrEqualTo(3);
        assertThat(report.get("allocated_bytes").getAsLong()).isZero();
    }

    @Test
    void pythonCanWatchesAndSendsOnAServedBusOverTcp() throws Exception {
        try (Program vcu = vcu("--serve", 0);
                Program python = python("socket://" + vcu.await("slcan://(127\\.0\\.0\\.1:\\d+)\n"))) {
            assertBothHeardTheOther(vcu, python);
        }
    }

    @Test
    void pythonCanAndASerialPortTalkOverAPseudoTerminal() throws Exception {
        try (Program _ = Cable.plugIn(folder, "pty,raw,echo=0,link=ours", "pty,raw,echo=0,link=theirs")) {
            try (Program python = python(folder.resolve("theirs").toString())) {
                python.await("open\n");
                try (Program vcu = vcu("--port", "slcan:ours")) {
                    assertBothHeardTheOther(vcu, python);
                }
            }
        }
    }

    @Test
    void aSecondVcuJoinsAServedBus() throws Exception {
        try (Program first = vcu("--node", "VCU", "--serve", 0);
                Program second = Program.vcu(
                        folder,
                        "run",
                        "--dbc",
                        Program.EXAMPLE,
                        "--node",
                        "Battery",
                        "--log",
                        "second.log",
                        "--port",
                        first.await("(slcan://\\S+)\n"))) {
            second.await("running");
            second.until(() -> Files.readString(folder.resolve("second.log")).contains(" 080#"));
            first.until(() -> Files.readString(folder.resolve("out.log")).contains(" 18FEF000#"));
            second.signal("TERM");
            second.status();
            assertThat(second.out()).contains(" 0 bytes allocated");
        }
    }
}
