package io.canticle.can;

import io.canticle.Internal;
import java.util.BitSet;

/**
 * Where a signal, a counter or a checksum lies in a frame's data. Only {@link #bits()} allocates.
 *
 * @param start as a DBC counts: the lowest bit of a little-endian field, and the highest of a big-endian one
 */
public record BitField(int start, int length, boolean bigEndian) {
    /** {@code lowestBit} is counted from the lowest of byte 0. */
    public static BitField at(int lowestBit, int length) {
        return new BitField(lowestBit, length, false);
    }

    /** The position of its first bit, counting in the order in which its bits follow each other. */
    private int first() {
        return bigEndian ? start ^ 7 : start;
    }

    /** The length of the shortest payload that holds it. */
    public int bytes() {
        return (first() + length + 7) / 8;
    }

    /** Its greatest value, unsigned. */
    @Internal
    public long allOnes() {
        return -1L >>> (Long.SIZE - length);
    }

    @Internal
    public long signed(long raw) {
        return (raw << (Long.SIZE - length)) >> (Long.SIZE - length);
    }

    /** Its bits, each counted from the lowest of byte 0. */
    public BitSet bits() {
        BitSet bits = new BitSet();
        for (int position = first(); position < first() + length; position++) {
            bits.set(bigEndian ? position ^ 7 : position);
        }
        return bits;
    }

    /** The position of the bit that is worth 1, counted from the lowest of byte 0. */
    @Internal
    public int lowestBit() {
        return bigEndian ? (first() + length - 1) ^ 7 : start;
    }

    boolean touchesByte(int index) {
        return index >= first() / 8 && index < bytes();
    }

    /** The frame must be long enough. */
    @Internal
    public long get(CanFrame frame) {
        int word = first() / Long.SIZE;
        int offset = first() % Long.SIZE;
        int inFirst = Math.min(length, Long.SIZE - offset);
        long raw = part(frame.word(word), offset, inFirst);
        if (inFirst == length) {
            return raw;
        }
        long rest = part(frame.word(word + 1), 0, length - inFirst);
        return bigEndian ? (raw << (length - inFirst)) | rest : raw | (rest << inFirst);
    }

    private long part(long word, int offset, int count) {
        return ((bigEndian ? Long.reverseBytes(word) : word) >>> shift(offset, count)) & (-1L >>> (Long.SIZE - count));
    }

    /** Of a part's lowest bit, in eight bytes that are read as one number in the field's byte order. */
    private int shift(int offset, int count) {
        return bigEndian ? Long.SIZE - offset - count : offset;
    }

    /** The frame must be long enough. Bits of {@code raw} that do not fit are dropped. */
    @Internal
    public void set(CanFrame frame, long raw) {
        int word = first() / Long.SIZE;
        int offset = first() % Long.SIZE;
        int inFirst = Math.min(length, Long.SIZE - offset);
        setPart(frame, word, offset, inFirst, bigEndian ? raw >>> (length - inFirst) : raw);
        if (inFirst < length) {
            setPart(frame, word + 1, 0, length - inFirst, bigEndian ? raw : raw >>> inFirst);
        }
    }

    private void setPart(CanFrame frame, int word, int offset, int count, long raw) {
        long mask = (-1L >>> (Long.SIZE - count)) << shift(offset, count);
        long old = bigEndian ? Long.reverseBytes(frame.word(word)) : frame.word(word);
        long changed = (old & ~mask) | ((raw << shift(offset, count)) & mask);
        frame.setWord(word, bigEndian ? Long.reverseBytes(changed) : changed);
    }

    /** From a payload of any length. */
    @Internal
    public long get(byte[] payload) {
        long raw = 0;
        for (int done = 0; done < length; ) {
            int position = first() + done;
            int count = Math.min(8 - position % 8, length - done);
            int piece = ((payload[position / 8] & 0xFF) >>> (bigEndian ? 8 - position % 8 - count : position % 8))
                    & ((1 << count) - 1);
            raw = bigEndian ? (raw << count) | piece : raw | ((long) piece << done);
            done += count;
        }
        return raw;
    }
}
