package io.canticle.can;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.Internal;
import java.util.Arrays;
import java.util.Objects;

/**
 * A classic or CAN FD frame, made once and reused. Ports copy what they are given, so it may be changed after any call.
 *
 * <p>Not thread-safe. Nothing but {@link #toString()} allocates.
 *
 * <p>CAN FD is a flag on this one class, so that queues, slots, logs and recordings exist once. A frame's further 56
 * bytes are touched only if it has them.
 */
public final class CanFrame {
    public static final int MAX_STANDARD_ID = 0x7FF;
    public static final int MAX_EXTENDED_ID = 0x1FFF_FFFF;
    /** Of a classic frame. */
    public static final int MAX_LENGTH = 8;

    public static final int MAX_FD_LENGTH = 64;

    private static final int[] FD_LENGTHS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};

    // Bits of form(). The low four are the length code.
    private static final int EXTENDED = 0x10;
    private static final int REMOTE = 0x20;
    private static final int FD = 0x40;
    private static final int RATE_SWITCH = 0x80;

    /** The bytes from 8 on. Only those within the length count, so a classic frame never touches it. */
    private final long[] laterWords = new long[MAX_FD_LENGTH / Long.BYTES - 1];

    private int id;
    private boolean extended;
    private boolean remote;
    private boolean fd;
    private boolean rateSwitch;
    private int length;
    private long data;
    private long timestampNs;
    private long timestampWindowNs;

    /** Makes this an empty data frame with an 11-bit id. */
    @CanIgnoreReturnValue
    public CanFrame standard(int id) {
        return reset(id, false);
    }

    /** Makes this an empty data frame with a 29-bit id. */
    @CanIgnoreReturnValue
    public CanFrame extended(int id) {
        return reset(id, true);
    }

    /**
     * Makes this an empty data frame.
     *
     * @throws IllegalArgumentException if the id is negative, or does not fit in 11 bits (29 if extended)
     */
    @CanIgnoreReturnValue
    public CanFrame reset(int id, boolean extended) {
        this.id = checkId(id, extended);
        this.extended = extended;
        return data(0, 0).timestampNs(0);
    }

    /**
     * Makes this a classic data frame. Byte 0 is the lowest byte of {@code bytes}; those past the length are cleared.
     */
    @CanIgnoreReturnValue
    public CanFrame data(int length, long bytes) {
        this.length = checkLength(length);
        remote = false;
        fd = false;
        rateSwitch = false;
        data = length == MAX_LENGTH ? bytes : bytes & ((1L << (8 * length)) - 1);
        return this;
    }

    /** Makes this a remote frame, which asks for {@code length} bytes and carries none. */
    @CanIgnoreReturnValue
    public CanFrame remote(int length) {
        data(length, 0);
        remote = true;
        return this;
    }

    /**
     * Makes this a CAN FD frame of zeros. A length that CAN FD does not have is rounded up to 12, 16, 20, 24, 32, 48 or
     * 64.
     *
     * @param switchesRate whether its data goes at the bus's data bit rate
     */
    @CanIgnoreReturnValue
    public CanFrame fd(int length, boolean switchesRate) {
        this.length = lengthOfCode(codeOfLength(length));
        remote = false;
        fd = true;
        rateSwitch = switchesRate;
        data = 0;
        Arrays.fill(laterWords, 0);
        return this;
    }

    /** Sets one byte, within the length, to the low 8 bits of {@code value}. */
    @CanIgnoreReturnValue
    public CanFrame setByte(int index, int value) {
        int shift = 8 * (Objects.checkIndex(index, dataLength()) % Long.BYTES);
        setWord(index / Long.BYTES, (word(index / Long.BYTES) & ~(0xFFL << shift)) | ((value & 0xFFL) << shift));
        return this;
    }

    /**
     * One byte, from 0 to 255.
     *
     * @throws IndexOutOfBoundsException unless the index is below {@link #dataLength()}
     */
    public int getByte(int index) {
        return (int) (word(Objects.checkIndex(index, dataLength()) / Long.BYTES) >>> (8 * (index % Long.BYTES))) & 0xFF;
    }

    /** How many words of 8 bytes hold the data. One at least. */
    @Internal
    public int words() {
        return length <= MAX_LENGTH ? 1 : Math.ceilDiv(length, Long.BYTES);
    }

    /** Eight bytes, with the first lowest. */
    @Internal
    public long word(int index) {
        return index == 0 ? data : laterWords[index - 1];
    }

    /** The bytes past the length are cleared. */
    @Internal
    public void setWord(int index, long bytes) {
        int left = dataLength() - Long.BYTES * index;
        long kept = left >= Long.BYTES ? bytes : bytes & ((1L << (8 * left)) - 1);
        if (index == 0) {
            data = kept;
        } else {
            laterWords[index - 1] = kept;
        }
    }

    /** All but the id and the data, in one byte, as recordings have it. */
    @Internal
    public int form() {
        return (length <= MAX_LENGTH ? length : codeOfLength(length))
                | (extended ? EXTENDED : 0)
                | (remote ? REMOTE : 0)
                | (fd ? FD : 0)
                | (rateSwitch ? RATE_SWITCH : 0);
    }

    /** Makes this a frame of zeros. Throws IllegalArgumentException if no frame has this form. */
    @Internal
    @CanIgnoreReturnValue
    public CanFrame setForm(int newId, int form) {
        reset(newId, (form & EXTENDED) != 0);
        if ((form & ((form & FD) != 0 ? REMOTE : RATE_SWITCH)) != 0) {
            throw new IllegalArgumentException("no frame has these flags");
        }
        return (form & FD) != 0
                ? fd(lengthOfCode(form & 0xF), (form & RATE_SWITCH) != 0)
                : (form & REMOTE) != 0 ? remote(form & 0xF) : data(form & 0xF, 0);
    }

    /** Whether it is the same on the wire. */
    @Internal
    public boolean isSameAs(CanFrame other) {
        return id == other.id
                && data == other.data
                && form() == other.form()
                && Arrays.equals(laterWords, 0, words() - 1, other.laterWords, 0, words() - 1);
    }

    /** In CAN FD, for a code from 0 to 15. */
    @Internal
    public static int lengthOfCode(int code) {
        return FD_LENGTHS[code];
    }

    /** In CAN FD, that of the shortest frame that holds this many bytes. */
    @Internal
    public static int codeOfLength(int bytes) {
        for (int code = 0; code < FD_LENGTHS.length && bytes >= 0; code++) {
            if (FD_LENGTHS[code] >= bytes) {
                return code;
            }
        }
        throw new IllegalArgumentException("a CAN FD frame has 0 to 64 bytes, not " + bytes);
    }

    /** Sets the timestamp, with no uncertainty. */
    @CanIgnoreReturnValue
    public CanFrame timestampNs(long timeNs) {
        return timestampNs(timeNs, 0);
    }

    /** Sets the timestamp. The frame may have ended up to {@code windowNs} before it. */
    @CanIgnoreReturnValue
    public CanFrame timestampNs(long timeNs, long windowNs) {
        timestampNs = timeNs;
        timestampWindowNs = windowNs;
        return this;
    }

    @CanIgnoreReturnValue
    public CanFrame copyFrom(CanFrame other) {
        id = other.id;
        extended = other.extended;
        remote = other.remote;
        length = other.length;
        fd = other.fd;
        rateSwitch = other.rateSwitch;
        data = other.data;
        if (length > MAX_LENGTH) {
            System.arraycopy(other.laterWords, 0, laterWords, 0, laterWords.length);
        }
        return timestampNs(other.timestampNs, other.timestampWindowNs);
    }

    public int id() {
        return id;
    }

    public boolean isExtended() {
        return extended;
    }

    public boolean isRemote() {
        return remote;
    }

    public boolean isFd() {
        return fd;
    }

    /** Whether it is a CAN FD frame whose data goes at the data bit rate. */
    public boolean hasRateSwitch() {
        return rateSwitch;
    }

    /** The bytes that it carries or asks for: 0 to 8, or up to 64 in CAN FD. */
    public int length() {
        return length;
    }

    /** The number of bytes carried: the length, or 0 in a remote frame. */
    public int dataLength() {
        return remote ? 0 : length;
    }

    /** The first 8 bytes, which are all of a classic frame, with byte 0 lowest. */
    public long data() {
        return data;
    }

    /** When the frame was seen to have ended, on the clock of the port or bus that reported it. */
    public long timestampNs() {
        return timestampNs;
    }

    /** How much earlier than its timestamp the frame may have ended: the time between two polls, or 0 if unknown. */
    public long timestampWindowNs() {
        return timestampWindowNs;
    }

    /** The frame's place in arbitration: of two frames, the one with the lower rank wins the bus. */
    public long rank() {
        long field = extended ? ((long) (id >>> 18) << 21) | (3L << 19) | ((id & 0x3FFFFL) << 1) : (long) id << 21;
        return remote ? field | (extended ? 1 : 1L << 20) : field;
    }

    /** Bit times on the wire with no stuff bits, the gap after the frame included. */
    public int shortestBits() {
        return fd ? stuffedFdBits() + (length > 16 ? 45 : 40) : (extended ? 67 : 47) + 8 * dataLength();
    }

    /** Bit times on the wire with the most stuff bits that there can be, the gap included. */
    public int longestBits() {
        return fd ? shortestBits() + (stuffedFdBits() - 1) / 4 : (extended ? 80 : 55) + 10 * dataLength();
    }

    /** The header and the data. The stuff bits of what follows are fixed. */
    private int stuffedFdBits() {
        return (extended ? 41 : 22) + 8 * length;
    }

    /** The frame as candump writes it, such as {@code 123#DEADBEEF}, or {@code 123##1DEADBEEF} for CAN FD. */
    @Override
    public String toString() {
        byte[] text = new byte[FrameText.MAX_CANDUMP_BYTES];
        return new String(text, 0, FrameText.putCandump(text, 0, this), US_ASCII);
    }

    static int checkId(int id, boolean extended) {
        if (id < 0 || id > (extended ? MAX_EXTENDED_ID : MAX_STANDARD_ID)) {
            throw new IllegalArgumentException(
                    String.format("id 0x%X does not fit in %s bits", id, extended ? "29" : "11"));
        }
        return id;
    }

    private static int checkLength(int length) {
        if (length < 0 || length > MAX_LENGTH) {
            throw new IllegalArgumentException("a classic CAN frame has 0 to 8 bytes, not " + length);
        }
        return length;
    }
}
