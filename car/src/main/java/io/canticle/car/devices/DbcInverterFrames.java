package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.car.messages.InverterLayout;
import io.canticle.module.Settings;

/** The frames of the inverter that an {@code inverter} table describes. */
final class DbcInverterFrames extends InverterFrames {
    private final InverterLayout layout;
    private final StatusFlags status;

    DbcInverterFrames(Settings settings) {
        super(1, settings);
        layout = new InverterLayout(settings);
        status = new StatusFlags(layout.status, timeoutMs);
        fullNm = layout.fullTorqueNm;
        commandTimeoutMs = millis(layout.commandTimeout);
        hasEnable = layout.enable != null;
    }

    @Override
    public void onWire(CanFrame frame, long nowMs) {
        InverterLayout.TorqueSignal braking = layout.regeneration;
        boolean drives = SoundFrames.isOf(layout.torque.signal().message(), frame);
        boolean brakes = braking != null && SoundFrames.isOf(braking.signal().message(), frame);
        if (drives || brakes) {
            double forward = drives ? (layout.reversed ? -1 : 1) * percentIn(layout.torque, frame) : 0;
            command(0, forward - (braking != null && brakes ? percentIn(braking, frame) : 0), nowMs);
        }
        if (layout.enable != null && SoundFrames.isOf(layout.enable.signal().message(), frame)) {
            enable(layout.enable.isOnIn(frame, false));
        }
    }

    private static double percentIn(InverterLayout.TorqueSignal torque, CanFrame frame) {
        return 100 * torque.signal().bits().get(frame) / torque.full();
    }

    @Override
    public boolean hear(CanFrame frame, long nowMs) {
        boolean lives = status.hear(frame, nowMs);
        errors = status.hasFault();
        return lives;
    }

    @Override
    public void forget() {
        super.forget();
        status.forget();
    }
}
