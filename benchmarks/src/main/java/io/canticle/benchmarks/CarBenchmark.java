package io.canticle.benchmarks;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.canticle.vcu.cli.Main;
import io.canticle.vcu.support.Examples;
import io.canticle.vcu.support.Exit;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The example car in real time, in a JVM of its own with the launcher's options. One invocation is a whole run; the
 * result is in the counters. Its chips and devices are simulated.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 0)
@Measurement(iterations = 1, time = 1, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class CarBenchmark {
    static final List<String> VARIANTS = List.of("standard", "no-slots", "polled", "amk", "four-motors");

    /** The car as it is, with no slots, or with no INT lines; or another example, less any module in Java. */
    @Param("standard")
    public String variant;

    @Param("5000")
    public long milliseconds;

    @Param(".")
    public String folder;

    /** Times are in nanoseconds, and NaN with too few samples. The last two are shares. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Counters {
        public double wireP50;
        public double wireP90;
        public double wireP99;
        public double wireMax;
        public double pedalToTorque;
        public double firstTask;
        public double missedSlots;
        public double cpu;
    }

    @Benchmark
    public void car(Counters counters) throws IOException, InterruptedException {
        String config = Examples.read((variant.matches("amk|four-motors") ? variant : "car") + ".toml")
                .replaceAll("(?s)\\[modules.split].*?\n\n", "")
                .replaceAll("(?m)^torques.*", "");
        JsonObject report = run(variant.equals("polled") ? config.replaceAll("(?m)^int_gpio.*", "") : config);
        JsonObject error = report.getAsJsonObject("wire").getAsJsonObject("error_ns");
        counters.wireP50 = number(error.get("p50"));
        counters.wireP90 = number(error.get("p90"));
        counters.wireP99 = number(error.get("p99"));
        counters.wireMax = number(error.get("max"));
        counters.pedalToTorque = number(report.getAsJsonObject("wire")
                .getAsJsonObject("inputs_to_torque_ns")
                .get("p90"));
        counters.firstTask = number(report.getAsJsonObject("entry_lateness_ns").get("p50"));
        counters.missedSlots = missedShare(report);
        counters.cpu = report.get("cpu_share").getAsDouble();
    }

    private static double missedShare(JsonObject report) {
        double missed = 0;
        double slots = 0;
        for (JsonElement bus : report.getAsJsonArray("buses")) {
            missed += bus.getAsJsonObject()
                    .getAsJsonObject("counters")
                    .get("missed_slots")
                    .getAsDouble();
        }
        for (JsonElement frame : report.getAsJsonObject("wire").getAsJsonArray("frames")) {
            JsonObject timing = frame.getAsJsonObject();
            slots += timing.get("slot_ns").isJsonNull()
                    ? 0
                    : timing.getAsJsonObject("error_ns").get("samples").getAsDouble();
        }
        return missed / slots;
    }

    private static double number(JsonElement json) {
        return json.isJsonNull() ? Double.NaN : json.getAsDouble();
    }

    /** A run that the host stalls ends with status 1, and its report is as good as any. */
    private JsonObject run(String config) throws IOException, InterruptedException {
        Path here = Path.of(folder);
        for (String dbc : List.of("car.dbc", "bms.dbc", "dash.dbc", "cockpit.dbc")) {
            Files.writeString(here.resolve(dbc), Examples.read(dbc));
        }
        Path file = Files.writeString(here.resolve("car.toml"), config);
        Path json = here.resolve("car.json");
        Path output = here.resolve("car.txt");
        List<String> command = vcu();
        command.addAll(List.of("run", file.toString(), "--duration", milliseconds + "ms", "--json", json.toString()));
        command.addAll(variant.equals("no-slots") ? List.of("--slots", "off") : List.of());
        Files.deleteIfExists(json);
        int status = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start()
                .waitFor();
        if (status > Exit.FAILED || !Files.exists(json)) {
            throw new IOException("the car did not run: " + Files.readString(output));
        }
        return JsonParser.parseString(Files.readString(json)).getAsJsonObject();
    }

    /** The start of a command that runs the program with this JVM's options. */
    static List<String> vcu() {
        return java(Main.class);
    }

    static List<String> java(Class<?> main) {
        List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        return command;
    }
}
