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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** A run's last events, and how often each fault has come. */
final class Happenings {
    private static final int MOST_EVENTS = 50;
    private static final int MOST_FAULT_TIMES = 500;
    private static final int MOST_SINCE_THE_START = 3;

    private record Happened(long timeNs, String text, boolean fault) {}

    private record Total(long firstNs, long count, double firstValue, long lastNs, double lastValue) {}

    private final List<Catalog.Event> kinds;
    private final Deque<Happened> events = new ArrayDeque<>();
    private final Map<Integer, Total> faults = new HashMap<>();
    private final Deque<Long> faultsNs = new ArrayDeque<>();
    private final Set<String> sinceTheStart = new LinkedHashSet<>();
    private boolean started;
    private long changes;

    Happenings(List<Catalog.Event> kinds) {
        this.kinds = kinds;
    }

    void onEvent(long timeNs, int index, double value) {
        Catalog.Event event = kinds.get(index);
        events.addFirst(new Happened(timeNs, Units.withValue(event.text(), event.fault(), value), event.fault()));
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
            if (started && sinceTheStart.size() < MOST_SINCE_THE_START) {
                sinceTheStart.add(events.getFirst().text);
            }
        } else if (event.text().endsWith(": precharge")) {
            started = true;
            sinceTheStart.clear();
        }
        changes++;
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

    /**
     * The first faults since the driver last started the car. Some causes show only in an attempt, such as an
     * inverter's errors, which do not count while high voltage is off.
     */
    JsonArray sinceTheStart() {
        return JsonFile.array(List.copyOf(sinceTheStart), JsonPrimitive::new);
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
