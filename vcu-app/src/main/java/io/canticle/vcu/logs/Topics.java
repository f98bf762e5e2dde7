package io.canticle.vcu.logs;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.canticle.car.support.Units;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.mcap.Topic;
import io.canticle.vcu.support.JsonText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The topics of a run's log. The digit in each of our schemas' names is the version of the format. */
public final class Topics {
    public static final String VALUES_SCHEMA = "canticle.Values1";
    public static final String FRAME_SCHEMA = "canticle.Frame1";
    public static final String FRAMES_PREFIX = "/frames/";

    /** It has the fields of Foxglove's own schema, so that its log panel shows it, and five more. */
    public static final Topic EVENTS = new Topic("/events", "foxglove.Log", """
            {"type":"object","properties":{\
            "timestamp":{"type":"object","title":"time",\
            "properties":{"sec":{"type":"integer"},"nsec":{"type":"integer"}}},\
            "level":{"type":"integer"},"message":{"type":"string"},"name":{"type":"string"},\
            "file":{"type":"string"},"line":{"type":"integer"},"time_s":{"type":"number"},\
            "fault":{"type":"boolean"},"repeat":{"type":"boolean"},"value":{"type":"number"},\
            "cause":{"type":"string"}}}""");

    static final Topic SETTINGS = new Topic("/settings", "canticle.Setting1", """
            {"type":"object","properties":{"name":{"type":"string"},"unit":{"type":"string"},\
            "numbers":{"type":"array","items":{"type":"number"}}}}""");

    // Foxglove's levels.
    private static final int INFO = 2;
    private static final int ERROR = 4;

    private static final long SECOND_NS = 1_000_000_000;
    private static final Catalog.Value TIME = new Catalog.Value("time_s", "s", List.of());

    final Topic values;
    /** The JSON of a row is {@code before[0]}, the number {@code order[0]}, and so on, and then the last text. */
    final List<String> before = new ArrayList<>();
    /** Indexes of values, and -1 for the time. */
    final List<Integer> order = new ArrayList<>();

    private final Catalog catalog;
    private final StringBuilder text = new StringBuilder();

    /** A value, and what is left of its name below the object that holds it. */
    private record Leaf(String rest, int index) {}

    Topics(Catalog catalog) {
        this.catalog = catalog;
        List<Leaf> leaves = new ArrayList<>(List.of(new Leaf(TIME.name(), -1)));
        catalog.values().forEach(value -> leaves.add(new Leaf(value.name(), leaves.size() - 1)));
        values = new Topic("/values", VALUES_SCHEMA, nest(leaves).toString());
        before.add(text.toString());
    }

    /** A message of {@link #EVENTS}. The time since the run began is negative if it is not known. */
    static CharSequence event(long logNs, long timeNs, String text, boolean fault, boolean repeat, double value) {
        StringBuilder json = new StringBuilder();
        json.append("{\"timestamp\":{\"sec\":").append(logNs / SECOND_NS);
        json.append(",\"nsec\":").append(logNs % SECOND_NS);
        json.append("},\"level\":").append(fault ? ERROR : INFO);
        json.append(",\"message\":").append(JsonText.quote(Units.withValue(text, fault, value)));
        json.append(",\"name\":\"vcu\",\"file\":\"\",\"line\":0,\"time_s\":").append(timeNs < 0 ? -1 : timeNs / 1e9);
        json.append(",\"fault\":").append(fault).append(",\"repeat\":").append(repeat);
        JsonText.append(json.append(",\"value\":"), value);
        return json.append('}');
    }

    /** As {@link #event}, for what another event has brought about. The cause is that one's text. */
    static CharSequence consequence(long logNs, long timeNs, String text, String cause) {
        StringBuilder json = new StringBuilder(event(logNs, timeNs, text, false, false, Double.NaN));
        return json.insert(json.length() - 1, ",\"cause\":" + JsonText.quote(cause));
    }

    static Topic frames(String bus) {
        return new Topic(FRAMES_PREFIX + bus, FRAME_SCHEMA, """
                {"type":"object","properties":{"id":{"type":"integer"},"extended":{"type":"boolean"},\
                "remote":{"type":"boolean"},"fd":{"type":"boolean"},"rate_switch":{"type":"boolean"},\
                "length":{"type":"integer"},"data":{"type":"string"}}}""");
    }

    /** Each dot in a name opens an object, unless the part before it is itself a value. Returns the schema. */
    private JsonObject nest(List<Leaf> leaves) {
        Set<String> names = leaves.stream().map(Leaf::rest).collect(Collectors.toSet());
        Map<String, List<Leaf>> groups = new LinkedHashMap<>();
        for (Leaf leaf : leaves) {
            int dot = leaf.rest.indexOf('.');
            boolean splits = dot > 0 && dot < leaf.rest.length() - 1 && !names.contains(leaf.rest.substring(0, dot));
            groups.computeIfAbsent(splits ? leaf.rest.substring(0, dot) : leaf.rest, _ -> new ArrayList<>())
                    .add(new Leaf(splits ? leaf.rest.substring(dot + 1) : "", leaf.index));
        }
        JsonObject properties = new JsonObject();
        text.append('{');
        groups.forEach((key, group) -> {
            text.append(properties.isEmpty() ? "" : ",")
                    .append(JsonText.quote(key))
                    .append(':');
            properties.add(key, group.getFirst().rest.isEmpty() ? leaf(group.getFirst().index) : nest(group));
        });
        text.append('}');
        JsonObject schema = new JsonObject();
        schema.addProperty("type", "object");
        schema.add("properties", properties);
        return schema;
    }

    private JsonObject leaf(int index) {
        before.add(text.toString());
        text.setLength(0);
        order.add(index);
        Catalog.Value value = index < 0 ? TIME : catalog.values().get(index);
        JsonObject schema = new JsonObject();
        schema.addProperty("type", "number");
        schema.addProperty("title", value.name());
        schema.addProperty("unit", value.unit());
        schema.addProperty(
                "shown",
                catalog.shown().contains(value.name())
                        || (!catalog.shown().isEmpty() && catalog.waits().contains(value.name())));
        JsonArray labels = new JsonArray();
        value.labels().forEach(labels::add);
        schema.add("labels", labels);
        return schema;
    }
}
