package io.canticle.dbc;

import io.canticle.text.InputException;
import io.canticle.text.Text;
import io.canticle.text.TextFile;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * What a DBC file says. Immutable. Real files are sloppy, so a statement that cannot be read is skipped with a warning.
 */
public final class Dbc {
    private static final int MAX_BYTES = 32 << 20;

    private final String file;
    private final List<String> nodes;
    private final Map<String, String> longNodeNames;
    private final List<DbcMessage> messages;
    private final OptionalInt bitrate;
    private final List<String> warnings;

    Dbc(
            String file,
            Collection<String> nodes,
            Map<String, String> longNodeNames,
            List<DbcMessage> messages,
            OptionalInt bitrate,
            List<String> warnings) {
        this.longNodeNames = longNodeNames;
        this.file = file;
        this.nodes = List.copyOf(nodes);
        this.messages = List.copyOf(messages);
        this.bitrate = bitrate;
        this.warnings = List.copyOf(warnings);
    }

    /**
     * Reads a file of up to 32 MB.
     *
     * @throws InputException with the line and the cause
     */
    public static Dbc read(Path file) {
        return parse(file.toString(), TextFile.read(file, MAX_BYTES));
    }

    /** As {@link #read}, for text that is already in memory. {@code file} is its name in errors and warnings. */
    public static Dbc parse(String file, String text) {
        try {
            return new DbcParser(file, text).parse();
        } catch (OutOfMemoryError e) {
            throw new InputException(file, e);
        }
    }

    /** The same file with other cycle times. */
    public Dbc withCyclesUs(ToLongFunction<DbcMessage> cycleUs) {
        return new Dbc(
                file,
                nodes,
                longNodeNames,
                messages.stream()
                        .map(message -> message.withCycleUs(cycleUs.applyAsLong(message)))
                        .toList(),
                bitrate,
                warnings);
    }

    public String file() {
        return file;
    }

    /** A node's name as {@link #nodes()} has it, for its long or its short one. */
    public String nodeName(String name) {
        return nodes.contains(name) ? name : longNodeNames.getOrDefault(name, name);
    }

    /** The declared nodes, and any other that sends a message, by their long names. */
    public List<String> nodes() {
        return nodes;
    }

    /** The messages, in the file's order. */
    public List<DbcMessage> messages() {
        return messages;
    }

    /**
     * The message with this long or short name.
     *
     * @throws IllegalArgumentException if there is none
     */
    public DbcMessage message(String name) {
        return find(messages, DbcMessage::name, DbcMessage::shortName, name, file + " has no message ");
    }

    static <T> T find(
            List<T> items, Function<T, String> nameOf, Function<T, String> shortNameOf, String name, String missing) {
        return items.stream()
                .filter(item -> nameOf.apply(item).equals(name)
                        || shortNameOf.apply(item).equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(missing
                        + Text.quote(name)
                        + Text.didYouMean(name, items.stream().map(nameOf).toList())));
    }

    /** The {@code Baudrate} attribute, where the file sets it. */
    public OptionalInt bitrate() {
        return bitrate;
    }

    /** What was skipped or assumed: the first of each kind, with its file and line. */
    public List<String> warnings() {
        return warnings;
    }
}
