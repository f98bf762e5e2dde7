package io.canticle.vcu.watch;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.canticle.can.CanFrame;
import io.canticle.car.board.Spread;
import io.canticle.car.board.Tuner;
import io.canticle.car.support.Units;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.feed.FeedListener;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.feed.Numbers;
import io.canticle.vcu.feed.Row;
import io.canticle.vcu.feed.SettingText;
import io.canticle.vcu.formats.BusDbcs;
import io.canticle.vcu.html.Markup;
import io.canticle.vcu.support.JsonFile;
import io.canticle.vcu.support.LoggedFrame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** What the page knows of one run. One thread feeds it, and the server's threads read it as JSON. */
final class CarView implements FeedListener {
    private static final long SECOND_NS = 1_000_000_000;

    final Catalog catalog;
    final LiveSettings tuning;
    /** Differs between runs, so that a page knows when to begin again. */
    final String run;

    private final LoggedFrame frame = new LoggedFrame();
    private final History history;
    private final Traffic traffic;
    private final List<String> unusedDbcs;
    private final Happenings happenings;
    private final double[] values;
    private final boolean[] switches;
    private final Conditions conditions;
    private final Histogram latenessNs = new Histogram(2);
    private final long quietAfterNs;
    private double[] counters = {};
    private long nowNs;
    private long heardNs = System.nanoTime();
    private long lost;
    private boolean hasRow;
    private String ending = "";

    CarView(FeedReader car, BusDbcs dbcs) {
        catalog = car.catalog();
        tuning = new LiveSettings(car);
        run = String.valueOf(car.path().getFileName());

        history = new History(catalog.values().size());
        traffic = new Traffic(catalog, dbcs);
        unusedDbcs = dbcs.busesNotAmong(
                catalog.buses().stream().map(Catalog.Bus::name).toList());
        happenings = new Happenings(catalog.events());
        conditions = new Conditions(catalog);
        values = new double[catalog.values().size()];
        Arrays.fill(values, Double.NaN);
        switches = new boolean[catalog.faultSwitches().size()];
        quietAfterNs = SECOND_NS / 2 + 2 * catalog.boards().getFirst().tickNs();
    }

    @Override
    public synchronized void onRow(long timeNs, Row row) {
        nowNs = timeNs;
        heardNs = System.nanoTime();
        hasRow = true;
        history.add(timeNs, row);
        latenessNs.recordValue(Math.max(row.latenessNs(), 0));
        Arrays.setAll(values, row::value);
        for (int i = 0; i < switches.length; i++) {
            switches[i] = row.isSwitchedOn(i);
        }
        conditions.onRow(timeNs, row);
    }

    @Override
    public synchronized void onFrame(int bus, CanFrame seen) {
        frame.copyFrom(seen);
        frame.timeNs = seen.timestampNs();
        traffic.onFrame(bus, frame);
    }

    @Override
    public synchronized void onCounters(Numbers sent) {
        counters = sent.toArray();
    }

    @Override
    public synchronized void onEvent(long timeNs, int event, double value, int cause) {
        happenings.onEvent(timeNs, event, value, cause);
    }

    @Override
    public synchronized void onLastExplained(long timeNs, int event, int cause) {
        happenings.onExplained(timeNs, event, cause);
    }

    @Override
    public synchronized void onTotal(int event, long count, long firstNs, double firstValue) {
        happenings.onTotal(event, count, firstNs, firstValue);
    }

    @Override
    public synchronized void onWireError(int frame, long errorNs) {
        traffic.onWireError(frame, errorNs);
    }

    @Override
    public void onSetting(long timeNs, int setting, Numbers numbers) {
        tuning.onSetting(timeNs, setting, numbers);
    }

    @Override
    public void onAnswer(long request, Tuner.Answer answer) {
        tuning.onAnswer(request, answer);
    }

    @Override
    public synchronized void onLoss(long records) {
        // What came before the first row is only the past that a late watcher never had.
        lost += hasRow ? records : 0;
    }

    synchronized void end(FeedReader.Ending how) {
        ending = how == FeedReader.Ending.VANISHED ? "killed" : "ended";
    }

