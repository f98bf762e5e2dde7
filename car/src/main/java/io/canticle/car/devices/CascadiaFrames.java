package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;

/** The frames of a Cascadia inverter. */
final class CascadiaFrames extends InverterFrames {
    private final int baseId;
    private final boolean mountedBackwards;

    CascadiaFrames(Settings settings) {
        super(1, settings);
        baseId = settings.integer("base_id", 0x0A0, 0, CanFrame.MAX_STANDARD_ID);
        mountedBackwards = settings.flag("reversed", false);
        fullNm = settings.quantity("max_torque", null, "Nm", 1, 3000);
        timeoutMs = Math.max(timeoutMs, 3 * millis(settings, "status_period", "10 ms"));
        commandTimeoutMs = millis(settings, "command_timeout", "100 ms");
        storesTimeout = true;
    }

    @Override
    public void onWire(CanFrame frame, long nowMs) {
        if (is(frame, baseId + 32, 8)) {
            boolean forward = frame.getByte(4) % 2 == 1;
            command(0, (forward == mountedBackwards ? -10 : 10) * word(frame, 0) / fullNm, nowMs);
            enable(frame.getByte(5) % 2 == 1);
        }
    }

    @Override
    public boolean hear(CanFrame frame, long nowMs) {
        if (is(frame, baseId + 34, 8) && word(frame, 0) == 172) {
            confirmedMs = 3 * word(frame, 4) <= commandTimeoutMs ? nowMs : NEVER;
        } else if (is(frame, baseId + 11, 8)) {
            errors = frame.data() != 0;
        }
        return is(frame, baseId + 11, 8);
    }
}
