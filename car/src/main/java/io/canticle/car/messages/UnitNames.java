package io.canticle.car.messages;

import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.text.Text;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Compares units as DBC files spell them. */
public final class UnitNames {
    private static final Set<String> NONE = Set.of("", "-", "none", "bit", "bits", "bool", "enum", "na", "n/a");
    private static final Map<String, String> USUAL = Map.ofEntries(
            Map.entry("degc", "C"),
            Map.entry("degreesc", "C"),
            Map.entry("celsius", "C"),
            Map.entry("c", "C"),
            Map.entry("v", "V"),
            Map.entry("volt", "V"),
            Map.entry("volts", "V"),
            Map.entry("a", "A"),
            Map.entry("amp", "A"),
            Map.entry("amps", "A"),
            Map.entry("percent", "%"),
            Map.entry("pct", "%"),
            Map.entry("rpm", "rpm"),
            Map.entry("1/min", "rpm"),
            Map.entry("nm", "Nm"));

    private UnitNames() {}

    /** The spelling that the built-in modules use, or empty for a word that names no unit. */
    public static String usual(String unit) {
        String plain =
                unit.replaceAll("[\\s.\\u00B0\\u00BA\\u00B7\\u00C2\\uFFFD]", "").toLowerCase(Locale.ROOT);
        return NONE.contains(plain) ? "" : USUAL.getOrDefault(plain, unit.strip());
    }

    /** A missing unit matches any. */
    public static boolean differ(String one, String other) {
        return !usual(one).isEmpty() && !usual(other).isEmpty() && !usual(one).equals(usual(other));
    }

    /** Reads the value that the key names, which must be in this unit. */
    public static Value read(ModuleContext context, Settings table, String key, String name, String unit) {
        return context.read(name, table, key, value -> {
            if (differ(value.unit(), unit)) {
                throw table.error(
                        key, value.name() + " is in " + Text.quote(value.unit()) + ", and this must be in " + unit);
            }
        });
    }
}
