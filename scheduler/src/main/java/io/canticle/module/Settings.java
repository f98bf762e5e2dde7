package io.canticle.module;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import io.canticle.dbc.Dbc;
import io.canticle.text.InputException;
import io.canticle.text.Quantities;
import io.canticle.text.Text;
import io.canticle.text.TextFile;
import java.math.BigDecimal;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One table of a configuration. Quantities carry their unit, as in {@code timeout = "100 ms"}. A value that is missing,
 * of the wrong kind or out of range is an {@link InputException} with its line, and so is a key that nobody asks for.
 *
 * <p>The parameter {@code standard} is the default for an absent key; null makes the key required. Ranges include both
 * ends.
 */
public final class Settings {
    /** A value and its line in the file. The value is a String, Boolean, Long, Double or Table, or a List of those. */
    @Internal
    public record Entry(Object value, int line) {}

    /** A table within a table. Its entries are read only when they are asked for. */
    @Internal
    public record Table(Supplier<Map<String, Entry>> entries, int line) {
        @Override
        public String toString() {
            return "{...}";
        }
    }

    /** Where the values come from. */
    @Internal
    public interface Source {
        String file();

        /** The text of a file that a setting names. */
        String read(String name);

        /** The DBC that a setting names. Several modules may name one, and each is set up more than once. */
        default Dbc dbc(String name) {
            return Dbc.parse(name, read(name));
        }

        /** Whether the values are from a configuration of version 1, which keeps some of its old behaviour. */
        default boolean isVersion1() {
            return false;
        }

        /** Reports a warning. The same one may come several times, since a module is set up more than once. */
        default void warn(String warning) {}
    }

    private static final int MAX_FILE_BYTES = 32 << 20;

    private final Source source;
    private final String table;
    private final int line;
    private final Map<String, Entry> entries;
    private final Set<String> asked = new LinkedHashSet<>();
    private final Map<Table, Settings> inner = new LinkedHashMap<>();

    @Internal
    public Settings(Source source, String table, int line, Map<String, Entry> entries) {
        this.source = source;
        this.table = table;
        this.line = line;
        this.entries = new LinkedHashMap<>(entries);
    }

    /** Settings given in code. Files that they name are read from the working folder. */
    public static Settings of(Map<String, ?> values) {
        Map<String, Entry> entries = new TreeMap<>();
        values.forEach((key, value) -> entries.put(key, new Entry(requireNonNull(value), 0)));
        Source source = new Source() {
            @Override
            public String file() {
                return "settings";
            }

            @Override
            public String read(String name) {
                return TextFile.read(Path.of(name), MAX_FILE_BYTES);
            }
        };
        return new Settings(source, "module", 0, entries);
    }

    /** Whether the key is present. Asking also marks the key as known, so it is not refused as unknown. */
    public boolean has(String key) {
        asked.add(key);
        return entries.containsKey(key);
    }

    /** A text, or {@code standard} if the key is absent. */
    public String text(String key, @Nullable String standard) {
        return as(String.class, key, value(key, standard), "text in quotes");
    }

    /** A list of texts, which is empty if the key is absent. */
    public List<String> texts(String key) {
        return list(key).stream()
                .map(item -> as(String.class, key, item, "a list of texts in quotes"))
                .toList();
    }

    /** True or false, or {@code standard} if the key is absent. */
    public boolean flag(String key, boolean standard) {
        return as(Boolean.class, key, value(key, standard), "true or false");
    }

    /** A text that must be one of {@code choices}, or {@code standard} if the key is absent. */
    public String choice(String key, @Nullable String standard, Collection<String> choices) {
        String text = text(key, standard);
        if (!choices.contains(text)) {
            throw error(
                    key,
                    Text.quote(text) + " is not one of " + String.join(", ", choices) + Text.didYouMean(text, choices));
        }
        return text;
    }

    /** A whole number from {@code min} to {@code max}, or {@code standard} if the key is absent. */
    public int integer(String key, @Nullable Integer standard, int min, int max) {
        return integer(key, value(key, standard), min, max);
    }

