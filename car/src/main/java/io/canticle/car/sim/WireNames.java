package io.canticle.car.sim;

import io.canticle.car.board.BoardOutline;
import io.canticle.car.config.Kind;
import io.canticle.module.LineUse;
import io.canticle.module.Value;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The names that inputs files and scenarios use for the modules' channels and lines.
 *
 * <p>A module {@code drive} with {@code enable_gpio = 23} gives {@code drive.enable}, {@code drive.enable_gpio} and
 * {@code gpio23}; a channel's numbered name is {@code adc0}, {@code adc1} and so on. Each may have its board's name and
 * a dot in front. Case does not matter, and a hyphen is the same as an underscore.
 */
public final class WireNames {
    public static final WireNames NONE = new WireNames(List.of());

    private final Map<String, Set<Wire>> wires = new LinkedHashMap<>();
    private final Map<Wire, String> shortest = new LinkedHashMap<>();

    private final Set<Wire> drivers = new HashSet<>();
    private final Map<String, Value> values = new LinkedHashMap<>();

    public WireNames(List<BoardOutline> boards) {
        for (BoardOutline board : boards) {
            board.settable().forEach(value -> values.putIfAbsent(normal(value.name()), value));
            for (LineUse use : board.lines()) {
                Wire wire = new Wire(board.config(), use.kind(), use.number());
                String plain = use.module() + "." + use.key().replaceFirst("_(gpio|channel)$", "");
                String numbered = (use.kind() == LineUse.Kind.ANALOG_INPUT ? "adc" : "gpio") + use.number();
                shortest.putIfAbsent(wire, plain);
                if (board.config().modules.stream()
                                .anyMatch(module -> module.name().equals(use.module())
                                        && (module.kind() == Kind.PEDALS || module.kind() == Kind.DRIVE))
                        && use.key().matches("(accelerator.|brake)_channel|button_gpio")) {
                    drivers.add(wire);
                }
                for (String name : List.of(plain, use.module() + "." + use.key(), numbered)) {
                    add(name, wire);
                    add(board.config().name + "." + name, wire);
                }
            }
        }
    }

    private void add(String name, Wire wire) {
        wires.computeIfAbsent(normal(name), _ -> new LinkedHashSet<>()).add(wire);
    }

    /** Whether it belongs to the built-in pedals or drive, which the simulated driver works. */
    boolean isDrivers(Wire wire) {
        return drivers.contains(wire);
    }

    static String normal(String name) {
        return name.toLowerCase(Locale.ROOT).replace('-', '_').replace(' ', '_');
    }

    /** The wires with this name: none if it is unknown, and several if boards share it or its key is a list. */
    public List<Wire> find(String name) {
        return List.copyOf(wires.getOrDefault(normal(name), Set.of()));
    }

    /** The received or measured value with this name, which a column can set. */
    @Nullable
    Value value(String name) {
        return values.get(normal(name));
    }

    /** One name for each input that a column can drive. */
    List<String> inputs() {
        return Stream.concat(
                        names(Wire::isSimulatedInput).stream(),
                        values.values().stream().map(Value::name))
                .toList();
    }

    /** One name for each wire of this sort. */
    public List<String> names(Predicate<Wire> sort) {
        return shortest.entrySet().stream()
                .filter(entry -> sort.test(entry.getKey()))
                .map(Map.Entry::getValue)
                .distinct()
                .toList();
    }
}
