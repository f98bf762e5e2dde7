package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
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

/** The ahead-of-time cache, filled by the launcher's script in a run that is held up as on a busy machine. */
@Tag("full")
class StartCacheIT {
    private static final Path JDK = Path.of(System.getProperty("java.home"));

    @TempDir
    static Path folder;

    private static String filling;

    @BeforeAll
    static void fillWhileTheLoopStalls() throws Exception {
        Files.writeString(folder.resolve("stalls.toml"), """
                version = 2
                buses.can0.port = "sim"
                faults = [{ at = "20 ms", kind = "stall", for = "300 ms" }]
                """);
        Path busy = jdk("busy", "case \"$*\" in *' run '*) set -- \"$@\" stalls.toml ;; esac; exec");
        filling = launcher(busy, "", "vcu.aot", "fill_cache");
    }

    /** A Java home whose {@code java} is this shell text, followed by the real one and its arguments. */
    private static Path jdk(String name, String before) throws IOException {
        Path java = Files.createDirectories(folder.resolve(name + "/bin")).resolve("java");
        Files.writeString(java, "#!/bin/sh\n" + before + " '" + JDK + "/bin/java' \"$@\"\n");
        Files.setPosixFilePermissions(java, PosixFilePermissions.fromString("rwx------"));
        return folder.resolve(name);
    }

    private static String launcher(Path jdk, String options, String cache, String... call) throws Exception {
        Path app = Program.ROOT.resolve("vcu-app/target");
        Map<String, String> environment = Map.of(
                "jdk",
                jdk.toString(),
                "classpath",
                app + "/canticle-vcu.jar:" + app + "/lib/*",
                "cache",
                folder.resolve(cache).toString(),
                "CANTICLE_JAVA_OPTS",
                options);
        Stream<Object> shell =
                Stream.of("sh", "-euc", ". \"$0\"; \"$@\"", Program.ROOT.resolve("dist/src/lib/launch.sh"));
        List<Object> command = Stream.concat(shell, Stream.of(call)).toList();
        try (Program program = new Program(folder, environment, command)) {
            return program.finish(0).out() + program.err();
        }
    }

    @Test
    void itIsKeptThoughTheRunTrippedAndARealStartLoadsFromIt() throws Exception {
        assertThat(filling).contains("tripped");
        assertThat(launcher(JDK, "-Xlog:class+load", "vcu.aot", "launch", "run", "--duration", "0s")
                        .lines()
                        .filter(line -> line.matches(".* io\\.canticle\\.\\S+\\.(PinnedRun|RealtimeThread) .*")))
                .hasSize(2)
                .allMatch(line -> line.contains("source: shared objects file"));
    }

    @Test
    void itServesOnAnOlderProcessor() throws Exception {
        assumeTrue(System.getProperty("os.arch").equals("amd64"), "needs x86-64");
        Path older = jdk("older", "ulimit -c 0; exec " + Peers.program("qemu-x86_64", "qemu-user") + " -cpu Nehalem");

        assertThat(launcher(older, "-XX:AOTMode=on", "vcu.aot", "launch", "--version"))
                .startsWith("vcu ");
    }

    @Test
    void oneThatWasCutShortIsNotKept() throws Exception {
        Path cutting =
                jdk("cutting", "case \"$*\" in *' run '*) head -c 100000 vcu.aot >cut.aot.new; exit ;; esac; exec");
        launcher(cutting, "", "cut.aot", "fill_cache");

        assertThat(folder).isDirectoryNotContaining("glob:**/cut.aot*");
    }
}
