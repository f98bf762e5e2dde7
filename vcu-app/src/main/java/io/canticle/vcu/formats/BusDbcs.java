package io.canticle.vcu.formats;

import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.text.Text;
import io.canticle.vcu.support.LoggedFrame;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Several DBCs, each for one bus or for all. One for a frame's own bus wins, and after that the first given. */
public final class BusDbcs {
    /** As {@code --dbc} gives it: FILE, or BUS=FILE. The bus is empty for all. */
    public record Choice(String bus, Path file) {
        public static Choice of(String text) throws InvalidPathException {
            int equals = text.indexOf('=');
            return equals <= 0 || text.substring(0, equals).contains("/") || Files.exists(Path.of(text))
                    ? new Choice("", Path.of(text))
                    : new Choice(text.substring(0, equals), Path.of(text.substring(equals + 1)));
        }
    }

    /** What else of a J1939 id must match, in order: destination and source, either one, and nothing. */
    private static final int[] BESIDE_THE_GROUP = {0xFFFF, 0xFF00, 0x00FF, 0};

    private final Map<String, Map<Long, DbcMessage>> byBus = new HashMap<>();
    private final Map<Long, DbcMessage> forAll = new HashMap<>();
    private final List<String> files = new ArrayList<>();

    private boolean hasJ1939;

    public static BusDbcs read(List<Choice> choices, Consumer<String> warnings) {
        BusDbcs dbcs = new BusDbcs();
        for (Choice choice : choices) {
            Dbc dbc = Dbc.read(choice.file);
            dbc.warnings().forEach(warnings);
            dbcs.add(choice.bus, dbc, warnings);
        }
        return dbcs;
    }

    public void add(String bus, Dbc dbc, Consumer<String> warnings) {
        Map<Long, DbcMessage> messages = bus.isEmpty() ? forAll : byBus.computeIfAbsent(bus, _ -> new HashMap<>());
        List<DbcMessage> hidden = dbc.messages().stream()
                .filter(message -> messages.containsKey(key(message)))
                .toList();
        dbc.messages().forEach(message -> messages.putIfAbsent(key(message), message));
        for (DbcMessage message : dbc.messages()) {
            if (message.isJ1939()) {
                hasJ1939 = true;
                for (int step = 0; step < BESIDE_THE_GROUP.length; step++) {
                    messages.putIfAbsent(groupKey(message.id(), step), message);
                }
            }
        }
        files.add(dbc.file());
        if (!hidden.isEmpty()) {
            warnings.accept(dbc.file() + ":" + hidden.getFirst().line() + ": an earlier DBC has the id of "
                    + hidden.getFirst().name() + ", and is used for it; " + Units.count(hidden.size(), "such message")
                    + " in all. Give each DBC its bus, as in --dbc can0=" + dbc.file());
        }
    }

    private static long key(DbcMessage message) {
        return LoggedFrame.key(message.id(), message.isExtended());
    }

    /** With no message of that id, a J1939 one of its group will do. */
    public @Nullable DbcMessage find(String bus, long key) {
        DbcMessage found = findExactly(bus, key);
        if (found == null && hasJ1939 && key >>> Integer.SIZE != 0) {
            for (int step = 0; found == null && step < BESIDE_THE_GROUP.length; step++) {
                found = findExactly(bus, groupKey((int) key, step));
            }
        }
        return found;
    }

    private @Nullable DbcMessage findExactly(String bus, long key) {
        DbcMessage own =
                byBus.isEmpty() ? null : byBus.getOrDefault(bus, Map.of()).get(key);
        return own != null ? own : forAll.get(key);
    }

    /**
     * Differs from every frame's key. Below format 240, the id's second byte is a destination, and no part of the
     * group.
     */
    private static long groupKey(int id, int step) {
        int group = id & (((id >> 16) & 0xFF) < 240 ? 0x03FF_0000 : 0x03FF_FF00);
        return ((2L + step) << Integer.SIZE) | group | (id & BESIDE_THE_GROUP[step]);
    }

    /** Whether any file was given for one bus alone. */
    public boolean namesBuses() {
        return !byBus.isEmpty();
    }

    /** A line for each bus that was given a file, and is none of these. */
    public List<String> busesNotAmong(Collection<String> buses) {
        return byBus.keySet().stream()
                .filter(bus -> !buses.contains(bus))
                .sorted()
                .map(bus ->
                        "--dbc names the bus " + Text.quote(bus) + ", and there is only " + String.join(", ", buses))
                .toList();
    }

    public String files() {
        return String.join(" or ", files);
    }
}
