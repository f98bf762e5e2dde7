package io.canticle.vcu.watch;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.canticle.car.support.Units;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.support.JsonFile;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A run's last events, and how often each fault has come. */
final class Happenings {
    private static final int MOST_EVENTS = 50;
    private static final int MOST_FAULT_TIMES = 500;

    private record Happened(long timeNs, String text, boolean fault) {}

    private record Total(long firstNs, long count, double firstValue, long lastNs, double lastValue) {}

    private final List<Catalog.Event> kinds;
    private final Deque<Happened> events = new ArrayDeque<>();
    private final Map<Integer, Total> faults = new HashMap<>();
    private final Deque<Long> faultsNs = new ArrayDeque<>();
    private @Nullable Happened explained;
    private long changes;

    Happenings(List<Catalog.Event> kinds) {
        this.kinds = kinds;
    }

    void onEvent(long timeNs, int index, double value, int cause) {
        Catalog.Event event = kinds.get(index);
        if (cause >= 0) {
            onExplained(timeNs, index, cause);
        }
        events.addFirst(new Happened(
                timeNs, Units.withValue(Catalog.explain(kinds, index, cause), event.fault(), value), event.fault()));
        if (events.size() > MOST_EVENTS) {
            events.removeLast();
        }
        if (event.fault()) {
            faults.merge(
                    index,
                    new Total(timeNs, 1, value, timeNs, value),
                    (old, _) -> new Total(old.firstNs, old.count + 1, old.firstValue, timeNs, value));
            faultsNs.addFirst(timeNs);
            if (faultsNs.size() > MOST_FAULT_TIMES) {
                faultsNs.removeLast();
            }
        }
        changes++;
    }

    void onExplained(long timeNs, int event, int cause) {
        Happened next = new Happened(timeNs, Catalog.explain(kinds, event, cause), false);
        changes += next.equals(explained) ? 0 : 1;
        explained = next;
    }

    /** It adds what happened before this watcher came. */
    void onTotal(int index, long count, long firstNs, double firstValue) {
        Total known = faults.get(index);
        if (known == null || known.count < count) {
            faults.put(
                    index,
                    known == null
                            ? new Total(firstNs, count, firstValue, firstNs, firstValue)
                            : new Total(firstNs, count, firstValue, known.lastNs, known.lastValue));
            changes++;
        }
    }

    long changes() {
        return changes;
    }

    /** The newest first. */
    JsonArray events() {
        return JsonFile.array(List.copyOf(events), event -> line(event.timeNs, event.text, event.fault));
    }

    /** In seconds, for the plots. */
    JsonArray faultTimes() {
        return JsonFile.array(List.copyOf(faultsNs), timeNs -> new JsonPrimitive(timeNs / 1e9));
    }

    /** The newest report that had a cause, such as why the drive left a state.  */
    @Nullable
    JsonObject explained() {
        return explained == null ? null : line(explained.timeNs, explained.text, explained.fault);
    }

    /** Each at its newest time, with the value that came then. */
    JsonArray faults() {
        return JsonFile.array(
                faults.entrySet().stream()
                        .sorted(Comparator.comparingLong(entry -> -entry.getValue().lastNs))
                        .toList(),
                entry -> {
                    Total total = entry.getValue();
                    String text = Units.withValue(kinds.get(entry.getKey()).text(), true, total.lastValue);
                    String first = Units.withValue(
                            String.format(Locale.ROOT, "first at %.2f s", total.firstNs / 1e9), true, total.firstValue);
                    return line(
                            total.lastNs,
                            total.count == 1 ? text : text + ", " + Units.count(total.count, "time") + ", " + first,
                            true);
                });
    }

    private static JsonObject line(long timeNs, String text, boolean fault) {
        JsonObject json = new JsonObject();
        json.addProperty("time", timeNs / 1e9);
        json.addProperty("text", text);
        json.addProperty("fault", fault);
        return json;
    }
}
