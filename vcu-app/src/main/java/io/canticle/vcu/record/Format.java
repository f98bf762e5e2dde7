package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * The records that follow a {@link Header}, each with its CRC.
 *
 * <p>There is no padding. A record has 28 bytes, unless it holds a long CAN FD frame. {@code io.canticle.module.Tap}
 * lists the kinds from 1 to 19, with the index and the value of each. Buses and modules count from 0, in the order of
 * the configuration. Kinds 1, 2, 7, 8, 9, 13, 14, 17 and 18 each begin a step, and the inputs and outputs that follow
 * belong to that step. Module time is the tick's number times the period.
 *
 * <table>
 * <caption>Layout</caption>
 * <tr><th>Offset <th>Bytes <th>Content
 * <tr><td>0 <td>1 <td>The kind
 * <tr><td>1 <td>1 <td>A frame's length code in the low four bits; 0x10 if it is extended, 0x20 if remote, 0x40 if CAN
 *     FD, and 0x80 with the rate switch. 8 for a value.
 * <tr><td>2 <td>2 <td>The index
 * <tr><td>4 <td>4 <td>A frame's id, or 0
 * <tr><td>8 <td>8 <td>A frame's first 8 bytes, in their order, or the value as a signed number
 * <tr><td>16 <td>8 <td>A received frame's timestamp, in nanoseconds of module time. Otherwise it has no meaning.
 * <tr><td>24 <td>4 <td>The CRC of the 24 bytes before
 * <tr><td>28 <td>n - 8, and 4 <td>Only for a frame of n bytes, where n is over 8: the rest of them, and their CRC
 * </table>
 */
final class Format {
    static final int RECORD_BYTES = 28;

    /** The kind of record that marks a gap. Its value is the number of records lost. */
    static final int GAP = 100;

    /** The kind of record that ends a whole file. */
    static final int END = 101;

    private static final int CHECKED_BYTES = 24;
    /** With the rest of a CAN FD frame's data, and the CRC of that. */
    static final int LONGEST_BYTES = RECORD_BYTES + CanFrame.MAX_FD_LENGTH - Long.BYTES + Integer.BYTES;

    private final ByteBuffer bytes = ByteBuffer.allocate(LONGEST_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    private final CRC32 crc = new CRC32();

    /**
     * Writes a record, and returns the next index. If it holds a value rather than a frame, the value is the frame's
     * data.
     */
    int encode(int kind, int index, CanFrame frame, byte[] to, int at) {
        bytes.clear()
                .put((byte) kind)
                .put((byte) frame.form())
                .putShort((short) index)
                .putInt(frame.id())
                .putLong(frame.data())
                .putLong(frame.timestampNs());
        bytes.putInt(check(0, CHECKED_BYTES));
        for (int i = Long.BYTES; i < frame.dataLength(); i++) {
            bytes.put((byte) frame.getByte(i));
        }
        if (frame.dataLength() > Long.BYTES) {
            bytes.putInt(check(RECORD_BYTES, frame.dataLength() - Long.BYTES));
        }
        System.arraycopy(bytes.array(), 0, to, at, bytes.position());
        return at + bytes.position();
    }

    /** Null at the end of the file, and for a record that is cut short or damaged. */
    @Nullable
    Entry read(InputStream in) throws IOException {
        if (!readChecked(in, 0, CHECKED_BYTES)) {
            return null;
        }
        CanFrame frame = new CanFrame();
        try {
            frame.setForm(bytes.getInt(4), bytes.get(1) & 0xFF)
                    .timestampNs(bytes.getLong(16))
                    .setWord(0, bytes.getLong(8));
        } catch (IllegalArgumentException noFrame) {
            return null;
        }
        if (frame.dataLength() > Long.BYTES && !readChecked(in, RECORD_BYTES, frame.dataLength() - Long.BYTES)) {
            return null;
        }
        for (int i = Long.BYTES; i < frame.dataLength(); i++) {
            frame.setByte(i, bytes.get(RECORD_BYTES + i - Long.BYTES));
        }
        return new Entry(bytes.get(0), bytes.getShort(2) & 0xFFFF, frame);
    }

    private boolean readChecked(InputStream in, int at, int length) throws IOException {
        return in.readNBytes(bytes.array(), at, length + Integer.BYTES) == length + Integer.BYTES
                && bytes.getInt(at + length) == check(at, length);
    }

    private int check(int at, int length) {
        crc.reset();
        crc.update(bytes.array(), at, length);
        return (int) crc.getValue();
    }

    /** One record. */
    record Entry(int kind, int index, CanFrame frame) {
        long value() {
            return frame.data();
        }
    }
}
