package io.canticle.sim;

import io.canticle.can.CanFrame;

/** A frame as bits on the wire: its arbitration field, and its exact length with CRC and stuff bits. */
final class WireFormat {
    /** CRC delimiter, acknowledge slot and delimiter, and seven bits of end of frame. */
    static final int TAIL_BITS = 10;

    static final int GAP_BITS = 3;

    private static final int CRC_POLYNOMIAL = 0x4599;

    private int crc;
    private int lastBit;
    private int run;
    private int bits;

    /** The 32 bits that can take part in arbitration, first bit highest; 0 is dominant. */
    static long arbitrationField(CanFrame frame) {
        long remote = frame.isRemote() ? 1 : 0;
        if (!frame.isExtended()) {
            return (frame.id() * 2L + remote) << 20;
        }
        long baseSrrIde = frame.id() / (1 << 18) * 4L + 3;
        return ((baseSrrIde << 18) + frame.id() % (1 << 18)) * 2 + remote;
    }

    /** From start of frame to end of frame, without the gap. The length code may be above 8. */
    int frameBits(CanFrame frame, int lengthCode) {
        crc = 0;
        lastBit = 1;
        run = 0;
        bits = 0;
        append(0, 1);
        long field = arbitrationField(frame);
        if (frame.isExtended()) {
            append(field, 32);
            append(0, 2);
        } else {
            append(field >>> 19, 13);
            append(0, 1);
        }
        append(lengthCode, 4);
        for (int i = 0; i < frame.dataLength(); i++) {
            append(frame.getByte(i), 8);
        }
        append(crc, 15);
        return bits + TAIL_BITS;
    }

    private void append(long value, int count) {
        for (int i = count - 1; i >= 0; i--) {
            int bit = (int) (value >>> i) & 1;
            crc = ((crc << 1) & 0x7FFF) ^ (-(bit ^ (crc >>> 14)) & CRC_POLYNOMIAL);
            run = bit == lastBit ? run + 1 : 1;
            lastBit = bit;
            bits++;
            if (run == 5) {
                lastBit ^= 1;
                run = 1;
                bits++;
            }
        }
    }
}
