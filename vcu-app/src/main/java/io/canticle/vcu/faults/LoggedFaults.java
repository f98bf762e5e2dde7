package io.canticle.vcu.faults;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import io.canticle.car.support.Units;
import io.canticle.text.InputException;
import io.canticle.vcu.logs.Topics;
import io.canticle.vcu.mcap.McapReader;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the faults in one MCAP log, and the car's values around each. */
final class LoggedFaults {
    /** One value, in words, in the tick before a fault and in the fault's own. */
    record Reading(String name, boolean shown, String before, String then) {}

    /** The consequences are the reports that gave this fault as their cause. */
    record Fault(
            Path file,
            long logNs,
            double runSeconds,
            String text,
            List<Reading> readings,
            AtomicLong repeats,
            List<String> consequences) {}

    private static final int MOST_CONSEQUENCES = 5;

    private final Path file;
    private final int most;
    private final Deque<Fault> found = new ArrayDeque<>();
    /** Those whose tick's values are yet to come. */
    private final List<Fault> waiting = new ArrayList<>();

    private String schema = "{}";
    private String lastRow = "{}";
    private boolean whole;

    /** Keeps the last {@code most}. */
    LoggedFaults(Path file, int most) {
        this.file = file;
        this.most = most;
    }

    List<Fault> read() throws IOException {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            McapReader reader = new McapReader(file.toString(), in);
            for (McapReader.Message message = reader.next(); message != null; message = reader.next()) {
                if (message.topic().schemaName().equals(Topics.VALUES_SCHEMA)) {
                    schema = message.topic().schema();
                    onRow(message.text());
                } else if (message.topic().name().equals(Topics.EVENTS.name())) {
                    onEvent(message.timeNs(), object(message.text()));
                }
            }
            onRow("{}");
            whole = reader.isWhole();
            return List.copyOf(found);
        } catch (JsonParseException | IllegalStateException | UnsupportedOperationException | NumberFormatException e) {
            throw new InputException(file.toString(), "a message in it is not as Canticle writes them");
        }
    }

    boolean isWhole() {
        return whole;
    }

    private static JsonObject object(String json) {
        return JsonParser.parseString(json).getAsJsonObject();
    }

    private static JsonElement field(JsonObject object, String name) {
        if (!object.has(name)) {
            throw new JsonParseException("no " + name);
        }
        return object.get(name);
    }

    private void onEvent(long timeNs, JsonObject event) {
        if (field(event, "fault").getAsBoolean() && !field(event, "repeat").getAsBoolean()) {
            if (waiting.size() == most) {
                waiting.removeFirst();
            }
            waiting.add(new Fault(
                    file,
                    timeNs,
                    field(event, "time_s").getAsDouble(),
                    field(event, "message").getAsString(),
                    new ArrayList<>(),
                    new AtomicLong(),
                    new ArrayList<>()));
        } else if (field(event, "fault").getAsBoolean()) {
            Stream.concat(waiting.reversed().stream(), found.reversed().stream())
                    .filter(fault -> fault.text.equals(field(event, "message").getAsString()))
                    .findFirst()
                    .ifPresent(fault -> fault.repeats.incrementAndGet());
        } else if (event.has("cause")) {
            String cause = field(event, "cause").getAsString();
            Stream.concat(waiting.reversed().stream(), found.reversed().stream())
                    .filter(fault -> fault.text.equals(cause) || fault.text.startsWith(cause + " ("))
                    .findFirst()
                    .filter(fault -> fault.consequences.size() < MOST_CONSEQUENCES)
                    .ifPresent(fault -> fault.consequences.add(String.format(
                            Locale.ROOT,
                            "at %.2f s, %s",
                            field(event, "time_s").getAsDouble(),
                            field(event, "message").getAsString())));
        }
    }

    private void onRow(String row) {
        for (Fault fault : waiting) {
            collect(object(schema), object(lastRow), object(row), fault.readings);
            found.add(fault);
            if (found.size() > most) {
                found.removeFirst();
            }
        }
        waiting.clear();
        lastRow = row;
    }

    private static void collect(
            JsonObject type, @Nullable JsonElement before, @Nullable JsonElement then, List<Reading> to) {
        if (type.has("properties")) {
            field(type, "properties")
                    .getAsJsonObject()
                    .asMap()
                    .forEach((key, inner) ->
                            collect(inner.getAsJsonObject(), inside(before, key), inside(then, key), to));
        } else if (type.has("title") && !field(type, "title").getAsString().equals("time_s")) {
            to.add(new Reading(
                    field(type, "title").getAsString(),
                    field(type, "shown").getAsBoolean(),
                    words(type, before),
                    words(type, then)));
        }
    }

    private static @Nullable JsonElement inside(@Nullable JsonElement object, String key) {
        return object == null ? null : object.getAsJsonObject().get(key);
    }

    private static String words(JsonObject type, @Nullable JsonElement json) {
        if (json == null || json.isJsonNull()) {
            return json == null ? "-" : "?";
        }
        double number = json.getAsDouble();
        List<JsonElement> labels = field(type, "labels").getAsJsonArray().asList();
        return number >= 0 && number < labels.size() && number == Math.rint(number)
                ? labels.get((int) number).getAsString()
                : (Units.number(Math.abs(number) < 1 ? Math.rint(1e4 * number) / 1e4 : Math.rint(100 * number) / 100)
                                + " " + field(type, "unit").getAsString())
                        .strip();
    }
}
