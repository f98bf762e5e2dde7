package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;

/** The frames of a Bamocar D3. */
final class BamocarFrames extends InverterFrames {
    private final int commandId;
    private final int replyId;
    private final double forwardRaw;

    BamocarFrames(Settings settings) {
        super(1, settings);
        commandId = settings.integer("command_id", 0x201, 0, CanFrame.MAX_STANDARD_ID);
        replyId = settings.integer("reply_id", 0x181, 0, CanFrame.MAX_STANDARD_ID);
        forwardRaw = (settings.flag("reversed", false) ? -1.0 : 1.0)
                * settings.integer("full_scale", 0x5555, 1, Short.MAX_VALUE);
        commandTimeoutMs = millis(settings, "command_timeout", "100 ms");
        storesTimeout = true;
    }

    @Override
    public void onWire(CanFrame frame, long nowMs) {
        if (is(frame, commandId, 3) && frame.getByte(0) == 0x90) {
            command(0, 100 * word(frame, 1) / forwardRaw, nowMs);
        } else if (is(frame, commandId, 3) && frame.getByte(0) == 0x51) {
            enable((frame.getByte(1) & 4) == 0);
        }
    }

    @Override
    public boolean hear(CanFrame frame, long nowMs) {
        int register = is(frame, replyId, 3) ? frame.getByte(0) : 0;
        if (register == 0xD0) {
            confirmedMs = word(frame, 1) > 0 && word(frame, 1) <= commandTimeoutMs ? nowMs : NEVER;
        } else if (register == 0x8F) {
            errors = word(frame, 1) != 0;
        }
        return register == 0x8F;
    }
}
