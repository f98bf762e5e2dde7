package io.canticle.vcu.feed;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Tuner;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Turns a feed's records into a listener's calls, and tells it where some are missing. It does not allocate. */
public final class RecordDecoder implements RecordSink {
    private static final Tuner.Answer[] ANSWERS = Tuner.Answer.values();

    private final Catalog catalog;
    private final FeedListener listener;
    private final UnsafeBuffer record = new UnsafeBuffer(new byte[0]);
    private final Row row;
    private final Numbers numbers = new Numbers(record);
    private final CanFrame frame = new CanFrame();
    private int expected;
    private boolean hasClock;
    private boolean ended;

    public RecordDecoder(Catalog catalog, FeedListener listener) {
        this.catalog = catalog;
        this.listener = listener;
        row = new Row(catalog, record);
    }

    @Override
    public void accept(DirectBuffer buffer, int length) {
        record.wrap(buffer, 0, length);
        int type = record.getInt(Records.TYPE);
        // A reader that came late begins where it learns the time.
        hasClock |= type == Records.CLOCK;
        if (!hasClock) {
            return;
        }
        if (type == Records.CLOCK) {
            listener.onClock(record.getLong(Records.BODY));
        }
        int sequence = record.getInt(Records.SEQUENCE);
        if (sequence != expected) {
            listener.onLoss(Integer.toUnsignedLong(sequence - expected));
        }
        expected = sequence + 1;
        decode(type, record.getInt(Records.INDEX), record.getLong(Records.TIME));
    }

    private void decode(int type, int index, long timeNs) {
        switch (type) {
            case Records.ROW -> listener.onRow(timeNs, row);
            case Records.FRAME -> listener.onFrame(index, frame(timeNs));
            case Records.EVENT -> {
                int cause = (int) record.getLong(Records.BODY + 2 * Long.BYTES);
                if (index < catalog.events().size()) {
                    listener.onEvent(timeNs, index, numbers.get(0), cause);
                }
                listener.onReport(record.getLong(Records.BODY + Long.BYTES), index, numbers.get(0), cause);
            }
            case Records.EXPLAINED -> listener.onLastExplained(timeNs, index, (int) record.getLong(Records.BODY));
            case Records.REBOOT -> listener.onReboot(index);
            case Records.COUNTERS -> listener.onCounters(numbers);
            case Records.WIRE -> listener.onWireError(index, record.getLong(Records.BODY));
            case Records.SETTING -> listener.onSetting(timeNs, index, numbers);
            case Records.ANSWER -> listener.onAnswer(record.getLong(Records.BODY), ANSWERS[index]);
            case Records.TOTAL -> listener.onTotal(index, record.getLong(Records.BODY), timeNs, numbers.get(1));
            case Records.END -> {
                ended = true;
                listener.onEnd();
            }
            default -> {}
        }
    }

    private CanFrame frame(long timeNs) {
        long idAndForm = record.getLong(Records.BODY);
        frame.setForm((int) (idAndForm >>> 32), (int) idAndForm).timestampNs(timeNs);
        for (int i = 0; i < frame.words(); i++) {
            frame.setWord(i, record.getLong(Records.BODY + Long.BYTES * (1 + i)));
        }
        return frame;
    }

    boolean hasEnded() {
        return ended;
    }
}