    /** What does not change during the run. */
    JsonObject describe() {
        Gson gson = new Gson();
        JsonObject json = new JsonObject();
        json.addProperty("run", run);
        json.addProperty("title", catalog.title());
        json.addProperty("simulated", catalog.simulated());
        json.addProperty("quietAfter", quietAfterNs / 1e9);
        json.add("panel", gson.toJsonTree(catalog.panel()));
        json.add("motors", gson.toJsonTree(catalog.motors()));
        json.add("waits", gson.toJsonTree(catalog.waits()));
        json.add("values", gson.toJsonTree(catalog.values()));
        json.add("shown", gson.toJsonTree(catalog.shown()));
        json.add("states", gson.toJsonTree(catalog.states()));
        json.add("switches", gson.toJsonTree(catalog.faultSwitches()));
        json.add("settings", JsonFile.array(catalog.settings(), setting -> {
            JsonObject one = new JsonObject();
            one.addProperty("name", setting.name());
            one.addProperty("unit", setting.range().unit());
            one.addProperty("about", SettingText.describe(setting.range()) + "; changes " + tuning.condition(setting));
            return one;
        }));
        return json;
    }

    /** What a page asks for many times a second. Events are left out if it has them all. */
    synchronized JsonObject live(long firstRow, int[] plotted, long knownChanges) {
        JsonObject json = new JsonObject();
        json.addProperty("run", run);
        boolean ticking = hasRow && System.nanoTime() - heardNs < quietAfterNs;
        json.addProperty("status", !ending.isEmpty() ? ending : ticking ? "live" : "still");
        json.addProperty("rows", history.rows());
        json.add("columns", history.since(firstRow, plotted));
        JsonArray now = new JsonArray();
        Arrays.stream(values).forEach(value -> now.add(Double.isFinite(value) ? (Number) value : null));
        json.add("now", now);
        json.addProperty("time", nowNs / 1e9);
        json.add("conditions", conditions.toJson());
        json.add("switches", new Gson().toJsonTree(switches));
        JsonArray settings = new JsonArray();
        IntStream.range(0, catalog.settings().size()).mapToObj(tuning::numbers).forEach(settings::add);
        json.add("settings", settings);
        json.addProperty("changes", happenings.changes());
        if (knownChanges != happenings.changes()) {
            json.add("events", happenings.events());
            json.add("faults", happenings.faults());
            json.add("faultTimes", happenings.faultTimes());
            json.add("explained", happenings.explained());
        }
        return json;
    }

    /** What it asks for twice a second. */
    synchronized JsonObject tables() {
        JsonObject json = new JsonObject();
        json.add("buses", traffic.buses(nowNs));
        json.add("wire", new Gson().toJsonTree(traffic.wire().rows()));
        json.add("modules", new Gson().toJsonTree(modules()));
        List<String> notes = new ArrayList<>(unusedDbcs);
        notes.add("Ticks are late by "
                + Markup.withMicroSigns(
                        Spread.of(latenessNs, latenessNs.getMaxValue()).describe()) + ".");
        for (int i = 0; i < counters.length; i++) {
            Catalog.Counter counter = catalog.counters().get(i);
            if (counter.isTrouble() && counters[i] != 0) {
                notes.add(counter.label().replaceFirst("^! ", "").replace('_', ' ') + ": "
                        + Units.count((long) counters[i]));
            }
        }
        if (lost > 0) {
            notes.add("This watcher fell behind, and lacks " + Units.count(lost, "record") + ".");
        }
        json.add("notes", JsonFile.array(notes, JsonPrimitive::new));
        json.addProperty("toml", tuning.toml());
        return json;
    }

    /**
     * Each module's name, mean time a tick, longest call and garbage. Empty where the loop is not on the real clock.
     */
    private List<List<String>> modules() {
        int[] own = IntStream.range(0, counters.length)
                .filter(i -> catalog.counters().get(i).use() == Catalog.Counter.Use.MODULE)
                .toArray();
        boolean measured = Arrays.stream(own).anyMatch(i -> counters[i] > 0);
        return IntStream.range(0, measured ? own.length / 3 : 0)
                .map(module -> own[3 * module])
                .mapToObj(at -> List.of(
                        catalog.counters().get(at).label(),
                        Markup.withMicroSigns(Units.time((long) counters[at])),
                        Markup.withMicroSigns(Units.time((long) counters[at + 1])),
                        Units.count((long) counters[at + 2], "byte")))
                .toList();
    }
}
