package io.canticle.vcu.logs;

import io.canticle.can.CanFrame;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.feed.FeedListener;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.feed.Numbers;
import io.canticle.vcu.feed.Row;
import io.canticle.vcu.mcap.Topic;
import io.canticle.vcu.support.JsonText;
import io.canticle.vcu.support.LoggedFrame;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Turns one run's feed into the messages of a log. */
public final class FeedLog implements FeedListener {
    private static final long SECOND_NS = 1_000_000_000;
    /** A fault that comes again within this time, with the same value, is marked as a repeat. */
    private static final long REPEAT_NS = 5 * SECOND_NS;
    /** Settings are written this often even with no change, so that each of the black box's files has them. */
    private static final long SETTINGS_EVERY_NS = 10 * SECOND_NS;

    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private final Catalog catalog;
    private final LogStore store;
    private final Topics topics;
    private final List<Topic> buses;
    private final long[] repeatsUntilNs;
    private final double[] lastValues;
    private final double[][] settings;
    private final long[] settingsDueNs;
    private final StringBuilder json = new StringBuilder();
    private final LoggedFrame frame = new LoggedFrame();
    private long unixNs;
    private long lastRowNs;
    private long lost;
    private long unmarked;
    private long checkpointNs = System.nanoTime();

    public FeedLog(Catalog catalog, LogStore store) {
        this.catalog = catalog;
        this.store = store;
        topics = new Topics(catalog);
        buses = catalog.buses().stream().map(bus -> Topics.frames(bus.name())).toList();
        repeatsUntilNs = new long[catalog.events().size()];
        lastValues = new double[repeatsUntilNs.length];
        settings = new double[catalog.settings().size()][];
        settingsDueNs = new long[settings.length];
    }

    /** Logs a running car until it ends, with a checkpoint each second. */
    public FeedReader.Ending follow(FeedReader car, BooleanSupplier goOn) {
        FeedReader.Ending ending = car.follow(this, () -> {
            if (System.nanoTime() - checkpointNs >= SECOND_NS) {
                checkpointNs = System.nanoTime();
                store.checkpoint();
            }
            return goOn.getAsBoolean();
        });
        if (ending == FeedReader.Ending.VANISHED && lastRowNs > 0) {
            writeEvent(lastRowNs, "the program was killed, or crashed", true, false, Double.NaN);
        }
        return ending;
    }

    /** Records of the feed that the log lacks. */
    public long lost() {
        return lost;
    }

    @Override
    public void onClock(long runUnixNs) {
        unixNs = runUnixNs;
    }

    @Override
    public void onRow(long timeNs, Row row) {
        if (unmarked > 0) {
            writeEvent(timeNs, "records are missing from the log before this", false, false, (double) unmarked);
            unmarked = 0;
        }
        lastRowNs = timeNs;
        json.setLength(0);
        for (int i = 0; i < topics.order.size(); i++) {
            int index = topics.order.get(i);
            JsonText.append(json.append(topics.before.get(i)), index < 0 ? timeNs / 1e9 : row.value(index));
        }
        store.write(topics.values, unixNs + timeNs, json.append(topics.before.getLast()));
        store.onEndOfTick(unixNs + timeNs);
    }

    @Override
    public void onFrame(int bus, CanFrame seen) {
        frame.copyFrom(seen);
        json.setLength(0);
        json.append("{\"id\":").append(frame.id).append(",\"extended\":").append(frame.extended);
        json.append(",\"remote\":").append(!frame.hasData());
        json.append(",\"fd\":")
                .append(frame.isFd())
                .append(",\"rate_switch\":")
                .append(frame.kind == LoggedFrame.Kind.FD_WITH_RATE_SWITCH);
        json.append(",\"length\":").append(frame.length);
        HEX.formatHex(json.append(",\"data\":\""), frame.data, 0, frame.hasData() ? frame.length : 0);
        store.write(buses.get(bus), unixNs + seen.timestampNs(), json.append("\"}"));
    }

    @Override
    public void onEvent(long timeNs, int index, double value, int cause) {
        Catalog.Event event = catalog.events().get(index);
        if (cause >= 0 && !event.fault()) {
            store.write(
                    Topics.EVENTS,
                    unixNs + timeNs,
                    Topics.consequence(
                            unixNs + timeNs,
                            timeNs,
                            Catalog.explain(catalog.events(), index, cause),
                            catalog.events().get(cause).text()));
            return;
        }
        writeEvent(
                timeNs,
                Catalog.explain(catalog.events(), index, cause),
                event.fault(),
                timeNs < repeatsUntilNs[index] && Double.compare(value, lastValues[index]) == 0,
                value);
        lastValues[index] = value;
        repeatsUntilNs[index] = timeNs + REPEAT_NS;
    }

    private void writeEvent(long timeNs, String text, boolean fault, boolean repeat, double value) {
        long logNs = unixNs + timeNs;
        store.write(Topics.EVENTS, logNs, Topics.event(logNs, timeNs, text, fault, repeat, value));
        if (fault && !repeat) {
            store.onFault(logNs);
        }
    }

    @Override
    public void onSetting(long timeNs, int index, Numbers sent) {
        double[] numbers = sent.toArray();
        if (timeNs < settingsDueNs[index] && Arrays.equals(numbers, settings[index])) {
            return;
        }
        settings[index] = numbers;
        settingsDueNs[index] = timeNs + SETTINGS_EVERY_NS;
        Catalog.Setting setting = catalog.settings().get(index);
        store.write(
                Topics.SETTINGS,
                unixNs + timeNs,
                "{\"name\":" + JsonText.quote(setting.name()) + ",\"unit\":"
                        + JsonText.quote(setting.range().unit()) + ",\"numbers\":" + Arrays.toString(numbers) + "}");
    }

    @Override
    public void onLoss(long records) {
        lost += records;
        unmarked += records;
    }
}
