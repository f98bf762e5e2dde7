package io.canticle.vcu.feed;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.board.Boot;
import io.canticle.car.board.OpenBus;
import io.canticle.car.board.PublishedValues;
import io.canticle.car.board.Tuner;
import io.canticle.car.sim.HandControls;
import io.canticle.module.Event;
import io.canticle.module.Tunable;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The loop's end of the feed: it turns each tick, frame and event into a record, and carries out one request between
 * two ticks. It does the same work whether anybody reads or not, and never allocates or waits.
 */
public final class Feed {
    /** Takes each record, on the loop's thread. The buffer is reused. */
    public interface Sink {
        void accept(DirectBuffer record, int length);
    }

    /** So that a row always fits a page of the ring. */
    public static final int MAX_VALUES = 8000;

    private static final long SECOND_NS = 1_000_000_000;

    private final Catalog catalog;
    private final Board[] boards;
    private final HandControls controls;
    private final DoubleSupplier[] values;
    private final Event[] events;

    /** When each was first reported, on the run's clock. */
    private final long[] firstNs;

    private final int flags;
    private final UnsafeBuffer record;
    private final NanoClock clock;
    private Sink sink = (_, _) -> {};
    private volatile @Nullable FeedRequest request;
    private boolean begun;
    private long originNs;
    private long unixNs;
    private long repeatAtNs;
    private int sequence;

    /** Listens to the boards, which are switched on. The clock is the one that their frames are stamped by. */
    public Feed(List<Board> boards, HandControls controls, NanoClock clock) {
        this.boards = boards.toArray(Board[]::new);
        this.controls = controls;
        this.clock = clock;
        List<PublishedValues.Named> named =
                new PublishedValues(boards).all().stream().limit(MAX_VALUES).toList();
        catalog = new Catalogs(boards).make(named, controls);
        values = named.stream().map(PublishedValues.Named::number).toArray(DoubleSupplier[]::new);
        events = new Event[catalog.events().size()];
        firstNs = new long[events.length];
        flags = Row.flags(catalog);
        record = new UnsafeBuffer(ByteBuffer.allocateDirect(SharedRing.PAGE_BYTES));
        int firstEvent = 0;
        int firstFrame = 0;
        for (Board board : boards) {
            listen(board, firstEvent, firstFrame);
            firstEvent += board.boot().host().events().size();
            firstFrame += board.boot().host().workload().frames().size();
        }
        List<OpenBus> buses = Catalogs.buses(boards);
        for (int i = 0; i < buses.size(); i++) {
            int bus = i;
            buses.get(i).monitor(frame -> onFrame(bus, frame));
        }
    }

    private void listen(Board board, int firstEvent, int firstFrame) {
        listen(board.boot(), firstEvent);
        board.onReboot(boot -> listen(boot, firstEvent));
        board.wireMeter.setListener((frame, errorNs) -> {
            record.putLong(Records.BODY, errorNs);
            send(Records.WIRE, firstFrame + frame, nowNs(), Long.BYTES);
        });
    }

    private void listen(Boot boot, int firstEvent) {
        boot.host().events().forEach(event -> events[firstEvent + event.index()] = event);
        boot.host().onEvent((event, _, value) -> {
            if (event.count() <= 1) {
                firstNs[firstEvent + event.index()] = begun ? nowNs() : 0;
            }
            record.putDouble(Records.BODY, value);
            send(Records.EVENT, firstEvent + event.index(), nowNs(), Double.BYTES);
        });
    }

    public Catalog catalog() {
        return catalog;
    }

    /** At set-up. */
    public void setSink(Sink newSink) {
        sink = newSink;
    }

    /** On the loop's thread: the run's time is 0 now, which is this Unix time. Nothing is sent before. */
    public void begin(long nowUnixNs) {
        originNs = clock.nanoTime();
        unixNs = nowUnixNs;
        begun = true;
        repeat(0);
    }

    private long nowNs() {
        return clock.nanoTime() - originNs;
    }

    private void onFrame(int bus, CanFrame frame) {
        record.putInt(Records.BODY, frame.id());
        record.putInt(Records.BODY + 4, frame.form());
        for (int i = 0; i < frame.words(); i++) {
            record.putLong(Records.BODY + Long.BYTES * (1 + i), frame.word(i));
        }
        send(Records.FRAME, bus, frame.timestampNs() - originNs, Long.BYTES * (1 + frame.words()));
    }

    /** On the loop's thread, after each tick. */
    @SuppressWarnings("EnumOrdinal") // Both ends are one version of the program.
    public void afterTick(long timeNs) {
        sendRow(timeNs);
        FeedRequest next = request;
        if (next != null) {
            int answer = carryOut(next).ordinal();
            record.putLong(Records.BODY, next.number);
            send(Records.ANSWER, answer, timeNs, Long.BYTES);
            request = null;
        }
        if (timeNs >= repeatAtNs) {
            repeat(timeNs);
        }
    }

