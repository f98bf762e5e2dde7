package io.canticle.car.messages;

import io.canticle.module.Settings;
import io.canticle.text.Text;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A received signal as a published value: the signal times {@code scale}, plus {@code offset}. */
public record ScaledSignal(Signal signal, double scale, double offset, String unit) {
    private static final int MAX_LABELS = 256;

    /**
     * The key holds a signal's name, or a table.
     *
     * @param wantedUnit null if any will do
     */
    public static ScaledSignal of(
            Settings owner, String key, Function<String, Signal> finder, @Nullable String wantedUnit) {
        boolean isTable = owner.isTable(key);
        Settings table = isTable ? owner.table(key) : Settings.of(Map.of());
        Signal signal = isTable ? named(table, "signal", finder) : named(owner, key, finder);
        boolean scaled = table.has("scale");
        String ownUnit = UnitNames.usual(signal.bits().unit());
        String unit = wantedUnit != null ? wantedUnit : table.text("unit", scaled ? "" : ownUnit);
        if (!scaled && UnitNames.differ(unit, ownUnit)) {
            throw owner.error(
                    key,
                    signal.name() + " is in " + Text.quote(signal.bits().unit()) + ", and this must be in "
                            + unit + "; convert it with { signal = " + Text.quote(signal.name())
                            + ", scale = ... }");
        }
        double scale = table.number("scale", 1.0);
        if (scale == 0) {
            throw table.error("scale", "this must not be 0");
        }
        return new ScaledSignal(signal, scale, table.number("offset", 0.0), unit);
    }

    static Signal named(Settings table, String key, Function<String, Signal> finder) {
        table.text(key, null);
        return table.parsed(key, null, finder);
    }

    public double toValue(double ofSignal) {
        return ofSignal * scale + offset;
    }

    /** The DBC's names for 0, 1 and so on, with its number for any that has none. Empty if they are not all small. */
    public String[] labels() {
        Map<Double, String> names = signal.bits().valueNames();
        if (scale != 1
                || offset != 0
                || !names.keySet().stream()
                        .allMatch(number -> number >= 0 && number < MAX_LABELS && number == Math.rint(number))) {
            return new String[0];
        }
        int count = names.keySet().stream()
                .mapToInt(number -> number.intValue() + 1)
                .max()
                .orElse(0);
        return IntStream.range(0, count)
                .mapToObj(number -> names.getOrDefault((double) number, "" + number))
                .toArray(String[]::new);
    }
}
