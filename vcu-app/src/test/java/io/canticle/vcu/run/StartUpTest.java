package io.canticle.vcu.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.canticle.can.CanFrame;
import io.canticle.can.PortException;
import io.canticle.car.board.StuckWatch;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Tap;
import io.canticle.module.VehicleModule;
import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.cli.Main;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The order of a real-time start, as a module sees it in the board and in its twins. */
public class StartUpTest {
    private static final AtomicInteger RUNS = new AtomicInteger();
    private static final AtomicInteger RUNS_BEFORE_WAITING = new AtomicInteger();
    private static final AtomicInteger OPEN = new AtomicInteger();

    @TempDir
    Path folder;

    public static final class Witness implements VehicleModule {
        private Outbox safe;

        @Override
        public void init(ModuleContext context) {
            long alone = context.settings().has("alone") ? context.settings().integer("alone", 0, 0, 2) : 0;
            if (OPEN.incrementAndGet() > 1 && alone > 0) {
                throw alone == 1
                        ? new IllegalArgumentException("the port is in use")
                        : new PortException("the line is in use");
            }
            safe = context.bus().outbox("safe", new CanFrame().standard(0x123));
            context.bus().every(Duration.ofMillis(100), "count", RUNS::incrementAndGet);
        }

        @Override
        public void onWaitingTick() {
            RUNS_BEFORE_WAITING.compareAndSet(-1, RUNS.get());
            safe.send();
        }

        @Override
        public void close() {
            OPEN.decrementAndGet();
        }
    }

    public static final class Hangs implements VehicleModule {
        private int ticks;

        @Override
        public void init(ModuleContext context) {}

        @Override
        public void onWaitingTick() {
            while (++ticks > 1) {
                LockSupport.park();
            }
        }
    }

    public static final class TellsOfATrip implements VehicleModule {
        private ModuleContext context;

        @Override
        public void init(ModuleContext given) {
            context = given;
        }

        @Override
        public void onWaitingTick() {
            if (context.isTripped()) {
                System.out.println("made safe");
            }
        }
    }

    @BeforeEach
    void forget() {
        RUNS.set(0);
        RUNS_BEFORE_WAITING.set(-1);
    }

    private static String board(String more) {
        return "version = 2\nboard.stall_timeout = 'off'\nbuses.can0.port = 'sim'\n[modules.witness]\nclass = '"
                + Witness.class.getName() + "'\n" + more;
    }

    private Vcu run(String more) throws IOException {
        return Vcu.run(
                        "run",
                        Files.writeString(folder.resolve("board.toml"), board(more)),
                        "--duration",
                        "0s",
                        "--priority",
                        0,
                        "--json",
                        folder.resolve("out.json"))
                .assertStatus(0);
    }

    @Test
    void theSafeStateComesBeforeAnyTwinRunsAndTheReportHasTheUptime() throws IOException {
        double beforeS = uptimeS();
        assertThat(run("").out()).containsPattern("Start +safe state .* and first tick .* at an uptime of");
        assertThat(RUNS_BEFORE_WAITING).hasValue(0);
        assertThat(RUNS).hasPositiveValue();
        JsonObject report = Vcu.json(folder.resolve("out.json"));
        assertThat(report.get("first_safe_frame_ms").getAsLong())
                .isLessThanOrEqualTo(report.get("launch_ms").getAsLong());
        assertThat(report.get("uptime_ms").getAsLong() / 1e3).isBetween(beforeS - 0.1, uptimeS() + 0.1);
    }

    private static double uptimeS() {
        return Double.parseDouble(KernelFiles.HOST.read("proc/uptime").split(" ", -1)[0]);
    }

    @Test
    void aModuleThatCannotExistTwiceStillRuns() throws IOException {
        assertThat(run("alone = 1\n").err()).contains("no twin can run beside the board", "the port is in use");
        assertThat(run("alone = 2\n").err()).contains("no twin can run beside the board", "the line is in use");
    }

    @Test
    void aModuleThatHangsBeforeTheLoopKeepsNoOtherFromItsSafeState() throws Exception {
        Path file = Files.writeString(
                folder.resolve("board.toml"),
                board("[modules.hangs]\nclass = '" + Hangs.class.getName() + "'\n[modules.tells]\nclass = '"
                        + TellsOfATrip.class.getName() + "'\n"));
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
        command.addAll(
                List.of("--enable-native-access=ALL-UNNAMED", "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED"));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        command.addAll(List.of("run", file.toString(), "--duration", "0s", "--priority", "0"));
        Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
        try {
            assertThat(new String(child.getInputStream().readAllBytes(), UTF_8))
                    .contains("hangs.onWaitingTick() has not returned", "made safe");
            assertThat(child.waitFor()).isEqualTo(1);
        } finally {
            child.destroyForcibly();
        }
    }

    @Test
    void aRequestToStopDoesNotWaitForTheWarmUp() throws IOException {
        Path file = Files.writeString(folder.resolve("board.toml"), board(""));
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text, true);
        assertThat(Main.run(new Console(out, out, false), Runnable::run, "run", file.toString(), "--priority=0"))
                .as("%s", text)
                .isZero();
        assertThat(RUNS_BEFORE_WAITING).hasValue(0);
        assertThat(RUNS).hasValueLessThan(48);
    }

    @Test
    void theDriveCallsASlowTaskOftenEnoughToBeCompiled() throws IOException {
        BoardConfig config =
                new BoardConfig(ConfigText.read(Files.writeString(folder.resolve("board.toml"), board(""))), true);
        WarmUp.untilCompiled(config, Tap.NONE, new StuckWatch(null), () -> true);
        assertThat(RUNS).hasValueGreaterThan(256);
    }
}
