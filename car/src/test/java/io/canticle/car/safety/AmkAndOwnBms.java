package io.canticle.car.safety;

import io.canticle.can.CanFrame;
import java.util.List;

/** The powertrain of amk.toml. The inverters count as heard with the last of them, whose faults are injected. */
final class AmkAndOwnBms implements Powertrain {
    private static final List<Integer> SETPOINTS = List.of(0x184, 0x185, 0x188, 0x189);

    private int count;
    private long countedMs = Heard.NEVER;
    private int toProve;

    @Override
    public void hear(CanFrame frame, Heard heard, long nowMs) {
        // Its timeout is no setting.
        heard.timeoutReadBack = true;
        if (frame.id() == 0x288 && frame.dataLength() == 8) {
            heard.inverterMs = nowMs;
            heard.inverterErrors = frame.getByte(1) / 2 % 2 == 1;
        } else if (frame.id() == 0x411
                && frame.dataLength() == 7
                && frame.getByte(6) == crc(frame)
                && isInSequence(frame, nowMs)) {
            int state = frame.getByte(0) % 16;
            heard.onRelay(state == 2 ? Heard.RUNNING : Heard.STANDBY, nowMs);
            heard.bmsFault = state == 3;
            heard.bmsMs = nowMs;
        }
    }

    /** As the manual has it: the first frame only sets the count, and 15 must follow one that is out of sequence. */
    private boolean isInSequence(CanFrame frame, long nowMs) {
        int step = (frame.getByte(0) / 16 - count + 16) % 16;
        boolean first = nowMs - countedMs > 300;
        count = frame.getByte(0) / 16;
        countedMs = nowMs;
        boolean proven = toProve == 0;
        toProve = first ? 0 : step > 8 ? 15 : step > 0 ? Math.max(toProve - 1, 0) : toProve;
        return !first && step >= 1 && step <= 8 && proven;
    }

    /** By long division, with the first byte and the remainder inverted. */
    private static int crc(CanFrame frame) {
        int remainder = 0;
        for (int i = 0; i <= 6; i++) {
            int octet = i == 6 ? 0 : i == 0 ? 255 - frame.getByte(0) : frame.getByte(i);
            for (int bit = 7; bit >= 0; bit--) {
                remainder = 2 * remainder + ((octet >> bit) & 1);
                remainder ^= remainder >= 256 ? 0x11D : 0;
            }
        }
        return 255 - remainder;
    }

    @Override
    public boolean isTorqueFrame(CanFrame frame) {
        return frame.id() == SETPOINTS.getFirst();
    }

    @Override
    public boolean asksForTorque(CanFrame frame) {
        return SETPOINTS.contains(frame.id()) && Heard.word(frame, 4) + Heard.word(frame, 6) != 0;
    }

    @Override
    public Order toInverter(CanFrame frame) {
        return !SETPOINTS.contains(frame.id()) ? Order.NONE : (frame.getByte(1) & 5) != 0 ? Order.ON : Order.OFF;
    }

    @Override
    public Order toRelay(CanFrame frame) {
        return frame.id() == 0x410 && frame.getByte(0) == 2 ? Order.ON : Order.NONE;
    }

    @Override
    public int extraMs() {
        return 1;
    }
}
