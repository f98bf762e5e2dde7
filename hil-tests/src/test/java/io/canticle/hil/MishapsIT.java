package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A killed process, a full disk and a second instance. The guest's tests have the last for spidev and SocketCAN. */
@Tag("full")
class MishapsIT {
    @TempDir
    Path folder;

    private Program sending(String port, Object... more) throws IOException {
        Stream<Object> fixed = Stream.of("run", "--dbc", Program.EXAMPLE, "--port", port, "--duration", "forever");
        return Program.vcu(folder, Stream.concat(fixed, Stream.of(more)).toArray());
    }

    private long size(String file) {
        return folder.resolve(file).toFile().length();
    }

    @Test
    void afterKillNineTheLogAndTheRecordingCanBeReadAndTheNextRunClearsUp() throws Exception {
        long pid;
        try (Program vcu = sending("sim", "--log", "out.log", "--record", "out.rec")) {
            vcu.until(() -> size("out.log") > 50_000);
            long recorded = size("out.rec");
            vcu.until(() -> size("out.rec") > recorded);
            vcu.signal("KILL");
            pid = vcu.finish(137).pid();
        }
        assertThat(sharedFilesOf(pid)).as("its feed and its requests").hasSize(2);

        try (Program decode = Program.vcu(folder, "decode", "--dbc", Program.EXAMPLE, "out.log");
                Program replay = Program.vcu(folder, "replay", "out.rec");
                Program next = Program.vcu(folder, "run", "--dbc", Program.EXAMPLE, "--duration", "0s")) {
            assertThat(decode.finish(0).out()).isNotEmpty();
            assertThat(replay.finish(0).out()).containsPattern("identical, over [1-9]");
            next.finish(0);
        }
        assertThat(sharedFilesOf(pid)).isEmpty();
    }

    private static String[] sharedFilesOf(long pid) {
        return Path.of("/dev/shm").toFile().list((_, name) -> name.startsWith("canticle-" + pid + "-"));
    }

    @Test
    void aSecondInstanceIsKeptOffASerialAdapterUntilTheFirstIsKilled() throws Exception {
        String port = "slcan:" + folder.resolve("tty");
        try (Program _ = Cable.plugIn(folder, "-u", "pty,raw,echo=0,ignoreeof,link=tty", "-")) {
            try (Program first = sending(port, "--log", "out.log")) {
                first.until(() -> size("out.log") > 0);
                String logged = Files.readAllLines(folder.resolve("out.log")).getFirst();
                try (Program second = sending(port, "--log", "out.log")) {
                    assertThat(second.finish(3).err()).contains("another program has it open");
                }
                long size = size("out.log");
                first.until(() -> size("out.log") > size);
                assertThat(folder.resolve("out.log")).content().startsWith(logged);
                first.signal("KILL");
                first.finish(137);
            }
            try (Program third = sending(port, "--log", "next.log")) {
                third.until(() -> size("next.log") > 0);
            }
        }
    }

    @Test
    void aFullDiskIsSaidAtOnceAndTheLoopGoesOn() throws Exception {
        try (Program holder = onASmallDisk("echo mounted; exec sleep 600")) {
            holder.await("mounted");
            Path disk = Path.of("/proc/" + holder.pid() + "/root" + folder.resolve("disk"));
            try (Program vcu = sending(
                    "sim",
                    "--log",
                    disk.resolve("out.log"),
                    "--record",
                    disk.resolve("out.rec"),
                    "--json",
                    "out.json")) {
                vcu.await("warning: .*out.log: No space left on device; the run goes on");
                vcu.await("warning: .*out.rec: No space left on device; the run goes on");
                vcu.signal("TERM");
                assertThat(vcu.finish(3).err()).contains("missing from the log: No space left on device");
            }
            JsonObject report = Program.json(folder.resolve("out.json"));
            long sent = report.getAsJsonArray("buses")
                    .get(0)
                    .getAsJsonObject()
                    .get("sent")
                    .getAsLong();
            long whole = Files.readString(disk.resolve("out.log"))
                    .chars()
                    .filter(c -> c == '\n')
                    .count();
            assertThat(report.get("allocated_bytes").getAsLong()).isZero();
            assertThat(whole)
                    .isPositive()
                    .isLessThan(sent)
                    .isGreaterThanOrEqualTo(sent - report.get("log_frames_lost").getAsLong());
            try (Program replay = Program.vcu(folder, "replay", disk.resolve("out.rec"))) {
                assertThat(replay.finish(0).out()).containsPattern("identical, over [1-9]");
            }
        }
    }

    @Test
    void resultsThatDoNotFitOnTheDiskAreAnError() throws Exception {
        String script = "cat /dev/zero >disk/all; \"$0\" plan >disk/plan.txt";
        try (Program vcu = onASmallDisk(script)) {
            assertThat(vcu.finish(3).err()).contains("standard output could not be written in full");
        }
    }

    /** The script gets a file system of 128 kB at {@code disk}, which ends with it, and the launcher as {@code $0}. */
    private Program onASmallDisk(String script) throws Exception {
        try (Program probe = Program.start(folder, "unshare", "--map-root-user", "--mount", "true")) {
            assumeTrue(probe.status() == 0, "needs user namespaces");
        }
        return Program.start(
                folder,
                "unshare",
                "--map-root-user",
                "--mount",
                "sh",
                "-c",
                "mkdir disk && mount -t tmpfs -o size=128k disk disk || exit; " + script,
                Program.ROOT.resolve("vcu"));
    }
}
