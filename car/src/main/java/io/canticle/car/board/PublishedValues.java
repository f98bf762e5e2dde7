package io.canticle.car.board;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.Kind;
import io.canticle.module.ModuleHost;
import io.canticle.module.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;

/**
 * Every value that some boards and their devices publish, by name and through reboots.
 *
 * <p>A module's value is {@code drive.state}, and a device's {@code devices.inverter.speed}. Where several boards have
 * one name, it belongs to the board that is its source, and a {@code remote}'s copy is {@code dash.drive.state}. Any
 * value can be looked up with its board's name in front.
 */
public final class PublishedValues {
    /** One value. Reading it allocates nothing, and gives NaN while its board is off or stalled. */
    public record Named(String name, String unit, List<String> labels, DoubleSupplier number) {}

    private record Found(Board board, String name, Value value, boolean isCopy, DoubleSupplier number) {}

    private final List<Named> all = new ArrayList<>();
    private final Map<String, Named> byName = new LinkedHashMap<>();

    public PublishedValues(List<Board> boards) {
        List<Found> found =
                boards.stream().flatMap(board -> find(board).stream()).toList();
        Map<String, List<Found>> alike = found.stream().collect(Collectors.groupingBy(Found::name));
        for (Found one : found) {
            List<Found> others = requireNonNull(alike.get(one.name));
            boolean ownsName = others.size() == 1
                    || (!one.isCopy
                            && others.stream().filter(other -> !other.isCopy).count() == 1);
            String full = one.board.config.name + "." + one.name;
            all.add(new Named(ownsName ? one.name : full, one.value.unit(), one.value.labels(), one.number));
            byName.put(all.getLast().name, all.getLast());
            if (boards.size() > 1) {
                byName.putIfAbsent(full, all.getLast());
            }
        }
    }

    private static List<Found> find(Board board) {
        List<Found> found = new ArrayList<>();
        List<Value> values = board.boot().values();
        for (int i = 0; i < values.size(); i++) {
            int index = i;
            String name = values.get(i).name();
            boolean isCopy = board.config.modules.stream()
                    .anyMatch(module -> module.kind() == Kind.REMOTE && name.startsWith(module.name() + "."));
            found.add(new Found(
                    board,
                    name,
                    values.get(i),
                    isCopy,
                    () -> board.isRunning() ? board.boot().values().get(index).get() : Double.NaN));
        }
        ModuleHost devices = board.hardware().devices();
        for (Value value : devices == null ? List.<Value>of() : devices.values()) {
            found.add(new Found(board, "devices." + value.name(), value, false, value::get));
        }
        return found;
    }

    /** Every value once, in the order of the boards and their modules. */
    public List<Named> all() {
        return List.copyOf(all);
    }

    public Optional<Named> find(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    public Set<String> names() {
        return byName.keySet();
    }
}
