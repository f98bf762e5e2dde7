package io.canticle.car.testing;

import io.canticle.can.CanFrame;
import io.canticle.car.config.ConfigText;
import io.canticle.car.config.Kind;
import io.canticle.car.config.TomlTables;
import io.canticle.module.Event;
import io.canticle.module.Interlock;
import io.canticle.module.Value;
import io.canticle.sim.ModuleBench;
import io.canticle.testing.Frames;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** Built-in modules on a bench, set up from TOML. The module {@code given} publishes what the test puts in a map. */
public final class TomlBench {
    public final ModuleBench bench = new ModuleBench();
    public final Map<String, Double> given = new HashMap<>();
    public final ConfigText source;

    /** Each of the values is a name, or a name and its unit. {@code state} has the drive's labels. */
    public TomlBench(String toml, String dbc, String... values) {
        source = ConfigText.recorded("x.toml", "version = 2\n" + toml, Map.of("x.dbc", dbc));
        bench.add(
                "given",
                context -> {
                    for (String written : values) {
                        String[] parts = (written + " ").split(" ", -1);
                        Value value = context.publish(parts[0], parts[1], context.tick());
                        value.labelled(
                                parts[0].equals("state")
                                        ? new String[] {"off", "precharge", "buzzer", "drive"}
                                        : new String[0]);
                        context.bus()
                                .every(
                                        context.tick(),
                                        parts[0],
                                        () -> value.set(given.getOrDefault(parts[0], Double.NaN)));
                    }
                    Interlock interlock = context.interlock("blocks");
                    context.bus().every(context.tick(), "block", () -> interlock.set(given.containsKey("blocked")));
                },
                Map.of());
        new TomlTables(source, "a configuration", 2)
                .named("modules")
                .forEach((name, settings) -> bench.add(
                        name,
                        Kind.valueOf(settings.text("kind", null).toUpperCase(Locale.ROOT))
                                .make(),
                        settings));
        bench.host();
    }

    /** Receives the frames, runs one tick, and returns what was sent. */
    public List<String> tick(String... frames) {
        for (String frame : frames) {
            bench.receive(Frames.frame(frame));
        }
        if (bench.host().scheduler().ticks() == 0) {
            bench.run(Duration.ofMillis(4));
        }
        return bench.run(Duration.ofMillis(10)).stream().map(CanFrame::toString).toList();
    }

    /** Returns what the last of the ticks sent. */
    public List<String> ticks(int count, String... frames) {
        IntStream.range(1, count).forEach(_ -> tick(frames));
        return tick(frames);
    }

    public Value value(String name) {
        return bench.host().values().stream()
                .filter(value -> value.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    public List<String> faults() {
        return bench.host().events().stream()
                .filter(event -> event.isFault() && event.count() > 0)
                .map(Event::text)
                .toList();
    }
}