    /** A list of whole numbers, which is empty if the key is absent. */
    public int[] integers(String key, int min, int max) {
        return list(key).stream().mapToInt(item -> integer(key, item, min, max)).toArray();
    }

    private int integer(String key, Object value, int min, int max) {
        long number = as(Number.class, key, value instanceof Double ? "" : value, "a whole number")
                .longValue();
        if (number < min || number > max) {
            throw error(key, number + " is out of range; it must be from " + min + " to " + max);
        }
        return (int) number;
    }

    /** A number with its unit, such as {@code quantity("limit", "80 %", "%", 0, 100)}. */
    public double quantity(String key, @Nullable String standard, String unit, double min, double max) {
        return quantity(key, value(key, standard), unit, min, max);
    }

    /** A list of numbers with their unit, which is empty if the key is absent. */
    public double[] quantities(String key, String unit, double min, double max) {
        return list(key).stream()
                .mapToDouble(item -> quantity(key, item, unit, min, max))
                .toArray();
    }

    private double quantity(String key, Object value, String unit, double min, double max) {
        double number = parse(key, value, text -> Quantities.inUnit(text, unit));
        if (number < min || number > max) {
            throw outOfRange(key, value, plain(min), plain(max) + " " + unit);
        }
        return number;
    }

    /** A time, such as {@code duration("timeout", "100 ms", "10 ms", "500 ms")}. */
    public Duration duration(String key, @Nullable String standard, String min, String max) {
        Duration time = parsed(key, standard, Quantities::duration);
        if (time.compareTo(Quantities.duration(min)) < 0 || time.compareTo(Quantities.duration(max)) > 0) {
            throw outOfRange(key, value(key, standard), min, max);
        }
        return time;
    }

    /** The value as read by your own parser. Its IllegalArgumentException becomes an error at the key's line. */
    public <T> T parsed(String key, @Nullable String standard, Function<String, T> parser) {
        return parse(key, value(key, standard), parser);
    }

    /** The text of the file that the key names, relative to the configuration. A recording keeps a copy. */
    public String file(String key) {
        String name = text(key, null);
        try {
            return source.read(name);
        } catch (InputException | InvalidPathException e) {
            throw error(key, String.valueOf(e.getMessage()));
        }
    }

    /** The DBC that the key names, as {@link #file} finds it. It is parsed once, and what was skipped is warned of. */
    public Dbc dbc(String key) {
        file(key);
        Dbc dbc = source.dbc(text(key, null));
        dbc.warnings().forEach(source::warn);
        return dbc;
    }

    /** An error at the key's line, or at the table's if the key is absent. */
    public InputException error(String key, String cause) {
        return at(line(key), (table.startsWith("--") ? "--" : table + ".") + key + ": " + cause);
    }

    /** An error at the table's line. */
    public InputException error(String cause) {
        return at(line, table + ": " + cause);
    }

    /** The table that the key holds. Its unknown keys are refused along with this table's. */
    public Settings table(String key) {
        return inner(key, value(key, null));
    }

    /** The tables of a list, or the one table that the key holds. Empty if the key is absent. */
    public List<Settings> tables(String key) {
        Object value = value(key, List.of());
        return (value instanceof List<?> items ? items : List.of(value))
                .stream().map(item -> inner(key, item)).toList();
    }

    /** As {@link #tables}, where an item may also be a text. Each is a {@code Settings} or a {@code String}. */
    public List<Object> tablesOrTexts(String key) {
        Object value = value(key, List.of());
        return (value instanceof List<?> items ? items : List.of(value))
                .stream()
                        .<Object>map(item -> item instanceof String ? item : inner(key, item))
                        .toList();
    }

    private Settings inner(String key, Object value) {
        return inner.computeIfAbsent(
                as(Table.class, key, value, "a table, such as { key = 1 }"),
                found -> new Settings(
                        source, table + "." + key, found.line(), found.entries().get()));
    }

