package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;

/** The frames of a Kclear BMS. */
final class KclearFrames extends BatteryFrames {
    KclearFrames(Settings settings) {
        super(settings);
    }

    @Override
    public Request onWire(CanFrame frame) {
        return frame.id() != 0x1801_F340 ? Request.NONE : frame.data() != 0 ? Request.CLOSE : Request.SHUT_DOWN;
    }

    @Override
    public boolean hear(CanFrame frame, long nowMs) {
        int state = frame.id() == 0x1860_40F3 && frame.dataLength() == 8 ? frame.getByte(6) / 16 : 0;
        relay = state == 3 ? Relay.OPEN : state == 4 ? Relay.PRECHARGING : state == 5 ? Relay.CLOSED : relay;
        return state >= 3 && state <= 5;
    }
}
