package io.canticle.car.safety;

import io.canticle.can.CanFrame;

/** What sound frames have told the board since it was switched on, as they reach its ports and before any module. */
final class Heard {
    static final long NEVER = -1_000_000;
    static final int UNKNOWN = 0;
    static final int STANDBY = 3;
    static final int RUNNING = 5;

    long pedalFrameMs = NEVER;
    long pedalsMs = NEVER;
    long inverterMs = NEVER;
    boolean inverterErrors;
    boolean timeoutReadBack;
    long bmsMs = NEVER;
    int bmsState = UNKNOWN;
    boolean bmsFault;
    boolean busCharged;
    boolean relayBit;
    long bmsOpenedMs = NEVER;
    long chargerDataMs = NEVER;
    long chargerMs = NEVER;
    boolean chargerFault;

    private int pedalCounter;

    void onFrame(CanFrame frame, long nowMs) {
        int length = frame.dataLength();
        if (!frame.isExtended() && frame.id() == 0x600 && length == 8) {
            onPedals(frame, nowMs);
        } else if (frame.id() == 0x18FF_50E5 && !frame.isRemote()) {
            chargerDataMs = nowMs;
            if (length == 8) {
                boolean overLimit = frame.getByte(0) > 0x0F || frame.getByte(2) > 0;
                chargerFault = (chargerFault && nowMs - chargerMs < 4900) || overLimit || frame.getByte(4) % 8 != 0;
                chargerMs = nowMs;
            }
        }
    }

    void onRelay(int state, long nowMs) {
        bmsOpenedMs = state == STANDBY && bmsState > STANDBY ? nowMs : bmsOpenedMs;
        bmsState = state;
    }

    private void onPedals(CanFrame frame, long nowMs) {
        int counter = frame.getByte(6) / 16;
        int step = (counter - pedalCounter + 15) % 15;
        boolean afterSilence = nowMs - pedalFrameMs > 50;
        if (frame.getByte(7) == pedalCrc(frame) && counter < 15 && (afterSilence || (step >= 1 && step <= 5))) {
            pedalCounter = counter;
            pedalFrameMs = nowMs;
            boolean inRange = word(frame, 0) <= 10_000 && word(frame, 2) <= 10_000;
            pedalsMs = inRange && Math.abs((short) word(frame, 4)) <= 10_000 ? nowMs : pedalsMs;
        }
    }

    /** By long division: the data id 0x0600, low byte first, and bytes 0 to 6, over x^8 + x^4 + x^3 + x^2 + 1. */
    static int pedalCrc(CanFrame frame) {
        int remainder = 0;
        for (int i = -2; i <= 7; i++) {
            int octet = i == -1 ? 0x06 : i >= 0 && i < 7 ? frame.getByte(i) : 0;
            for (int bit = 7; bit >= 0; bit--) {
                remainder = 2 * remainder + ((octet >> bit) & 1);
                remainder ^= remainder >= 256 ? 0x11D : 0;
            }
        }
        return remainder;
    }

    static int word(CanFrame frame, int at) {
        return frame.getByte(at) + 256 * frame.getByte(at + 1);
    }
}
