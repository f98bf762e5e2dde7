package io.canticle.vcu.feed;

import io.canticle.module.Tunable;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/** One request from another process, and its form in the mailbox. The car reuses one, and does not allocate. */
public final class FeedRequest {
    /** The index is the setting. */
    public static final int TUNE = 1;
    /** The numbers are the accelerator, the brake and the buttons. */
    public static final int DRIVE = 2;
    /** The index is the switch, and the one number is 1 or 0. */
    public static final int FAULT = 3;

    /** The index is the mode. */
    public static final int MODE = 4;

    /** The index is the input, and the one number is what it is to be. */
    public static final int INPUT = 5;

    static final int BYTES = 24 + Double.BYTES * Tunable.Range.MAX_NUMBERS;

    /** Chosen at random by the sender, and repeated in the answer. */
    long number;

    int kind;
    int index;
    int count;
    final double[] numbers = new double[Tunable.Range.MAX_NUMBERS];
    private final ByteBuffer bytes = ByteBuffer.allocate(BYTES);
    private final CRC32 crc = new CRC32();

    /** Allocates. */
    static FeedRequest of(int kind, int index, double... numbers) {
        FeedRequest request = new FeedRequest();
        request.kind = kind;
        request.index = index;
        request.count = numbers.length;
        System.arraycopy(numbers, 0, request.numbers, 0, Math.min(numbers.length, request.numbers.length));
        return request;
    }

    byte[] bytes() {
        return bytes.array();
    }

    void encode() {
        bytes.clear().putLong(number).putInt(kind).putInt(index).putInt(count);
        for (double value : numbers) {
            bytes.putDouble(value);
        }
        bytes.putInt(check());
    }

    /** Returns false, and changes nothing, unless the bytes hold a whole request that is not the last one again. */
    boolean decode() {
        if (bytes.getLong(0) == number || bytes.getInt(BYTES - Integer.BYTES) != check()) {
            return false;
        }
        number = bytes.clear().getLong();
        kind = bytes.getInt();
        index = bytes.getInt();
        count = bytes.getInt();
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = bytes.getDouble();
        }
        return true;
    }

    private int check() {
        crc.reset();
        crc.update(bytes.array(), 0, BYTES - Integer.BYTES);
        return (int) crc.getValue();
    }
}
