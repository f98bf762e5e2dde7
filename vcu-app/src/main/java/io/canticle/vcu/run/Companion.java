package io.canticle.vcu.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.can.PortException;
import io.canticle.car.support.UsageException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A second vcu that a run starts, for work that makes garbage. A collection there cannot stop the loop here. It prints
 * one line when it is ready.
 */
final class Companion implements AutoCloseable {
    private static final String MAIN = "io.canticle.vcu.cli.Main";
    private static final List<String> OPTIONS = List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Xms16m",
            "-Xmn8m",
            "-Xmx256m",
            "-XX:-UsePerfData",
            "--sun-misc-unsafe-memory-access=allow",
            "--enable-native-access=ALL-UNNAMED",
            "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED");
    private static final Duration TIME_TO_END = Duration.ofSeconds(8);

    private final Process process;
    private final String firstLine;

    /** Waits until it is ready. If it fails before that, it has said why. */
    Companion(String option, String... arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home", ""), "bin", "java").toString());
        command.addAll(OPTIONS);
        command.addAll(List.of("-cp", System.getProperty("java.class.path", ""), MAIN));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().remove("NOTIFY_SOCKET");
        try {
            process = builder.start();
            String line = process.inputReader(UTF_8).readLine();
            if (line == null) {
                throw new UsageException(option + " could not start, so nothing was run");
            }
            firstLine = line;
        } catch (IOException e) {
            throw new PortException(option + " could not start: " + e.getMessage(), e);
        }
    }

    String firstLine() {
        return firstLine;
    }

    /** Once the feed has ended: waits for it to end too, and returns whether it did so with status 0. */
    boolean finish() {
        try {
            return process.waitFor(TIME_TO_END) && process.exitValue() == 0;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }
}
