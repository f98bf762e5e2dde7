package io.canticle.car.messages;

import io.canticle.module.Settings;
import io.canticle.module.Value;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** When a number counts as true: it is one of some values, lies above or below one, or has some bits set or clear. */
public final class Criterion {
    private static final List<String> KEYS = List.of("equals", "above", "below", "bits", "bits_clear");

    private final String kind;
    private final double[] operands;

    /** With none of the keys, it holds for any number but 0. */
    private Criterion(Settings table, ToDoubleFunction<Object> reader) {
        List<String> given = KEYS.stream().filter(table::has).toList();
        if (given.size() > 1) {
            throw table.error(given.getLast(), "give only one of " + String.join(", ", KEYS));
        }
        kind = given.isEmpty() ? "" : given.getFirst();
        if (kind.isEmpty()) {
            operands = new double[] {0};
        } else if (kind.startsWith("bits")) {
            operands = new double[] {table.integer(kind, null, 1, Integer.MAX_VALUE)};
        } else {
            Object written = table.anyValue(kind);
            List<?> items = kind.equals("equals") && written instanceof List<?> list ? list : List.of(written);
            operands = table.parsed(
                    kind, null, _ -> items.stream().mapToDouble(reader).toArray());
            if (operands.length == 0 || !Arrays.stream(operands).allMatch(Double::isFinite)) {
                throw table.error(kind, "give one or more finite numbers");
            }
        }
    }

    /** Refuses a criterion that the signal can never meet, or never fail. */
    public static Criterion of(Settings table, Signal signal) {
        Criterion criterion = new Criterion(
                table, written -> table.has("equals") ? signal.constant(written) : signal.threshold(written));
        for (boolean wanted : List.of(true, false)) {
            if (Double.isNaN(criterion.example(signal, wanted))) {
                throw table.error(
                        "this " + (wanted ? "never" : "always") + " holds within the range of " + signal.name());
            }
        }
        return criterion;
    }

    /** For a value, which has no range that could show a criterion to be senseless. Any noise is "not 0". */
    public static void requireIn(Settings table) {
        if (KEYS.stream().filter(table::has).toList().isEmpty()) {
            throw table.error("say when it holds, with one of " + String.join(", ", KEYS));
        }
    }

    /** Of a published value, whose unit and labels are known. */
    public static Criterion of(Settings table, Value value) {
        return new Criterion(
                table,
                written -> value.labels().contains(written.toString())
                        ? value.labels().indexOf(written.toString())
                        : Signal.number(written, value.name(), value.unit(), value.labels()));
    }

    boolean isSameAs(Criterion other) {
        return kind.equals(other.kind) && Arrays.equals(operands, other.operands);
    }

    boolean overlaps(Criterion other) {
        return DoubleStream.of(operands[0], other.operands[0], (operands[0] + other.operands[0]) / 2, 1e15, -1e15)
                .anyMatch(number -> holds(number) && other.holds(number));
    }

    /** Ask only of a number that is known. */
    public boolean holds(double number) {
        boolean equal = false;
        for (double operand : operands) {
            equal |= Math.abs(number - operand) <= Math.min(1e-6 * Math.abs(operand), 1e-3);
        }
        return switch (kind) {
            case "equals" -> equal;
            case "above" -> number > operands[0];
            case "below" -> number < operands[0];
            case "bits" -> ((long) number & (long) operands[0]) != 0;
            case "bits_clear" -> (~(long) number & (long) operands[0]) != 0;
            default -> !equal;
        };
    }

    /** A number for which it holds, or fails, where no range is known. */
    public double example(boolean holding) {
        return DoubleStream.of(
                        0,
                        1,
                        operands[0],
                        operands[0] + 1,
                        operands[0] - 1,
                        Arrays.stream(operands).max().orElseThrow() + 1)
                .filter(value -> holds(value) == holding)
                .findFirst()
                .orElse(Double.NaN);
    }

    /** A value of the signal for which it holds, or fails. NaN if there is none. */
    public double example(Signal signal, boolean holding) {
        return DoubleStream.concat(
                        DoubleStream.of(0, 1), DoubleStream.of(operands[0], signal.lowest(), signal.highest()))
                .map(signal.bits()::nearest)
                .filter(value ->
                        value >= signal.lowest() - 1e-9 && value <= signal.highest() + 1e-9 && holds(value) == holding)
                .findFirst()
                .orElse(Double.NaN);
    }
}
