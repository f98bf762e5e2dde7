package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A team's module that hangs or makes garbage, in the built program and on its real loop. */
@Tag("full")
class BadModuleIT {
    /** It misbehaves only from 5.5 s on, which is after the drive that twins make before the start. */
    private static final String SOURCE = """
            import io.canticle.module.*;
            public final class Bad implements VehicleModule {
                volatile Object kept;
                public void init(ModuleContext context) {
                    boolean hangs = context.settings().flag("hangs", false);
                    context.bus().every(context.tick(), "think", () -> {
                        while (hangs && context.nowNs() >= 5_500_000_000L && kept == null) { LOCK.tryLock(); }
                        kept = context.nowNs() >= 5_500_000_000L ? new byte[200_000] : null;
                    });
                }
                static final java.util.concurrent.locks.Lock LOCK = new java.util.concurrent.locks.ReentrantLock();
                public static final class Waits implements VehicleModule {
                    public void init(ModuleContext context) {}
                    public void safeState() { LOCK.lock(); LOCK.unlock(); }
                }
            }
            """;

    @TempDir
    Path folder;

    private void write(boolean hangs) throws Exception {
        Path examples = Program.ROOT.resolve("vcu-app/examples");
        Files.copy(examples.resolve("car.dbc"), folder.resolve("car.dbc"));
        Files.writeString(
                folder.resolve("car.toml"),
                Files.readString(examples.resolve("car.toml"))
                                .replace(
                                        "[modules.drive]",
                                        "[modules.waits]\njar = 'bad.jar'\nclass = 'Bad$Waits'\n[modules.drive]")
                        + "[modules.bad]\nbus = 'motor'\njar = 'bad.jar'\nclass = 'Bad'\nhangs = " + hangs);
        Files.writeString(folder.resolve("Bad.java"), SOURCE);
        String tools = System.getProperty("java.home") + "/bin/";
        Program.output(folder, tools + "javac", "-cp", System.getProperty("java.class.path"), "Bad.java");
        Program.output(folder, tools + "jar", "cf", "bad.jar", "Bad.class", "Bad$Waits.class");
    }

    @Test
    void aTaskThatNeverReturnsIsNamedAndTheSafeStateStillLeaves() throws Exception {
        write(true);
        try (Program run = Program.vcu(folder, "run", "car.toml", "--duration", "forever", "--log", "out.log")) {
            assertThat(run.finish(1).err())
                    .contains("bad.think has not returned for 1 s; it is at Bad.lambda$init$0, line 7")
                    .contains("waits.safeState() has not returned for 200 ms")
                    .contains("FAULT bad: never returned");
        }
        List<String> commands = Files.readAllLines(folder.resolve("out.log")).stream()
                .filter(line -> line.contains(" 201#90"))
                .toList();
        assertThat(commands.getLast()).endsWith("201#900000");
    }

    @Test
    void soIsOneInVirtualTime() throws Exception {
        write(true);
        try (Program run = Program.vcu(folder, "run", "car.toml", "--virtual-time")) {
            assertThat(run.finish(1).err()).contains("bad.think has not returned for 5 s; it is at Bad.lambda$init$0");
        }
    }

    @Test
    void garbageAndCollectionsAreEventsWhileTheCarRuns() throws Exception {
        write(false);
        try (Program run = Program.vcu(folder, "run", "car.toml", "--duration", "forever", "--mcap", "out.mcap")) {
            run.await("FAULT bad: made garbage on the loop, in kB \\(200.016\\)");
            run.await("bad.think makes garbage: 200,016 bytes a call");
            run.await("FAULT a garbage collection stopped the loop");
            if (!run.err().contains("cannot take SCHED_FIFO")) {
                // The 41st field of a thread's stat is its policy, and 1 is SCHED_FIFO.
                assertThat(Program.output(folder, "sh", "-c", "cat /proc/" + run.pid() + "/task/*/stat"))
                        .containsPattern("\\(VM Thread\\)( \\S+){38} 1 ");
            }
            run.signal("TERM");
            assertThat(run.status()).isLessThan(2);
        }
        try (Program faults = Program.vcu(folder, "faults", "out.mcap")) {
            assertThat(faults.finish(0).out()).contains("bad: made garbage", "a garbage collection stopped the loop");
        }
    }
}
