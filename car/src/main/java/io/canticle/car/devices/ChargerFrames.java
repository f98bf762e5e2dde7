package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;

/** What the frames to and from a TC charger have said. */
public final class ChargerFrames {
    public final int timeoutMs;
    public final int prechargeMs;

    /** When any data of its came, and when a whole report. */
    public long dataMs = InverterFrames.NEVER;

    public long heardMs = InverterFrames.NEVER;

    /** It lasts until the charger is unplugged. */
    public boolean fault;

    public boolean toldToCharge;
    public boolean toldTooMuch;

    private final int address;
    private final double mostDecivolts;
    private final double mostDeciamps;

    public ChargerFrames(Settings settings) {
        address = settings.integer("address", 0xE5, 0xE5, 0xE9);
        mostDecivolts = 10 * settings.quantity("max_voltage", null, "V", 1, 1000) + 1e-3;
        mostDeciamps = 10 * settings.quantity("max_current", null, "A", 0.1, 200) + 1e-3;
        timeoutMs = InverterFrames.millis(settings, "timeout", "5 s");
        prechargeMs = InverterFrames.millis(settings, "precharge_timeout", "5 s");
    }

    /** Any frame on the charger's bus. Returns whether it is a command. */
    public boolean onWire(CanFrame frame) {
        boolean isCommand = frame.id() == 0x1806_00F4 + 256 * address && frame.dataLength() == 8;
        if (isCommand) {
            toldToCharge = frame.getByte(4) == 0 || word(frame, 2) != 0;
            toldTooMuch = word(frame, 0) > mostDecivolts || word(frame, 2) > mostDeciamps;
        }
        return isCommand;
    }

    /** A frame that has reached the board. */
    public void hear(CanFrame frame, long nowMs) {
        if (frame.id() == 0x18FF_5000 + address && !frame.isRemote()) {
            dataMs = nowMs;
            if (frame.dataLength() == 8) {
                boolean overLimit = word(frame, 0) > 1.02 * mostDecivolts || word(frame, 2) > 1.2 * mostDeciamps + 10;
                fault = (fault && nowMs - heardMs < timeoutMs - 100) || overLimit || frame.getByte(4) % 8 != 0;
                heardMs = nowMs;
            }
        }
    }

    /** A board that starts knows nothing of what came before. */
    public void forget() {
        dataMs = InverterFrames.NEVER;
        heardMs = InverterFrames.NEVER;
        fault = false;
    }

    private static int word(CanFrame frame, int at) {
        return 256 * frame.getByte(at) + frame.getByte(at + 1);
    }
}
