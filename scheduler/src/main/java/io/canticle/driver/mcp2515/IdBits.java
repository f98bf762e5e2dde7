package io.canticle.driver.mcp2515;

import io.canticle.can.CanFrame;

/** The value of one of the chip's masks or filters, as wide as a standard or an extended id. */
public record IdBits(int bits, boolean extended) {
    public IdBits {
        if (bits < 0 || bits > (extended ? CanFrame.MAX_EXTENDED_ID : CanFrame.MAX_STANDARD_ID)) {
            throw new IllegalArgumentException(
                    String.format("0x%X does not fit in %s bits", bits, extended ? "29" : "11"));
        }
    }

    public static IdBits standard(int bits) {
        return new IdBits(bits, false);
    }

    public static IdBits extended(int bits) {
        return new IdBits(bits, true);
    }
}
