package io.canticle.vcu.feed;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.board.Boot;
import io.canticle.car.board.OpenBus;
import io.canticle.car.board.PublishedValues;
import io.canticle.car.sim.HandControls;
import io.canticle.module.Event;
import io.canticle.module.EventListener;
import io.canticle.module.ModuleHost;
import java.util.ArrayList;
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
    private final Event[] events;
    /** When each event was first reported. */
    private final long[] firstNs;
    /** Each sends what a host reported before the run began. */
    private final List<Runnable> backlogs = new ArrayList<>();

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
        events = new Event[catalog.events().size()];
        firstNs = new long[events.length];
        out = new RecordWriter(Math.max(SharedRing.PAGE_BYTES, rowBytes()));
        requests = new Requests(this.boards, controls, catalog.simulated(), out);
        listenToBoards();
        int firstEvent = events.length;
        for (Board board : boards) {
            ModuleHost devices = board.hardware().devices();
            if (devices != null) {
                backlogs.add(listen(devices, firstEvent));
                firstEvent += devices.events().size();
            }
        }
        List<OpenBus> buses = Catalogs.buses(boards);
        for (int i = 0; i < buses.size(); i++) {
            int bus = i;
            buses.get(i).monitor(frame -> onFrame(bus, frame));
        }
    }

    private void listenToBoards() {
        int eventCount = 0;
        int frameCount = 0;
        for (int i = 0; i < boards.length; i++) {
            int index = i;
            int firstEvent = eventCount;
            int firstFrame = frameCount;
            ModuleHost host = boards[i].boot().host();
            backlogs.add(listen(host, firstEvent));
            boards[i].onReboot(boot -> {
                out.send(Records.REBOOT, index, nowNs());
                listen(boot.host(), firstEvent).run();
            });
            boards[i].wireMeter.setListener((frame, errorNs) -> {
                if (begun) {
                    out.putLong(errorNs).send(Records.WIRE, firstFrame + frame, nowNs());
                }
            });
            eventCount += host.events().size();
            frameCount += host.workload().frames().size();
        }
    }

    /** Sends each report of the host from now on. The returned action sends those that came earlier. */
    private Runnable listen(ModuleHost host, int firstEvent) {
        if (firstEvent < events.length) {
            host.events().forEach(event -> events[firstEvent + event.index()] = event);
        }
        EventListener sender = (event, moduleNs, value) -> {
            int index = firstEvent + event.index();
            if (begun) {
                if (index < events.length && event.count() == 0) {
                    firstNs[index] = nowNs();
                }
                out.putDouble(value).putLong(moduleNs).send(Records.EVENT, index, nowNs());
            }
        };
        host.onEvent(sender);
        return () -> host.drainReports(sender);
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
        for (int i = 0; i < backlogs.size(); i++) {
            backlogs.get(i).run();
        }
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
            out.putLong(
                    board.boot().scheduler().ticks() + board.boot().scheduler().missedTicks());
        }
        for (Board board : boards) {
            Boot boot = board.boot();
            out.putByte((board.isRunning() && boot.host().isStarted() ? Row.RUNNING : 0)
                    | (boot.host().isTripped() ? Row.TRIPPED : 0)
                    | (boot.tuner().isDriveOff() ? Row.DRIVE_OFF : 0));
        }
        for (int i = 0; i < catalog.faultSwitches().size(); i++) {
            out.putByte(controls.isOn(i) ? 1 : 0);
        }
        for (int i = 0; i < Math.min(events.length, Row.MAX_EVENTS); i++) {
            boolean unknown = events[i].isFault() && events[i].count() == 0;
            out.putByte(!events[i].isBlocking() ? 0 : unknown ? Row.UNKNOWN : Row.BLOCKS);
        }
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
        for (int i = 0; i < events.length; i++) {
            if (events[i].isFault() && events[i].count() > 0) {
                out.putLong(events[i].count()).putDouble(events[i].firstValue()).send(Records.TOTAL, i, firstNs[i]);
            }
        }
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
