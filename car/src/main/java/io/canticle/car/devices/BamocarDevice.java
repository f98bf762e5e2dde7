package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A Bamocar D3. It gives torque only with high voltage, its mode, no error, and the enable line on RUN. RFE is taken to
 * be on the shutdown circuit. With the factory's settings it lacks "coast stop", and brakes when it is disabled.
 */
public final class BamocarDevice extends InverterDevice implements StoredTimeout {
    private static final int CAN_TIMEOUT_ERROR = 1 << 3;
    private static final int UNDERVOLTAGE_ERROR = 1 << 5;
    private static final int TEMPERATURE_ERROR = 1 << 7;

    private static final double WATTS_PER_RPM_AT_FULL_TORQUE = 14;

    /** RUN counts only if it rises this long after high voltage. */
    private static final int RUN_AFTER_MS = 500;

    /** The longest stop ramp that it can be set to. */
    private static final int STOP_RAMP_MS = 1000;

    private final int commandId;
    private final int replyId;
    private final double forwardRaw;
    private final double maxRpm;
    private final AtomicBoolean enable;
    private int raw;
    private boolean modeEnabled = true;
    private int errors;
    private int timeoutMs;
    private long heardMs;
    private int speedEveryMs;
    private int errorsEveryMs;
    private boolean writeProtected;
    private long withoutHighVoltageMs;
    private boolean runWasHigh;
    private boolean runAccepted;
    private long enabledMs = Long.MIN_VALUE / 2;

    public BamocarDevice(DeviceWiring wiring) {
        super(wiring, 3, 1);
        enable = wiring.enable();
        Settings settings = wiring.settings();
        commandId = settings.integer("command_id", 0x201, 0, CanFrame.MAX_STANDARD_ID);
        replyId = settings.integer("reply_id", 0x181, 0, CanFrame.MAX_STANDARD_ID);
        forwardRaw = (settings.flag("reversed", false) ? -1 : 1)
                * (double) settings.integer("full_scale", 0x5555, 1, Short.MAX_VALUE);
        maxRpm = settings.quantity("max_speed", "6000 rpm", "rpm", 100, 50_000);
    }

    @Override
    public void reset() {
        raw = 0;
        modeEnabled = true;
        errors = 0;
        timeoutMs = 0;
        speedEveryMs = 0;
        errorsEveryMs = 0;
    }

    @Override
    public void setWriteProtected(boolean protect) {
        writeProtected = protect;
    }

    @Override
    void onFrame(CanFrame received) {
        if (received.id() != commandId || received.isExtended() || received.dataLength() < 3) {
            return;
        }
        heardMs = nowMs;
        int value = (int) (received.data() >> 8) & 0xFFFF;
        switch (received.getByte(0)) {
            case 0x90 -> raw = (short) value;
            case 0x51 -> modeEnabled = (value & 0x04) == 0;
            case 0x8E -> errors = 0;
            case 0xD0 -> timeoutMs = writeProtected ? timeoutMs : value;
            case 0x3D -> subscribe(received.getByte(1), received.getByte(2));
            default -> {}
        }
    }

    private void subscribe(int register, int everyMs) {
        if (everyMs == 0) {
            reply(register);
        } else if (register == 0x30) {
            speedEveryMs = everyMs % 0xFF;
        } else if (register == 0x8F) {
            errorsEveryMs = everyMs % 0xFF;
        }
    }

    @Override
    void step() {
        errors |= (timeoutMs > 0 && nowMs - heardMs > timeoutMs ? CAN_TIMEOUT_ERROR : 0)
                | (physics.highVoltage ? 0 : UNDERVOLTAGE_ERROR)
                | (failing ? TEMPERATURE_ERROR : 0);
        withoutHighVoltageMs = physics.highVoltage ? withoutHighVoltageMs : nowMs;
        runAccepted = enable.get() && (runWasHigh ? runAccepted : nowMs - withoutHighVoltageMs >= RUN_AFTER_MS);
        runWasHigh = enable.get();
        enabledMs = isEnabled() ? nowMs : enabledMs;
        if (speedEveryMs > 0 && node.clock.isDue(speedEveryMs, 3)) {
            reply(0x30);
        }
        if (errorsEveryMs > 0 && node.clock.isDue(errorsEveryMs, 7)) {
            reply(0x8F);
        }
    }

    private void reply(int register) {
        long speed = Math.round(Math.signum(forwardRaw)
                * Math.max(Math.min(wheels[0].rpm() / maxRpm, 1), -1)
                * Short.MAX_VALUE);
        long value =
                switch (register) {
                    case 0x30 -> speed & 0xFFFF;
                    case 0x5A -> hasFactorySettings ? 0 : 8;
                    case 0x8F -> errors;
                    case 0xD0 -> timeoutMs;
                    default -> 0;
                };
        frame.standard(replyId).data(register == 0x8F || register == 0x5A ? 6 : 4, register + 256 * value);
        send();
    }

    private boolean isEnabled() {
        return runAccepted && enable.get() && modeEnabled && errors == 0;
    }

    @Override
    public double torque() {
        if (hasFactorySettings && !isEnabled() && errors == 0 && nowMs - enabledMs <= STOP_RAMP_MS) {
            return 0 - Math.signum(wheels[0].rpm());
        }
        double share = isEnabled() ? raw / forwardRaw : 0;
        return share > 0 && wheels[0].rpm() >= maxRpm ? 0 : share;
    }

    @Override
    public double watts() {
        return torque() * wheels[0].rpm() * WATTS_PER_RPM_AT_FULL_TORQUE;
    }
}
