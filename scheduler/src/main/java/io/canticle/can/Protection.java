package io.canticle.can;

import io.canticle.Internal;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * AUTOSAR's end-to-end protection of one message: an alive counter and a CRC in its data. CAN's own CRC covers only the
 * wire. These also show a sender that has frozen, repeats itself, or corrupts its data before it sends.
 *
 * <p>Immutable. Give the sending side a {@link #sender()} and each receiving side a {@link #receiver}. Those are for
 * one thread, and do not allocate.
 */
public final class Protection {
    /** A rolling counter that takes {@code values} values from 0, and is first sent as {@code first}. */
    public record Counter(BitField place, int values, int first) {}

    /** A checksum, and any other bits that it requires to have a fixed value. */
    public record Check(
            BitField place, Checksum rule, @Nullable BitField fixed, int fixedValue) {
        public Check(BitField place, Checksum rule) {
            this(place, rule, null, 0);
        }
    }

    private final int length;
    private final @Nullable Counter counter;
    private final @Nullable Check check;

    /** With any counter and any checksum, or only one of the two. */
    public Protection(int length, @Nullable Counter counter, @Nullable Check check) {
        this.length = length;
        this.counter = counter;
        this.check = check;
    }

    private static void requireFit(int length, int dataId, int crcByte, int counterBit) {
        require(dataId >= 0 && dataId <= 0xFFFF, "a data id is from 0 to 65535, not " + dataId);
        require(
                length <= CanFrame.MAX_LENGTH
                        || (length <= CanFrame.MAX_FD_LENGTH
                                && length == CanFrame.lengthOfCode(CanFrame.codeOfLength(length))),
                "a frame has up to 8 bytes, or a length that CAN FD has, not " + length);
        require(
                crcByte >= 0 && crcByte < length && counterBit >= 0 && counterBit / 8 < length,
                "the CRC and the counter must lie within the message's " + length + " bytes");
    }

    /**
     * Profile 11, which is also profile 1 on the wire: a CRC-8 over both bytes of the data id and the data, and a
     * counter from 0 to 14. It takes 12 bits.
     *
     * @param length of the message, in bytes
     * @param dataId a 16-bit number that is never sent. Give each message its own, so that none passes for another.
     * @param counterBit the counter's lowest bit, a multiple of 4; bit 0 is the lowest of byte 0
     */
    public static Protection profile11(int length, int dataId, int crcByte, int counterBit) {
        require(
                counterBit % 4 == 0 && counterBit / 8 != crcByte,
                "the counter must be half of a byte beside the CRC's");
        requireFit(length, dataId, crcByte, counterBit);
        return new Protection(
                length,
                new Counter(BitField.at(counterBit, 4), 15, 0),
                new Check(BitField.at(8 * crcByte, 8), Checksum.profile1(dataId, Checksum.DataIdMode.BOTH)));
    }

    /** Profile 5: from {@code firstByte} on, a CRC-16 with its low byte first, and a counter from 0 to 255. */
    public static Protection profile5(int length, int dataId, int firstByte) {
        int counterBit = 8 * (firstByte + 2);
        requireFit(length, dataId, firstByte, counterBit);
        return new Protection(
                length,
                new Counter(BitField.at(counterBit, 8), 256, 0),
                new Check(BitField.at(8 * firstByte, 16), Checksum.profile5(dataId)));
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw new IllegalArgumentException(message);
        }
    }

    /** A new sender, whose counter starts at 0. Keep one for the message. */
    public Sender sender() {
        return new Sender();
    }

    /**
     * A new receiver that accepts a frame after up to {@code maxLost} lost ones. {@code maxLost} is capped at 6 in
     * profile 11 and 127 in profile 5, so that a counter that goes back is not mistaken for one that goes forward.
     */
    public Receiver receiver(int maxLost) {
        return new Receiver(Math.min(Objects.checkIndex(maxLost, Integer.MAX_VALUE) + 1, counts() / 2));
    }

    /** The bits that a sender writes, each counted from the lowest of byte 0. */
    public BitSet bits() {
        BitSet bits = new BitSet();
        Stream.of(
                        counter == null ? null : counter.place,
                        check == null ? null : check.place,
                        check == null ? null : check.fixed)
                .forEach(field -> bits.or(field == null ? bits : field.bits()));
        return bits;
    }

    public boolean hasCounter() {
        return counter != null;
    }

    @Internal
    public @Nullable Counter counter() {
        return counter;
    }

    @Internal
    public @Nullable Check check() {
        return check;
    }

    /** The number of values that the counter takes. */
    private int counts() {
        return counter == null ? 1 : counter.values;
    }

    private boolean passesCheck(CanFrame frame, int count) {
        return check == null
                || (check.place.get(frame) == (check.rule.of(frame, check.place, count) & check.place.allOnes())
                        && (check.fixed == null || check.fixed.get(frame) == check.fixedValue));
    }

    /** The sending side, which keeps the counter. */
    public final class Sender {
        private int count = counter == null ? 0 : counter.first;

        private Sender() {}

        /** As {@link #protect}, for a frame that follows this many others. */
        @Internal
        public void protectAs(long before, CanFrame frame) {
            count = (int) ((before + (counter == null ? 0 : counter.first)) % counts());
            protect(frame);
        }

        /** Writes the next count and the CRC. Call it once for each frame, after the rest of the data is in place. */
        public void protect(CanFrame frame) {
            if (frame.dataLength() != length) {
                throw new IllegalArgumentException("the frame does not have the protected message's length");
            }
            if (counter != null) {
                counter.place.set(frame, count);
            }
            if (check != null) {
                if (check.fixed != null) {
                    check.fixed.set(frame, check.fixedValue);
                }
                check.place.set(frame, check.rule.of(frame, check.place, count));
            }
            count = (count + 1) % counts();
        }
    }

    /** A receiver's verdict on a frame. Use the data, and count it as a sign of life, only for {@link #SOUND}. */
    public enum Result {
        SOUND,

        /** A remote frame, a wrong length or CRC, or a count that does not exist. */
        CORRUPT,

        /** The count has not moved. */
        REPEATED,

        /** The count went back, or too far forward. */
        OUT_OF_SEQUENCE,

        /** Nothing is wrong with it, but the sender has not yet shown that it is counting. */
        UNPROVEN
    }

    /**
     * The receiving side. The first frame only sets the count. After a frame that is out of sequence, 15 frames must
     * follow in order before any is sound, so a sender that loops through its last few frames is never believed.
     */
    public final class Receiver {
        private static final int PROOF_FRAMES = 15;

        private final int maxStep;
        private int last = -1;
        private int toProve;

        private Receiver(int maxStep) {
            this.maxStep = maxStep;
        }

        /** Call it once for each frame of the message's id, in order. */
        public Result check(CanFrame frame) {
            int count = counter == null || frame.dataLength() != length ? 0 : (int) counter.place.get(frame);
            if (frame.dataLength() != length || count >= counts() || !passesCheck(frame, count)) {
                return Result.CORRUPT;
            }
            if (counter == null) {
                return Result.SOUND;
            }
            boolean first = last < 0;
            int step = Math.floorMod(count - last, counts());
            last = count;
            if (first) {
                return Result.UNPROVEN;
            }
            if (step == 0) {
                return Result.REPEATED;
            }
            if (step > maxStep) {
                toProve = PROOF_FRAMES;
                return Result.OUT_OF_SEQUENCE;
            }
            if (toProve > 0) {
                toProve--;
                return Result.UNPROVEN;
            }
            return Result.SOUND;
        }

        /** Forgets the count. Call it after a silence, from which a sender may return with any count. */
        public void reset() {
            last = -1;
            toProve = 0;
        }
    }
}
