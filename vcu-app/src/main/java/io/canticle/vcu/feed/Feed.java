package io.canticle.vcu.feed;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.board.Boot;
import io.canticle.car.board.OpenBus;
import io.canticle.car.board.PublishedValues;
import io.canticle.car.sim.HandControls;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.agrona.concurrent.NanoClock;

/**
 * The one stream that leaves the loop: it turns each tick, frame and event into a record. It does the same work whether
 * anybody reads or not, and never allocates or waits. {@link Listeners} carries the records on.
 *
 * <p>Every record is timed by the true clock, from the start of the run. The scheduler's clock would not do, since it
 * follows a master, or a crystal that is off.
 */
public final class Feed {
    static final long COUNTERS_EVERY_NS = 100_000_000;
    private static final long SECOND_NS = 1_000_000_000;

    final Requests requests;

    private final Catalog catalog;
    private final Board[] boards;
    private final HandControls controls;
    private final PublishedValues published;
    private final List<PublishedValues.Named> named;
    private final DoubleSupplier[] values;
    private final Counters counters;
    private final EventRecords events;
    private final RecordWriter out;
    private final NanoClock clock;
    private boolean begun;
    private long originNs;
    private long unixNs;
    private long lastRowNs = -1;
    private long repeatAtNs;
    private long countersAtNs;

    private long frames;
    private long rows;

    /**
     * Listens to the boards, which are switched on. The clock is the one that their frames are stamped by.
     *
     * @param allValues whether rows also hold the values past the catalog's limit, for listeners in this process
     */
    public Feed(List<Board> boards, HandControls controls, NanoClock clock, boolean allValues) {
        this.boards = boards.toArray(Board[]::new);
        this.controls = controls;
        this.clock = clock;
        published = new PublishedValues(boards);
        named = published.all().stream()
                .limit(allValues ? Long.MAX_VALUE : Catalog.MAX_VALUES)
                .toList();
        values = named.stream().map(PublishedValues.Named::number).toArray(DoubleSupplier[]::new);
        counters = new Counters(boards);
        catalog = new Catalogs(boards)
                .make(named.stream().limit(Catalog.MAX_VALUES).toList(), counters.described, controls);

        out = new RecordWriter(Math.max(SharedRing.PAGE_BYTES, rowBytes()));
        requests = new Requests(this.boards, controls, catalog.simulated(), out);
        events = new EventRecords(boards, catalog.events().size(), out, () -> begun, this::nowNs);
        listenToWireMeters();
        List<OpenBus> buses = Catalogs.buses(boards);
        for (int i = 0; i < buses.size(); i++) {
            int bus = i;
            buses.get(i).monitor(frame -> onFrame(bus, frame));
        }
    }

    private void listenToWireMeters() {
        int frameCount = 0;
        for (Board board : boards) {
            int firstFrame = frameCount;
            board.wireMeter.setListener((frame, errorNs) -> {
                if (begun) {
                    out.putLong(errorNs).send(Records.WIRE, firstFrame + frame, nowNs());
                }
            });
            frameCount += board.boot().host().workload().frames().size();
        }
    }

    public Catalog catalog() {
        return catalog;
    }

    /** The names of a row's values, in its order. */
    public List<String> valueNames() {
        return named.stream().map(PublishedValues.Named::name).toList();
    }

    /** Where a row has this value of a board, or -1. */
    public int indexOf(Board board, String value) {
        return published
                .find(boards.length > 1 ? board.config.name + "." + value : value)
                .map(named::indexOf)
                .orElse(-1);
    }

    int rowBytes() {
        return Row.valuesAt(catalog) + Double.BYTES * values.length;
    }

    /** At set-up. It is called on the loop's thread. */
    public void setSink(RecordSink sink) {
        out.sink = sink;
    }

    /**
     * On the loop's thread. Nothing is sent before.
     *
     * @param clockNs the clock's reading at which the run's time is 0
     * @param thenUnixNs the Unix time at that moment, or 0 in virtual time
     */
    public void begin(long clockNs, long thenUnixNs) {
        originNs = clockNs;
        unixNs = thenUnixNs;
        begun = true;
        repeat(0);
        counters.send(out, 0);
        events.sendBacklogs();
    }

    private long nowNs() {
        return clock.nanoTime() - originNs;
    }

    private void onFrame(int bus, CanFrame frame) {
        if (begun) {
            frames++;
            out.putLong(((long) frame.id() << 32) | frame.form());
            for (int i = 0; i < frame.words(); i++) {
                out.putLong(frame.word(i));
            }
            out.send(Records.FRAME, bus, frame.timestampNs() - originNs);
        }
    }

    /** For a run of one board that stays on: sends a row after each of its ticks, timed to the microsecond. */
    public void follow(Board board) {
        board.afterEachTick(() -> afterTick(Math.floorDiv(board.lastTickNs() - originNs + 500, 1000) * 1000));
    }

    /** On the loop's thread. A time that is not later than the last is ignored. */
    public void afterTick(long timeNs) {
        if (!begun || timeNs <= lastRowNs) {
            return;
        }
        lastRowNs = timeNs;
        sendRow(timeNs);
        requests.serve(timeNs, nowNs());
        if (timeNs >= repeatAtNs) {
            repeat(timeNs);
        }
        if (timeNs >= countersAtNs) {
            countersAtNs = timeNs + COUNTERS_EVERY_NS;
            counters.send(out, timeNs);
        }
    }

    private void sendRow(long timeNs) {
        long latenessNs = 0;
        for (Board board : boards) {
            latenessNs = Math.max(latenessNs, board.boot().history().lastLatenessNs);
        }
        out.putLong(latenessNs);

        for (Board board : boards) {
            Boot boot = board.boot();
            out.putByte((board.isRunning() && boot.host().isStarted() ? Row.RUNNING : 0)
                    | (boot.host().isTripped() ? Row.TRIPPED : 0)
                    | (boot.tuner().isDriveOff() ? Row.DRIVE_OFF : 0));
        }
        for (int i = 0; i < catalog.faultSwitches().size(); i++) {
            out.putByte(controls.isOn(i) ? 1 : 0);
        }
        events.putBlocking();
        for (DoubleSupplier value : values) {
            out.putDouble(value.getAsDouble());
        }
        rows++;
        out.send(Records.ROW, 0, timeNs);
    }

    /** What a reader that came late must know. */
    private void repeat(long timeNs) {
        repeatAtNs = timeNs + SECOND_NS;
        out.putLong(unixNs).send(Records.CLOCK, 0, timeNs);
        requests.sendSettings(nowNs());
        events.sendTotals();
    }

    /** For a twin: has the next tick carry out a request, so that its code is ready before the real one comes. */
    public void rehearse(int kind, double... numbers) {
        requests.submit(FeedRequest.of(kind, 0, numbers));
    }

    /** After the loop has stopped. Nothing is sent afterwards. */
    void end() {
        if (begun) {
            begun = false;
            out.send(Records.END, 0, nowNs());
        }
    }

    /** How many were sent, so that a listener can tell how many it missed. Ask after the loop has stopped. */
    public long frames() {
        return frames;
    }

    /** As {@link #frames}. */
    public long rows() {
        return rows;
    }
}
