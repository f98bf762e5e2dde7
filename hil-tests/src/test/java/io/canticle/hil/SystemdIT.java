package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a run tells the service manager, with socat in its place. */
@Tag("full")
class SystemdIT {
    @TempDir
    Path folder;

    private Program manager() throws Exception {
        Program manager = Program.start(folder, Peers.program("socat", "socat"), "-u", "unix-recv:notify", "-");
        manager.until(() -> Files.exists(folder.resolve("notify")));
        return manager;
    }

    private Program vcu(String config) throws IOException {
        Files.writeString(folder.resolve("board.toml"), "version = 1\nbuses.can0.port = \"sim\"\n" + config);
        return new Program(
                folder,
                Map.of("NOTIFY_SOCKET", folder.resolve("notify").toString(), "WATCHDOG_USEC", "80000"),
                List.of(Program.ROOT.resolve("vcu"), "run", "board.toml", "--duration", "forever"));
    }

    @Test
    void itIsReadyOnceItTicksAndSaysWhenItStops() throws Exception {
        try (Program manager = manager();
                Program vcu = vcu("board.stall_timeout = \"off\"\nsync.role = \"follower\"\n")) {
            manager.await("(WATCHDOG=1\n){5}");
            vcu.signal("TERM");
            manager.await("STOPPING=1");

            assertThat(manager.out()).matches("READY=1\nSTATUS=waiting for time sync\n(WATCHDOG=1\n)+STOPPING=1\n");
            assertThat(vcu.finish(1).out()).contains(" 0 bytes allocated");
        }
    }

    /** The loop is stuck for five seconds while the rest of the process lives, and trips when it comes back. */
    @Test
    void theWatchdogStarvesWhileTheLoopIsStuck() throws Exception {
        try (Program manager = manager();
                Program _ = vcu("""
        board.stall_timeout = "2 s"
        faults = [{ at = "0.5 s", kind = "stall", for = "5 s" }]
        """)) {
            manager.await("STATUS=tripped");

            String before = manager.out().replaceFirst("(?s)STATUS=tripped.*", "");
            assertThat(before).startsWith("READY=1\nSTATUS=running\n");
            // One each 20 ms, and a slow machine can only make them fewer.
            assertThat(before.lines().filter("WATCHDOG=1"::equals)).hasSizeBetween(1, 52);
        }
    }

    @Test
    void aBadConfigurationIsNeverReady() throws Exception {
        try (Program manager = manager();
                Program vcu = vcu("board.tick = \"soon\"\n")) {
            vcu.finish(2);
            assertThat(manager.out()).isEmpty();
        }
    }
}
