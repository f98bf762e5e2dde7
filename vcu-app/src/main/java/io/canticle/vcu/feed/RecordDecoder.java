package io.canticle.vcu.feed;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Tuner;
import io.canticle.vcu.support.LoggedFrame;
import java.util.Arrays;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Turns a feed's records into a listener's calls, and tells it where some are missing. */
public final class RecordDecoder implements Feed.Sink {
    private final Catalog catalog;
    private final FeedListener listener;
    private final UnsafeBuffer record = new UnsafeBuffer(new byte[0]);
    private final Row row;
    private final LoggedFrame frame = new LoggedFrame();
    private final CanFrame unpacked = new CanFrame();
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

    @SuppressWarnings("EnumOrdinal") // Both ends are one version of the program.
    private void decode(int type, int index, long timeNs) {
        switch (type) {
            case Records.ROW -> listener.onRow(timeNs, row);
            case Records.FRAME -> listener.onFrame(index, frame(index, timeNs));
            case Records.EVENT -> listener.onEvent(timeNs, index, record.getDouble(Records.BODY));
            case Records.WIRE -> listener.onWireError(index, record.getLong(Records.BODY));
            case Records.SETTING -> {
                double[] numbers = new double[(record.capacity() - Records.BODY) / Double.BYTES];
                Arrays.setAll(numbers, i -> record.getDouble(Records.BODY + Double.BYTES * i));
                listener.onSetting(timeNs, index, numbers);
            }
            case Records.ANSWER -> listener.onAnswer(record.getLong(Records.BODY), Tuner.Answer.values()[index]);
            case Records.TOTAL ->
                listener.onTotal(
                        index, record.getLong(Records.BODY), timeNs, record.getDouble(Records.BODY + Long.BYTES));
            case Records.END -> {
                ended = true;
                listener.onEnd();
            }
            default -> {}
        }
    }

    private LoggedFrame frame(int bus, long timeNs) {
        unpacked.setForm(record.getInt(Records.BODY), record.getInt(Records.BODY + 4));
        for (int i = 0; i < unpacked.words(); i++) {
            unpacked.setWord(i, record.getLong(Records.BODY + Long.BYTES * (1 + i)));
        }
        frame.copyFrom(unpacked);
        frame.timeNs = timeNs;
        frame.bus = catalog.buses().get(bus).name();
        return frame;
    }

    boolean hasEnded() {
        return ended;
    }
}
