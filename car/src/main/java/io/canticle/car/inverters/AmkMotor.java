package io.canticle.car.inverters;

import io.canticle.can.CanFrame;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Silence;
import io.canticle.module.TorqueGate;
import io.canticle.module.Value;
import java.time.Duration;

/** One inverter of an AMK racing kit: its status, its part of the handshake, and its setpoints. */
final class AmkMotor {
    private static final int INVERTER_ON = 1 << 8;
    private static final int DC_ON = 1 << 9;
    private static final int ENABLE = 1 << 10;
    private static final int ERROR_RESET = 1 << 11;

    private static final int READY = 1 << 8;
    private static final int ERROR = 1 << 9;
    private static final int DC_CONFIRMED = 1 << 11;
    private static final int ON_CONFIRMED = 1 << 13;

    /** Torque limits are in thousandths of this. */
    private static final double NOMINAL_NM = 9.8;

    private static final long RESET_PULSE_NS = 100_000_000;

    /** What all the motors of a kit share. */
    record Kit(
            Duration period,
            Duration timeout,
            Duration statusPeriod,
            double maxTorqueNm,
            int maxRpm,
            StatusFrames frames,
            TorqueGate gate) {}

    final Outbox command;
    final Value speed;
    final Value temperature;
    final Value motorTemperature;

    private final ModuleContext context;
    private final Kit kit;
    private final TorqueGate.Motor motor;
    private final int sign;
    private final Silence silence;
    private final Interlock faulted;
    private final Value errorCode;
    private int status;
    private long heardNs;
    private int control;
    private double percent;

    AmkMotor(ModuleContext context, Kit kit, int node, boolean reversed, Value hottest, Value hottestMotor) {
        this.context = context;
        this.kit = kit;
        sign = reversed ? -1 : 1;
        silence = context.silence("node " + node + " is silent", kit.timeout);
        faulted = context.interlock("node " + node + " reports an error");
        speed = context.publish("speed_" + node, "rpm", kit.timeout);
        temperature = context.publish("temperature_" + node, "C", kit.timeout);
        motorTemperature = context.publish("motor_temperature_" + node, "C", kit.timeout);
        errorCode = context.publish("error_code_" + node, "", kit.timeout);
        motor = kit.gate.motor(speed, kit.maxTorqueNm);
        command = context.bus()
                .outbox(
                        "setpoints " + node,
                        new CanFrame().standard(0x183 + node).data(8, 0))
                .sentEvery(kit.period)
                .safeState(frame -> frame.data(8, 0));
        kit.frames.on(0x282 + node, "status " + node, kit.statusPeriod, this::onStatus);
        kit.frames.on(
                0x284 + node,
                "temperatures " + node,
                kit.statusPeriod,
                this::onTemperatures,
                temperature,
                motorTemperature,
                hottest,
                hottestMotor);
    }

    private void onStatus(long data) {
        status = (int) data & 0xFFFF;
        speed.set(sign * (short) (data >> 16));
        silence.heard();
        heardNs = context.nowNs();
    }

    private void onTemperatures(long data) {
        motorTemperature.set((short) data / 10.0);
        temperature.set((short) (data >> 16) / 10.0);
        errorCode.set((int) (data >> 32) & 0xFFFF);
    }

    /** As it was last commanded. */
    double percent() {
        return percent;
    }

    long heardNs() {
        return heardNs;
    }

    /** Whether several of its status frames are missing, as of this time. */
    boolean isBehind(long nowNs) {
        return nowNs - heardNs > 2 * kit.statusPeriod.toNanos() + context.tick().toNanos();
    }

    boolean isSilent() {
        return silence.isSilent();
    }

    boolean hasError() {
        return (status & ERROR) != 0;
    }

    /** Whether the handshake is complete, so that it gives torque. */
    boolean isRunning() {
        return (control & INVERTER_ON) != 0 && isCharged() && (status & ON_CONFIRMED) != 0;
    }

    private boolean isCharged() {
        return (status & (READY | ERROR | DC_CONFIRMED)) == (READY | DC_CONFIRMED);
    }

    /** With high voltage off an inverter may have errors, so they count only in drive. */
    void check(boolean driving) {
        faulted.set(driving && hasError(), errorCode.get() == 0 ? Double.NaN : errorCode.get());
    }

    /** Errors are reset only while the buzzer sounds, with the inverter off. Each step waits for the one before. */
    void send(boolean buzzing, boolean mayPull, double mostPercent) {
        if (buzzing && hasError()) {
            control = context.nowNs() / RESET_PULSE_NS % 2 == 0 ? ERROR_RESET : 0;
        } else if ((buzzing || mayPull) && (status & READY) != 0) {
            control = mayPull && isCharged() ? DC_ON | ENABLE | INVERTER_ON : DC_ON;
        } else {
            control = 0;
        }
        percent = Math.clamp(motor.percent(), -mostPercent, mostPercent);
        fill(command.frame());
        command.send();
    }

    /**
     * The inverter controls speed within two torque limits. So driving aims at full speed, and braking at a standstill,
     * which can never turn the wheel backwards.
     */
    private void fill(CanFrame frame) {
        // Rounded towards zero, so that it is never more than was asked.
        long limit = (long) (sign * percent * kit.maxTorqueNm / NOMINAL_NM * 10);
        long targetRpm = percent > 0 ? (long) sign * kit.maxRpm : 0;
        frame.data(8, control | ((targetRpm & 0xFFFF) << 16) | ((limit & 0xFFFF) << (limit > 0 ? 32 : 48)));
    }
}
