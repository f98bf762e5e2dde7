package io.canticle.car.search;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.sim.Simulation;
import io.canticle.module.Settings;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * One of a scenario's {@code [[faults]]}, on the board of this name. Times are in ms.
 *
 * @param level the milliseconds that a slow module takes, or a slippery wheel's grip in %
 */
public record Injected(String board, FaultConfig.Type type, String target, int atMs, int forMs, int level) {
    public Injected(String board, FaultConfig.Type type, String target, int atMs, int forMs) {
        this(board, type, target, atMs, forMs, 0);
    }

    /** Throws {@link InputException} if the car cannot have this fault. */
    public void into(Simulation simulation) {
        simulation.inject(
                simulation.boards().stream()
                        .map(each -> each.config.name)
                        .toList()
                        .indexOf(board),
                new FaultConfig(
                        type,
                        1_000_000L * atMs,
                        1_000_000L * forMs,
                        target,
                        0,
                        type == FaultConfig.Type.SLOW ? 1000 * level : level,
                        Settings.of(Map.of())));
    }

    String toToml() {
        return "\n[[faults]]\nkind = \"" + type.key() + "\"\nboard = " + quoted(board) + "\n"
                + (target.isEmpty() ? "" : "target = " + quoted(target) + "\n")
                + (type == FaultConfig.Type.SLOW ? "takes = \"" + level + " ms\"\n" : "")
                + (type == FaultConfig.Type.SLIPPERY ? "grip = \"" + level + " %\"\n" : "")
                + "at = \"" + atMs + " ms\"\nfor = \"" + forMs + " ms\"\n";
    }

    /** As a TOML string. */
    static String quoted(String text) {
        return text.codePoints()
                .mapToObj(c ->
                        c < ' ' || c == '"' || c == '\\' || c == 0x7F ? "\\u%04X".formatted(c) : Character.toString(c))
                .collect(Collectors.joining("", "\"", "\""));
    }
}