    /** For a table whose keys the user chooses. */
    public List<String> keys() {
        return List.copyOf(entries.keySet());
    }

    /** Whether the key holds a table. */
    public boolean isTable(String key) {
        return has(key) && value(key, null) instanceof Table;
    }

    /** For a key that may hold a String, a Boolean, a Long, a Double, or a List of those. */
    public Object anyValue(String key) {
        return value(key, null);
    }

    /** A finite number with no unit. */
    public double number(String key, @Nullable Double standard) {
        double number = as(Number.class, key, value(key, standard), "a number").doubleValue();
        if (!Double.isFinite(number)) {
            throw error(key, "this must be a finite number");
        }
        return number;
    }

    /** Reports a warning at the key's line. */
    public void warn(String key, String cause) {
        source.warn(String.valueOf(error(key, cause).getMessage()));
    }

    /** For a warning that names its own file and line. */
    public void warn(String located) {
        source.warn(located);
    }

    /** The key's line, or the table's if the key is absent. */
    @Internal
    public int line(String key) {
        Entry entry = entries.get(key);
        return entry != null ? entry.line() : line;
    }

    @Internal
    public boolean isVersion1() {
        return source.isVersion1();
    }

    /** Refuses a setting that is unsafe. A version 1 file must still run, so there it is a warning. */
    @Internal
    public void refuseUnsafe(String key, String cause) {
        if (!isVersion1()) {
            throw error(key, cause);
        }
        source.warn(
                String.valueOf(error(key, cause + "; version 2 refuses this").getMessage()));
    }

    /** In a version 1 file, warns of something that version 2 does otherwise. */
    @Internal
    public void warnInVersion1(String difference) {
        if (isVersion1()) {
            source.warn(String.valueOf(error(difference).getMessage()));
        }
    }

    /** Refuses any key that has not been asked for. */
    @Internal
    public void rejectUnknown() {
        for (String key : entries.keySet()) {
            if (!asked.contains(key)) {
                String hint = Text.didYouMean(key, asked);
                throw error(
                        key, "unknown key" + (hint.isEmpty() ? "; the keys are " + String.join(", ", asked) : hint));
            }
        }
        inner.values().forEach(Settings::rejectUnknown);
    }

    /** The key's name as seen from a table that holds this one. */
    String pathIn(Settings outer, String key) {
        return (table + "." + key).substring(outer.table.length() + 1);
    }

    private Object value(String key, @Nullable Object standard) {
        asked.add(key);
        Entry entry = entries.get(key);
        if (entry != null) {
            return entry.value();
        }
        if (standard != null) {
            return standard;
        }
        for (String other : entries.keySet()) {
            // Keys that differ only in a digit are separate keys, so do not suggest one as a typo of the other.
            boolean sibling = other.replaceAll("\\d", "0").equals(key.replaceAll("\\d", "0"));
            if (!asked.contains(other)
                    && !sibling
                    && !Text.didYouMean(other, List.of(key)).isEmpty()) {
                throw error(other, "unknown key" + Text.didYouMean(other, List.of(key)));
            }
        }
        throw error("the key " + Text.quote(key) + " is missing");
    }

    private List<?> list(String key) {
        return as(List.class, key, value(key, List.of()), "a list in square brackets");
    }

    private <T> T parse(String key, Object value, Function<String, T> parser) {
        try {
            return parser.apply(value.toString());
        } catch (IllegalArgumentException e) {
            throw error(key, String.valueOf(e.getMessage()));
        }
    }

    private <T> T as(Class<T> type, String key, Object value, String wanted) {
        if (!type.isInstance(value)) {
            throw error(key, "this must be " + wanted);
        }
        return type.cast(value);
    }

    private InputException outOfRange(String key, Object value, String min, String max) {
        return error(key, Text.quote(value.toString()) + " is out of range; it must be from " + min + " to " + max);
    }

    private InputException at(int number, String cause) {
        return number > 0 ? new InputException(source.file(), number, cause) : new InputException(source.file(), cause);
    }

    private static String plain(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
}
