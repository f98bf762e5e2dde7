package io.canticle.car.safety;

import io.canticle.can.CanFrame;
import java.util.stream.IntStream;

/** The powertrain of cascadia.toml. High voltage is a relay bit and the bus voltage, and a line asks for it. */
final class CascadiaAndOrion implements Powertrain {
    @Override
    public void hear(CanFrame frame, Heard heard, long nowMs) {
        if (frame.isExtended() || frame.dataLength() != 8) {
            return;
        }
        if (frame.id() == 0x0AB) {
            heard.inverterMs = nowMs;
            heard.inverterErrors = frame.data() != 0;
        } else if (frame.id() == 0x0C2 && Heard.word(frame, 0) == 172) {
            heard.timeoutReadBack = Heard.word(frame, 4) <= 33;
        } else if (frame.id() == 0x0A7 && heard.bmsMs != Heard.NEVER) {
            heard.busCharged = Heard.word(frame, 0) > 2700;
            hearRelay(heard, nowMs);
        } else if (frame.id() == 0x6B0 && hasRightChecksum(frame)) {
            heard.bmsMs = nowMs;
            heard.bmsFault = frame.getByte(6) / 8 % 2 == 1;
            heard.relayBit = frame.getByte(6) % 2 == 1;
            hearRelay(heard, nowMs);
        }
    }

    private static void hearRelay(Heard heard, long nowMs) {
        heard.onRelay(heard.busCharged && heard.relayBit ? Heard.RUNNING : Heard.STANDBY, nowMs);
    }

    private static boolean hasRightChecksum(CanFrame frame) {
        return (0x6B0 + 8 + IntStream.range(0, 7).map(frame::getByte).sum()) % 256 == frame.getByte(7);
    }

    @Override
    public boolean isTorqueFrame(CanFrame frame) {
        return frame.id() == 0x0C0;
    }

    @Override
    public boolean asksForTorque(CanFrame frame) {
        return isTorqueFrame(frame) && Heard.word(frame, 0) != 0;
    }

    @Override
    public Order toInverter(CanFrame frame) {
        return !isTorqueFrame(frame) ? Order.NONE : frame.getByte(5) % 2 == 1 ? Order.ON : Order.OFF;
    }

    @Override
    public Order toRelay(CanFrame frame) {
        return Order.NONE;
    }
}
