package io.canticle.car.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.can.CanFrame;
import io.canticle.car.config.Kind;
import io.canticle.module.Event;
import io.canticle.module.HostedModule;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.sim.ModuleBench;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedIo;
import io.canticle.text.InputException;
import io.canticle.text.TextFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One module on the bench, a tick of 10 ms at a time. The test stands in for its neighbours and its device. */
public final class ModuleRig {
    public static final long TICK_NS = 10_000_000;

    /** All but those that the neighbours draw by having no roles. */
    public final List<String> warnings = new ArrayList<>();

    private final ModuleBench bench = new ModuleBench();
    private final Map<String, Value> inputs = new HashMap<>();
    private ModuleContext board;
    private Interlock interlock;

    /** Each input is a neighbour's value, such as "bms.high_voltage", and is unknown until it is set. */
    public ModuleRig(String name, Kind kind, Map<String, ?> settings, String... inputNames) {
        this(2, name, kind, settings, inputNames);
    }

    /** As in a configuration of this version. */
    public ModuleRig(int version, String name, Kind kind, Map<String, ?> settings, String... inputNames) {
        bench.add("test", this::init, Map.of());
        Stream.of(inputNames)
                .map(input -> input.split("\\.", 2))
                .collect(Collectors.groupingBy(parts -> parts[0]))
                .forEach((module, values) ->
                        bench.add(module, context -> values.forEach(parts -> publish(context, parts[1])), Map.of()));
        Map<String, Settings.Entry> entries = new HashMap<>();
        settings.forEach((key, value) -> entries.put(key, new Settings.Entry(value, 0)));
        bench.add(name, kind.make(), new Settings(source(version), "module", 0, entries));
    }

    private Settings.Source source(int version) {
        return new Settings.Source() {
            @Override
            public String file() {
                return "settings";
            }

            @Override
            public String read(String name) {
                return TextFile.read(Path.of(name), 1 << 20);
            }

            @Override
            public boolean isVersion1() {
                return version == 1;
            }

            @Override
            public void warn(String warning) {
                if (!warning.contains("role(") && !warning.contains("the gate")) {
                    warnings.add(warning);
                }
            }
        };
    }

    private void init(ModuleContext context) {
        board = context;
        interlock = context.interlock("blocks");
        interlock.set(false);
    }

    private void publish(ModuleContext context, String name) {
        inputs.put(context.name() + "." + name, context.publish(name, "", Duration.ofHours(1)));
    }

    public static Map<String, Object> with(Map<String, ?> settings, Map<String, ?> changes) {
        Map<String, Object> all = new HashMap<>(settings);
        all.putAll(changes);
        return all;
    }

    public ModuleHost host() {
        return bench.host();
    }

    public HostedModule module() {
        return host().modules().getLast();
    }

    public SimulatedIo io() {
        return bench.io();
    }

    public SimulatedBus bus() {
        return bench.bus();
    }

    public void set(String input, double value) {
        host();
        inputs.get(input).set(value);
    }

    public void block(boolean blocking) {
        host();
        interlock.set(blocking);
    }

    public boolean isBlocked() {
        return board.isBlocked();
    }

    /** The frame is in candump's notation. The module gets it on the next tick. */
    public void receive(String text) {
        String id = text.substring(0, text.indexOf('#'));
        byte[] bytes = HexFormat.of().parseHex(text.substring(id.length() + 1));
        CanFrame frame =
                new CanFrame().reset(Integer.parseInt(id, 16), id.length() == 8).data(bytes.length, 0);
        IntStream.range(0, bytes.length).forEach(i -> frame.setByte(i, bytes[i]));
        bench.receive(frame);
    }

    public void receive(CanFrame frame) {
        bench.receive(frame);
    }

    /** Runs these ticks and half a period more, and returns the frames that were sent. */
    @CanIgnoreReturnValue
    public List<String> ticks(int count) {
        long endNs = host().scheduler().nextTickNs() + count * TICK_NS - TICK_NS / 2;
        return bench.run(Duration.ofNanos(endNs - bench.clock().nanoTime())).stream()
                .map(CanFrame::toString)
                .toList();
    }

    /** The loop stands still for these ticks. */
    public void stall(int count) {
        bench.clock().advance(count * TICK_NS);
    }

    /** The number of ticks that it takes for the condition to hold. */
    @CanIgnoreReturnValue
    public int ticksUntil(BooleanSupplier condition) {
        int count = 0;
        for (; !condition.getAsBoolean(); count++) {
            assertThat(count).as("ticks spent waiting").isLessThan(1000);
            ticks(1);
        }
        return count;
    }

    /** Runs up to the tick that sends this frame, and returns how many ticks that took. */
    @CanIgnoreReturnValue
    public int ticksUntilSent(String frame) {
        int count = 1;
        for (; !ticks(1).contains(frame); count++) {
            assertThat(count).as("ticks spent waiting for %s", frame).isLessThan(1000);
        }
        return count;
    }

    public double value(String name) {
        return host().values().stream()
                .filter(value -> value.name().equals(module().name() + "." + name))
                .findFirst()
                .orElseThrow()
                .get();
    }

    public boolean line(int number) {
        return io().line(number).get();
    }

    /** Those since the last call. */
    public List<String> events() {
        List<String> texts = new ArrayList<>();
        host().drainEvents((event, _) -> texts.add(event.text()));
        return texts;
    }

    /** How often the one event with these words has happened. */
    public long count(String words) {
        List<Event> events = host().events().stream()
                .filter(event -> event.text().contains(words))
                .toList();
        assertThat(events).hasSize(1);
        return events.getFirst().count();
    }

    /** What the plan is told that other nodes send. */
    public List<String> expectedFrames() {
        return host().workload().frames().stream()
                .filter(frame -> !frame.isOwn())
                .map(frame -> "%X: %d bytes every %d ms"
                        .formatted(frame.frame().id(), frame.frame().length(), frame.periodNs() / 1_000_000))
                .toList();
    }

    public void assertRefused(String message) {
        assertThatThrownBy(this::host).isInstanceOf(InputException.class).hasMessageContaining(message);
    }
}
