package io.canticle.benchmarks;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.car.support.Units;
import io.canticle.module.Settings;
import io.canticle.vcu.cli.Main;
import io.canticle.vcu.run.RunSettings;
import io.canticle.vcu.run.Runner;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The example car in real time, with every kind of fault again and again. It runs in a JVM of its own, so that all
 * garbage in the process is the car's.
 */
public final class RepeatingFaults {
    /** An hour with each kind once in 10 s. */
    private static final int ROUNDS = 360;

    private static final long ROUND_MS = 500;

    /** A reboot starts the program afresh, so it alone is left out. The slow module misses no tick, and so goes on. */
    private static final List<String> FAULTS = List.of(
            "kind=silent,target=inverter",
            "kind=device-error,target=inverter",
            "kind=device-reset,target=inverter",
            "kind=write-protected,target=inverter",
            "kind=plug-in,target=charger",
            "kind=throw,target=telemetry",
            "kind=slow,target=cooling,takes=9 ms",
            "kind=bus-off,target=motor",
            "kind=jam,target=bms",
            "kind=chip-reset,target=motor",
            "kind=spi-lost,target=datalogger",
            "kind=wrong-crystal,target=bms,crystal=8MHz",
            "kind=int-miswired,target=datalogger,gpio=4",
            "kind=adc-lost",
            "kind=sensor,channel=1,reading=0",
            "kind=stall,for=25 ms");

    private RepeatingFaults() {}

    /** Returns whether the loop allocated nothing, and the process had no collection. */
    static boolean measure(Path folder, double length, Console console) throws IOException, InterruptedException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Files.writeString(
                folder.resolve("car.toml"),
                Examples.read("car.toml").replace("[board]", "[board]\nstall_timeout = '5 s'"));
        int rounds = (int) Math.max(ROUNDS * length, 2);
        List<String> command = CarBenchmark.java(RepeatingFaults.class);
        command.addAll(List.of(folder.toString(), "" + rounds));
        Path output = folder.resolve("output.txt");
        int status = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start()
                .waitFor();
        if (status != 0) {
            throw new IOException("the car did not run: " + Files.readString(output));
        }
        JsonObject report = JsonParser.parseString(Files.readString(folder.resolve("car.json")))
                .getAsJsonObject();
        long bytes = report.get("allocated_bytes").getAsLong();
        long collections = report.get("collections").getAsLong();
        console.print("The simulated car in real time: " + Units.count((long) rounds * FAULTS.size(), "fault") + " of "
                + FAULTS.size() + " kinds, and "
                + Units.count(
                        Files.readAllLines(output).stream()
                                .filter(line -> line.contains("FAULT"))
                                .count(),
                        "report"));
        console.print(Units.count(bytes, "byte") + " allocated on the loop, "
                + Units.count(report.get("process_allocated_bytes").getAsLong()) + " in the whole process, and "
                + Units.count(collections, "collection"));
        return bytes == 0 && collections == 0;
    }

    /** The car's process. Takes its folder and the number of rounds. */
    public static void main(String[] args) {
        Path folder = Path.of(args[0]);
        int rounds = Integer.parseInt(args[1]);
        BoardConfig config = new BoardConfig(ConfigText.read(folder.resolve("car.toml")), false);
        SplittableRandom random = new SplittableRandom(1);
        for (int round = 0; round < rounds; round++) {
            for (String fault : FAULTS) {
                Map<String, Object> keys = new HashMap<>();
                keys.put("at", (round * ROUND_MS + random.nextLong(ROUND_MS)) + " ms");
                keys.put("for", random.nextInt(10, 200) + " ms");
                for (String pair : fault.split(",", -1)) {
                    String[] parts = pair.split("=", -1);
                    keys.put(parts[0], parts[1].matches("\\d+") ? (Object) Long.valueOf(parts[1]) : parts[1]);
                }
                config.addFault(Settings.of(keys));
            }
        }
        RunSettings settings = new RunSettings(
                Duration.ofMillis(rounds * ROUND_MS),
                false,
                folder.resolve("car.log"),
                folder.resolve("car.json"),
                null,
                folder.resolve("car.rec"),
                folder.resolve("car.csv"),
                null,
                null,
                null,
                null,
                null,
                null,
                false);
        new Runner(Main.standardConsole(), _ -> {}, settings).run(List.of(BoardCheck.of(config)), ModuleCheck.drive());
    }
}
