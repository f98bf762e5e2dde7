package io.canticle.stress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs jcstress on each class named {@code *Stress}. {@code -Dstress.ms} is the time for each test. */
class StressTest {
    /** The quick compiler, which runs the car, and the optimizing one, which reorders more. */
    @ParameterizedTest
    @ValueSource(strings = {"-XX:TieredStopAtLevel=1", "-XX:-TieredCompilation"})
    void noForbiddenOutcomeIsSeen(String compiler) throws Exception {
        assumeTrue(Runtime.getRuntime().availableProcessors() > 1, "a race needs two processors");
        Path folder = Files.createDirectories(Path.of("target/jcstress", compiler.replaceAll("\\W", "")));
        Path log = folder.resolve("log.txt");
        long ms = Long.getLong("stress.ms", 1500);
        List<String> command = new ArrayList<>(List.of(
                System.getProperty("java.home") + "/bin/java",
                "-cp",
                System.getProperty("java.class.path"),
                "org.openjdk.jcstress.Main",
                "-jvmArgs",
                compiler + " -XX:+UseSerialGC --add-opens=java.base/jdk.internal.misc=ALL-UNNAMED"));
        // Short strides, since each state is a whole ring and each actor makes thousands of calls.
        command.addAll(List.of(
                ("-v -c 2 -f 1 -fsm 1 -sc false -iters 1 -strideSize 2 -strideCount 2 -time " + ms).split(" ")));
        Process jcstress = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(jcstress.waitFor(Duration.ofMinutes(5).plusMillis(20 * ms)))
                    .as("ended; see " + log)
                    .isTrue();
        } finally {
            jcstress.descendants().forEach(ProcessHandle::destroyForcibly);
            jcstress.destroyForcibly();
        }
        String output = Files.readString(log);
        assertThat(jcstress.exitValue()).as(output).isZero();
        assertThat(output)
                .containsPattern("Results: ([1-9]\\d*) planned; \\1 passed, 0 failed, 0 soft errs, 0 hard errs");
    }
}
