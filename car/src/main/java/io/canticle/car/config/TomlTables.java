package io.canticle.car.config;

import static java.util.Objects.requireNonNull;

import io.canticle.module.Settings;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseOptions;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;
import org.tomlj.TomlVersion;

/** A TOML document as {@link Settings}, one for each table, that know their lines. */
public final class TomlTables {
    /** Also a bus's name in logs, so no longer than an interface's. */
    private static final Pattern NAME = Pattern.compile("[A-Za-z][A-Za-z0-9_-]{0,14}");

    private static final String PATH_HINT = "; put a path with backslashes in single quotes";

    /** TOML 1.1 would read the {@code \e} of a Windows path as an escape, where 1.0 refuses it. */
    private static final TomlParseOptions PARSING =
            TomlParseOptions.sourceless().withVersion(TomlVersion.V1_0_0).withMaxNestingDepth(TomlLimits.MAX_DEPTH);

    private final ConfigText source;
    private final TomlParseResult document;
    private final Set<String> asked = new LinkedHashSet<>(List.of("version"));

    /** The kind of file is for messages, such as "a configuration". */
    public TomlTables(ConfigText source, String kind, int version) {
        this.source = source;
        if (source.text().length() > TomlLimits.MAX_BYTES && !source.fromOptions) {
            throw new InputException(source.file(), "the configuration is larger than the limit of 128 kB");
        }
        try {
            document = parse(source);
        } catch (OutOfMemoryError e) {
            throw new InputException(source.file(), e);
        }
        if (document.hasErrors()) {
            throw invalid(source, document.errors().getFirst());
        }
        if (!(document.get("version") instanceof Long found)) {
            throw new InputException(
                    source.file(), line(document, "version"), kind + " begins with: version = " + version);
        }
        if (found < 1 || found > version) {
            throw new InputException(
                    source.file(),
                    line(document, "version"),
                    "this program reads " + (version == 1 ? "version 1" : "versions 1 to " + version) + ", not "
                            + found);
        }
        source.version1 = found == 1;
    }

    private static TomlParseResult parse(ConfigText source) {
        try {
            return Toml.parse(source.text(), PARSING);
        } catch (RuntimeException e) {
            // tomlj 2.2.0 throws on a control character in a comment in an inline table, and gives no line.
            throw new InputException(source.file(), firstLineThatThrows(source.text()), "this is not valid TOML");
        }
    }

    private static int firstLineThatThrows(String text) {
        List<String> lines = text.lines().toList();
        int low = 1;
        int high = lines.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            try {
                Toml.parse(String.join("\n", lines.subList(0, middle)) + "\n", PARSING);
                low = middle + 1;
            } catch (RuntimeException stillThrows) {
                high = middle;
            }
        }
        return low;
    }

    private static InputException invalid(ConfigText source, TomlParseError error) {
        TomlPosition at = error.position();
        boolean atBackslash = source.text()
                .lines()
                .skip(at.line() - 1L)
                .limit(1)
                .flatMapToInt(line -> line.codePoints().skip(at.column() - 1L).limit(1))
                .anyMatch(character -> character == '\\');
        return new InputException(
                source.file(),
                at.line(),
                "this is not valid TOML: " + error.getMessage() + (atBackslash ? PATH_HINT : ""));
    }

    public boolean has(String key) {
        asked.add(key);
        return document.contains(key);
    }

    /** The keys that stand before any table, leaving out the version and these lists of tables. */
    public Settings top(String name, Collection<String> lists) {
        Map<String, Settings.Entry> entries = entries(document);
        entries.keySet().removeAll(lists);
        entries.remove("version");
        return new Settings(source, name, 1, entries);
    }

    /** Empty if the table is absent. */
    Settings table(String key) {
        return has(key)
                ? settings(key, document, key)
                : new Settings(source, source.fromOptions ? "--dbc" : key, source.fromOptions ? 0 : 1, Map.of());
    }

    /** The tables {@code [key.NAME]}, in the file's order. */
    public Map<String, Settings> named(String key) {
        Map<String, Settings> tables = new LinkedHashMap<>();
        if (has(key)) {
            TomlTable parent = asTable(key, document, key);
            for (String name : inOrder(parent)) {
                if (!NAME.matcher(name).matches()) {
                    throw new InputException(
                            source.file(),
                            line(parent, name),
                            Text.quote(name)
                                    + " is not a name; use up to 15 letters, digits, _ and -, beginning with a letter");
                }
                tables.put(name, settings(key + "." + name, parent, name));
            }
        }
        return tables;
    }

    /** The tables {@code [[key]]}. */
    public List<Settings> list(String key) {
        List<Settings> tables = new ArrayList<>();
        Object found = has(key) ? document.get(key) : null;
        if (found != null
                && !(found instanceof TomlArray array
                        && array.toList().stream().allMatch(TomlTable.class::isInstance))) {
            throw new InputException(source.file(), line(document, key), "write each of these under [[" + key + "]]");
        }
        for (int i = 0; found instanceof TomlArray array && i < array.size(); i++) {
            int line = requireNonNull(array.inputPositionOf(i)).line();
            tables.add(new Settings(source, key, line, entries(array.getTable(i))));
        }
        return tables;
    }

    public void rejectUnknown(Collection<String> alsoKnown) {
        asked.addAll(alsoKnown);
        for (String key : inOrder(document)) {
            if (!asked.contains(key)) {
                throw new InputException(
                        source.file(),
                        line(document, key),
                        "unknown table or key " + Text.quote(key) + Text.didYouMean(key, asked));
            }
        }
    }

    private Settings settings(String path, TomlTable parent, String key) {
        Map<String, Settings.Entry> entries = entries(asTable(path, parent, key));
        if (source.fromOptions) {
            entries.replaceAll((_, entry) -> new Settings.Entry(entry.value(), 0));
            return new Settings(source, path.startsWith("buses") ? "--port" : "--dbc", 0, entries);
        }
        return new Settings(source, path, line(parent, key), entries);
    }

    private TomlTable asTable(String path, TomlTable parent, String key) {
        if (parent.get(List.of(key)) instanceof TomlTable table) {
            return table;
        }
        throw new InputException(source.file(), line(parent, key), path + " must be a table, written [" + path + "]");
    }

    private static Map<String, Settings.Entry> entries(TomlTable table) {
        Map<String, Settings.Entry> entries = new LinkedHashMap<>();
        for (String key : inOrder(table)) {
            Object value = requireNonNull(table.get(List.of(key)));
            int line = line(table, key);
            entries.put(
                    key,
                    new Settings.Entry(value instanceof TomlArray array ? items(array) : inner(value, line), line));
        }
        return entries;
    }

    private static List<Object> items(TomlArray array) {
        return IntStream.range(0, array.size())
                .mapToObj(i -> inner(
                        array.get(i), requireNonNull(array.inputPositionOf(i)).line()))
                .toList();
    }

    private static Object inner(Object value, int line) {
        return value instanceof TomlTable table
                ? new Settings.Table(() -> entries(table), line)
                : value instanceof TomlArray array ? items(array) : value;
    }

    private static List<String> inOrder(TomlTable table) {
        return table.keySet().stream()
                .sorted(Comparator.<String>comparingInt(key -> line(table, key)).thenComparing(key -> key))
                .toList();
    }

    private static int line(TomlTable table, String key) {
        TomlPosition position = table.inputPositionOf(List.of(key));
        return position == null ? 1 : position.line();
    }
}