    private void sendRow(long timeNs) {
        long latenessNs = 0;
        for (Board board : boards) {
            latenessNs = Math.max(latenessNs, board.boot().history().lastLatenessNs);
        }
        record.putLong(Records.BODY, latenessNs);
        int at = Records.BODY + Long.BYTES;
        for (DoubleSupplier value : values) {
            record.putDouble(at, value.getAsDouble());
            at += Double.BYTES;
        }
        int end = at + flags;
        for (Board board : boards) {
            Boot boot = board.boot();
            record.putByte(at++, (byte) ((board.isRunning() && boot.host().isStarted() ? Row.RUNNING : 0)
                    | (boot.host().isTripped() ? Row.TRIPPED : 0)
                    | (boot.tuner().isDriveOff() ? Row.DRIVE_OFF : 0)));
        }
        for (int i = 0; i < catalog.faultSwitches().size(); i++) {
            record.putByte(at++, (byte) (controls.isOn(i) ? 1 : 0));
        }
        for (int i = 0; at < end; i++) {
            Event event = events[i];
            boolean unknown = event.isFault() && event.count() == 0;
            record.putByte(at++, !event.isBlocking() ? 0 : unknown ? Row.UNKNOWN : Row.BLOCKS);
        }
        send(Records.ROW, 0, timeNs, end - Records.BODY);
    }

    /** What a reader that came late must know. */
    private void repeat(long timeNs) {
        repeatAtNs = timeNs + SECOND_NS;
        record.putLong(Records.BODY, unixNs);
        send(Records.CLOCK, 0, timeNs, Long.BYTES);
        int setting = 0;
        for (Board board : boards) {
            Tuner tuner = board.boot().tuner();
            for (int i = 0; i < tuner.count(); i++) {
                sendSetting(setting++, tuner.tunable(i));
            }
        }
        for (int i = 0; i < events.length; i++) {
            if (events[i].isFault() && events[i].count() > 0) {
                record.putLong(Records.BODY, events[i].count());
                record.putDouble(Records.BODY + Long.BYTES, events[i].firstValue());
                send(Records.TOTAL, i, firstNs[i], 2 * Long.BYTES);
            }
        }
    }

    private void sendSetting(int setting, Tunable tunable) {
        int count = Math.min(tunable.count(), MAX_VALUES);
        for (int i = 0; i < count; i++) {
            record.putDouble(Records.BODY + Double.BYTES * i, tunable.get(i));
        }
        send(Records.SETTING, setting, nowNs(), Double.BYTES * count);
    }

    /** Whether the last request has been carried out, so that its object may be used again. From any one thread. */
    boolean isFree() {
        return request == null;
    }

    void submit(FeedRequest next) {
        request = next;
    }

    private Tuner.Answer carryOut(FeedRequest next) {
        double[] numbers = next.numbers;
        if (next.kind == FeedRequest.TUNE) {
            return tune(next);
        }
        if (!catalog.simulated()) {
            return Tuner.Answer.NOT_ALLOWED;
        }
        boolean done = next.kind == FeedRequest.DRIVE
                ? next.count == 3 && controls.drive(numbers[0], numbers[1], numbers[2])
                : next.kind == FeedRequest.FAULT && next.count == 1 && controls.setFault(next.index, numbers[0]);
        return done ? Tuner.Answer.DONE : Tuner.Answer.INVALID;
    }

    private Tuner.Answer tune(FeedRequest next) {
        int index = next.index;
        for (Board board : boards) {
            Tuner tuner = board.boot().tuner();
            if (index < tuner.count()) {
                Tuner.Answer answer =
                        board.isRunning() ? tuner.change(index, next.numbers, next.count) : Tuner.Answer.NOT_STARTED;
                if (answer == Tuner.Answer.DONE) {
                    sendSetting(next.index, tuner.tunable(index));
                }
                return answer;
            }
            index -= tuner.count();
        }
        return Tuner.Answer.INVALID;
    }

    /** For a twin: has the next tick carry out a request, so that its code is ready before the real one comes. */
    public void rehearse(int kind, double... numbers) {
        FeedRequest rehearsed = new FeedRequest();
        rehearsed.kind = kind;
        rehearsed.count = numbers.length;
        System.arraycopy(numbers, 0, rehearsed.numbers, 0, Math.min(numbers.length, Tunable.Range.MAX_NUMBERS));
        submit(rehearsed);
    }

    /** After the loop has stopped. */
    public void end() {
        send(Records.END, 0, nowNs(), 0);
    }

    private void send(int type, int index, long timeNs, int bodyBytes) {
        if (begun) {
            int length = (Records.BODY + bodyBytes + 7) & ~7;
            record.putInt(Records.LENGTH, length);
            record.putInt(Records.TYPE, type);
            record.putInt(Records.SEQUENCE, sequence++);
            record.putInt(Records.INDEX, index);
            record.putLong(Records.TIME, Math.max(timeNs, 0));
            sink.accept(record, length);
        }
    }
}
