package io.canticle.vcu.watch;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.canticle.car.board.Spread;
import io.canticle.car.board.WireMeter;
import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.text.InputException;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.formats.BusDbcs;
import io.canticle.vcu.html.Markup;
import io.canticle.vcu.support.JsonFile;
import io.canticle.vcu.support.LoggedFrame;
import io.canticle.vcu.support.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** The newest frame of each id on each bus with its rate, and how far the board's own are off their periods. */
final class Traffic {
    private static final int MOST_IDS_ON_A_BUS = 500;
    private static final int MOST_HISTOGRAMS = 200;
    private static final int MOST_SIGNALS = 64;
    private static final long SECOND_NS = 1_000_000_000;

    private static final class Seen {
        int id;
        boolean extended;
        byte[] data = {};
        long count;
        long lastNs;
        // The rate is taken over a second or more, from one frame to another.
        long markNs;
        long markCount;
        double hertz = Double.NaN;
    }

    private final Catalog catalog;
    private final BusDbcs given;
    private final BusDbcs configured = new BusDbcs();
    private final List<Map<Long, Seen>> buses = new ArrayList<>();
    private final long[] unlisted;
    private final Map<Integer, Histogram> errorsNs = new TreeMap<>();

    Traffic(Catalog catalog, BusDbcs given) {
        this.catalog = catalog;
        this.given = given;
        unlisted = new long[catalog.buses().size()];
        for (Catalog.Bus bus : catalog.buses()) {
            buses.add(new TreeMap<>());
            for (Catalog.DbcText dbc : bus.dbcs()) {
                try {
                    configured.add(bus.name(), Dbc.parse(dbc.file(), dbc.text()), _ -> {});
                } catch (InputException notADbc) {
                    // A user's module may mean something else by the key.
                }
            }
        }
    }

    void onFrame(int bus, LoggedFrame frame) {
        Map<Long, Seen> ids = buses.get(bus);
        if (ids.size() == MOST_IDS_ON_A_BUS && !ids.containsKey(frame.key())) {
            unlisted[bus]++;
            return;
        }
        Seen seen = ids.computeIfAbsent(frame.key(), _ -> new Seen());
        seen.id = frame.id;
        seen.extended = frame.extended;
        seen.data = Arrays.copyOf(frame.data, frame.hasData() ? frame.length : 0);
        seen.lastNs = frame.timeNs;
        if (seen.count++ == 0 || frame.timeNs - seen.markNs >= SECOND_NS) {
            seen.hertz =
                    seen.count == 1 ? Double.NaN : 1e9 * (seen.count - seen.markCount) / (frame.timeNs - seen.markNs);
            seen.markNs = frame.timeNs;
            seen.markCount = seen.count;
        }
    }

    void onWireError(int frame, long errorNs) {
        if (errorsNs.size() < MOST_HISTOGRAMS || errorsNs.containsKey(frame)) {
            long periodNs = catalog.frames().get(frame).periodNs();
            errorsNs.computeIfAbsent(frame, _ -> new Histogram(2))
                    .recordValueWithCount(errorNs, WireMeter.samplesIn(errorNs, periodNs));
        }
    }

    JsonArray buses(long nowNs) {
        JsonArray all = new JsonArray();
        for (int i = 0; i < buses.size(); i++) {
            int index = i;
            Catalog.Bus bus = catalog.buses().get(i);
            JsonObject json = new JsonObject();
            json.addProperty("name", bus.name());
            json.addProperty(
                    "about",
                    Units.rate(bus.rate())
                            + (bus.real() ? ", only what the board sends or accepts" : ", simulated")
                            + (unlisted[i] == 0 ? "" : "; " + Units.count(unlisted[i], "frame") + " of further ids"));
            json.add(
                    "frames", JsonFile.array(List.copyOf(buses.get(i).values()), seen -> describe(index, seen, nowNs)));
            all.add(json);
        }
        return all;
    }

    private JsonObject describe(int bus, Seen seen, long nowNs) {
        String busName = catalog.buses().get(bus).name();
        long key = LoggedFrame.key(seen.id, seen.extended);
        DbcMessage message = given.find(busName, key);
        message = message != null ? message : configured.find(busName, key);
        double quietSeconds = (nowNs - seen.lastNs) / 1e9;
        JsonObject json = new JsonObject();
        json.addProperty("id", Units.id(seen.id, seen.extended));
        json.addProperty("name", message != null ? message.name() : plannedName(bus, seen));
        boolean stopped = quietSeconds > 1 && !(quietSeconds < 3 / seen.hertz);
        json.addProperty("stopped", stopped);
        json.addProperty(
                "rate",
                stopped
                        ? String.format(Locale.ROOT, "%.0f s ago", quietSeconds)
                        : Double.isNaN(seen.hertz) ? "" : String.format(Locale.ROOT, "%.1f Hz", seen.hertz));
        json.addProperty("data", HexFormat.ofDelimiter(" ").withUpperCase().formatHex(seen.data));
        JsonArray signals = new JsonArray();
        for (DbcSignal signal : message == null ? List.<DbcSignal>of() : message.signals()) {
            signal.decode(seen.data, seen.data.length)
                    .filter(_ -> signals.size() < MOST_SIGNALS)
                    .map(number -> number instanceof Double real ? Units.number(real) : number.toString())
                    .map(number -> signal.valueName(seen.data, seen.data.length).orElse(number + " " + signal.unit()))
                    .ifPresent(value ->
                            signals.add(JsonFile.array(List.of(signal.name(), value.strip()), JsonPrimitive::new)));
        }
        json.add("signals", signals);
        return json;
    }

    private String plannedName(int bus, Seen seen) {
        return catalog.frames().stream()
                .filter(frame -> frame.bus() == bus && frame.id() == seen.id && frame.extended() == seen.extended)
                .map(Catalog.Frame::name)
                .distinct()
                .collect(Collectors.joining(", "));
    }

    Table wire() {
        Table table = new Table("llrrrrr").row("Bus", "Message", "Cycle", "Slot", "p50", "p99", "Max");
        errorsNs.forEach((index, errors) -> {
            Catalog.Frame frame = catalog.frames().get(index);
            Spread spread = Spread.of(errors, errors.getMaxValue());
            table.row(
                    catalog.buses().get(frame.bus()).name(),
                    frame.name(),
                    time(frame.periodNs()),
                    time(frame.slotNs() < 0 ? null : frame.slotNs()),
                    time(spread.p50Ns()),
                    time(spread.p99Ns()),
                    time(spread.maxNs()));
        });
        return table;
    }

    private static String time(@Nullable Long nanos) {
        return nanos == null ? "-" : Markup.withMicroSigns(Units.time(nanos));
    }
}
