package io.canticle.vcu.watch;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.canticle.car.support.Names;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.feed.Row;
import io.canticle.vcu.support.JsonFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** What is wrong with the car, or holds it back, as of its newest tick. */
final class Conditions {
    /** The gravest first. */
    private enum Kind {
        /** A fault that keeps the car from driving. */
        BLOCKS,
        /** A fault that does not. */
        FAULT,
        /** No fault, but a start must wait for it. */
        PENDING,
        /** No fault, but it withholds torque. */
        WITHHOLDS
    }

    private record Condition(Kind kind, String text) {}

    /** A fault that comes back within this time, as on a shorted bus, is shown throughout, so that it can be read. */
    private static final long FLICKER_NS = 500_000_000;

    private final Catalog catalog;
    /** For each event: when it last blocked, and whether it had come back quickly. */
    private final long[] blockedNs;

    private final boolean[] flickers;
    private long previousNs;
    private final List<Condition> present = new ArrayList<>();

    Conditions(Catalog catalog) {
        this.catalog = catalog;
        blockedNs = new long[catalog.events().size()];
        Arrays.fill(blockedNs, -FLICKER_NS);
        flickers = new boolean[blockedNs.length];
    }

    void onRow(long timeNs, Row row) {
        present.clear();
        for (int i = 0; i < catalog.boards().size(); i++) {
            String board = "board " + catalog.boards().get(i).name();
            if (row.isTripped(i)) {
                present.add(new Condition(Kind.BLOCKS, board + " has tripped, and must be restarted"));
            } else if (!row.isRunning(i)) {
                present.add(new Condition(Kind.PENDING, board + " is off, or waits for time sync"));
            }
        }
        for (int i = 0; i < catalog.events().size(); i++) {
            Catalog.Event event = catalog.events().get(i);
            boolean blocks = row.blocks(i) && !row.isUnknown(i);
            flickers[i] = event.fault()
                    && timeNs - blockedNs[i] < FLICKER_NS
                    && (flickers[i] || (blocks && blockedNs[i] != previousNs));
            blockedNs[i] = blocks ? timeNs : blockedNs[i];
            if (flickers[i]) {
                present.add(new Condition(Kind.BLOCKS, event.text() + ", on and off"));
            } else if (row.isUnknown(i)) {
                present.add(new Condition(Kind.PENDING, "not yet ruled out: " + event.text()));
            } else if (row.stands(i)) {
                present.add(new Condition(
                        !event.fault() ? Kind.WITHHOLDS : row.blocks(i) ? Kind.BLOCKS : Kind.FAULT, event.text()));
            }
        }
        previousNs = timeNs;
    }

    JsonArray toJson() {
        return JsonFile.array(
                present.stream().sorted(Comparator.comparing(Condition::kind)).toList(), condition -> {
                    JsonObject json = new JsonObject();
                    json.addProperty("kind", Names.key(condition.kind));
                    json.addProperty("text", condition.text);
                    return json;
                });
    }
}
