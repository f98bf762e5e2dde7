package io.canticle.vcu.feed;

import java.nio.ByteBuffer;
import org.agrona.BitUtil;
import org.agrona.concurrent.UnsafeBuffer;

/** Builds the feed's records one at a time, on the loop's thread: first the body, then {@link #send}. */
final class RecordWriter {
    RecordSink sink = (_, _) -> {};

    private final UnsafeBuffer record;
    private int end = Records.BODY;
    private int sequence;

    RecordWriter(int longestBytes) {
        record = new UnsafeBuffer(ByteBuffer.allocateDirect(longestBytes));
    }

    RecordWriter putByte(int number) {
        record.putByte(end++, (byte) number);
        return this;
    }

    /** At the next multiple of 8 bytes. */
    RecordWriter putLong(long number) {
        end = BitUtil.align(end, Long.BYTES) + Long.BYTES;
        record.putLong(end - Long.BYTES, number);
        return this;
    }

    RecordWriter putDouble(double number) {
        return putLong(Double.doubleToRawLongBits(number));
    }

    void send(int type, int index, long timeNs) {
        int length = BitUtil.align(end, Long.BYTES);
        end = Records.BODY;
        record.putInt(Records.TYPE, type);
        record.putInt(Records.SEQUENCE, sequence++);
        record.putInt(Records.INDEX, index);
        record.putLong(Records.TIME, Math.max(timeNs, 0));
        sink.accept(record, length);
    }
}
