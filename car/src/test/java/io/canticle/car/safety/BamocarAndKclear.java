package io.canticle.car.safety;

import io.canticle.can.CanFrame;

/** The powertrain of car.toml and of the three boards. */
final class BamocarAndKclear implements Powertrain {
    @Override
    public void hear(CanFrame frame, Heard heard, long nowMs) {
        if (!frame.isExtended() && frame.id() == 0x181 && frame.dataLength() >= 3) {
            if (frame.getByte(0) == 0x8F) {
                heard.inverterMs = nowMs;
                heard.inverterErrors = Heard.word(frame, 1) != 0;
            }
            heard.timeoutReadBack = frame.getByte(0) == 0xD0 ? Heard.word(frame, 1) == 100 : heard.timeoutReadBack;
        } else if (frame.id() == 0x1860_40F3 && frame.dataLength() == 8) {
            int state = frame.getByte(6) / 16;
            if (state >= Heard.STANDBY && state <= Heard.RUNNING) {
                heard.onRelay(state, nowMs);
                heard.bmsMs = nowMs;
            }
        }
    }

    @Override
    public boolean isTorqueFrame(CanFrame frame) {
        return frame.id() == 0x201 && frame.getByte(0) == 0x90;
    }

    @Override
    public boolean asksForTorque(CanFrame frame) {
        return isTorqueFrame(frame) && Heard.word(frame, 1) != 0;
    }

    @Override
    public Order toInverter(CanFrame frame) {
        return frame.id() != 0x201 || frame.getByte(0) != 0x51
                ? Order.NONE
                : (frame.getByte(1) & 4) == 0 ? Order.ON : Order.OFF;
    }

    @Override
    public Order toRelay(CanFrame frame) {
        return frame.id() != 0x1801_F340 ? Order.NONE : frame.data() != 0 ? Order.ON : Order.OFF;
    }
}
