package io.canticle.car.inverters;

import io.canticle.can.BitField;
import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.module.DriveState;
import io.canticle.module.Event;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Settings;
import io.canticle.module.Silence;
import io.canticle.module.TorqueGate;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * A Cascadia Motion (Rinehart) inverter in CAN torque mode. Every command outside the drive state says "disable", which
 * lifts the enable lockout once no fault is latched. Faults are cleared only while the driver starts the car. So an
 * inverter that restarts or disables itself stays off until then.
 */
@SuppressWarnings("NullAway.Init")
public final class Cascadia implements VehicleModule {
    private static final int IDS = 0x30;

    private static final int MODULE_TEMPERATURES = 0x00;
    private static final int MOTOR_TEMPERATURE = 0x02;
    private static final int POSITION = 0x05;
    private static final int CURRENTS = 0x06;
    private static final int VOLTAGES = 0x07;
    private static final int STATES = 0x0A;
    private static final int FAULTS = 0x0B;
    private static final int COMMAND = 0x20;

    private static final long FORWARD = 1L << 32;
    private static final long ENABLE = 1L << 40;
    private static final int COUNTER_BIT = 44;

    private static final Duration FAST = Duration.ofMillis(10);
    private static final Duration SLOW = Duration.ofMillis(100);
    private static final Duration SLOW_VALUE_LASTS = Duration.ofMillis(500);
    /** It has this long to be running, once the drive lets it. A slow states frame adds two of its periods. */
    private static final long RUNS_WITHIN_NS = 500_000_000;

    /** Clearing faults can start an enabled motor, so it ends well before the shortest buzzer time. */
    private static final long CLEARS_FOR_NS = 500_000_000;

    private ModuleContext context;
    private TorqueGate gate;
    private TorqueGate.Motor motor;
    private Outbox command;
    private CascadiaParameters parameters;
    private CascadiaFaults faultNames;
    private int baseId;
    private boolean reversed;
    private double fullTorqueNm;
    private long runsWithinNs;
    private CascadiaStates states;
    private Silence faultsSilence;
    private Interlock faulted;
    private Interlock notEnabled;

    private StatusFrames frames;
    private Event cleared;
    private Value errorsOut;
    private Value torqueOut;
    private Value fullTorqueOut;

    private long faults;
    private boolean wasLockedOut;
    private boolean mayPull;
    private boolean enabling;
    private boolean running;
    private double percent;
    private long heldBackNs;
    private long beforeBuzzerNs;
    private boolean justCleared;
    private boolean clearedInThisStart;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        Settings settings = context.settings();
        gate = context.inverter();
        baseId = settings.integer("base_id", 0x0A0, 0, CanFrame.MAX_STANDARD_ID - 0x22);
        reversed = settings.flag("reversed", false);
        fullTorqueNm = settings.quantity("max_torque", null, "Nm", 1, 3000);
        Duration period = settings.duration("period", "10 ms", "1 ms", "20 ms");
        Duration timeout = settings.duration("timeout", "100 ms", "50 ms", "500 ms");
        Duration statusPeriod = settings.duration("status_period", "10 ms", "3 ms", "150 ms");
        Duration statusTimeout = Collections.max(List.of(timeout, statusPeriod.multipliedBy(3)));
        runsWithinNs = RUNS_WITHIN_NS + (statusPeriod.compareTo(FAST) > 0 ? 2 * statusPeriod.toNanos() : 0);
        states = new CascadiaStates(context, statusTimeout);
        faultsSilence = context.silence("sends no fault codes", statusTimeout);
        faulted = context.interlock("reports an error");
        notEnabled = context.interlock("did not enable, or has disabled itself");
        cleared = context.event("clearing its latched faults");
        frames = new StatusFrames(context);
        faultNames = new CascadiaFaults(context);
        errorsOut = context.publish("errors", "", statusTimeout);
        torqueOut = context.publish("torque", "%", period);
        fullTorqueOut = context.publish("full_torque", "Nm", period);
        Protection counter = new Protection(8, new Protection.Counter(BitField.at(COUNTER_BIT, 4), 16, 0), null);
        command = context.bus()
                .outbox("torque", frameAt(COMMAND))
                .sentEvery(period)
                .protectedBy(counter)
                .safeState(frame -> fill(frame, false));
        context.bus().reserveIds("base_id", baseId, IDS);
        context.bus().every(period, "torque", this::step).sends(command.commandsTorque());
        parameters = new CascadiaParameters(context, baseId);
        context.bus()
                .every(CascadiaParameters.PERIOD, "parameters", this::stepParameters)
                .sends(parameters.outbox);
        frames.on(baseId + STATES, "states", statusPeriod, states::onFrame);
        frames.on(baseId + FAULTS, "fault codes", statusPeriod, this::onFaults);
        receiveReadings(timeout);
    }

    private void receiveReadings(Duration timeout) {
        Value speed = context.publish("speed", "rpm", timeout);
        motor = gate.motor(speed, fullTorqueNm);
        Value voltage = context.publish("voltage", "V", timeout);
        Value current = context.publish("current", "A", timeout);
        Value heat = context.publish("temperature", "C", SLOW_VALUE_LASTS);
        Value motorHeat = context.publish("motor_temperature", "C", SLOW_VALUE_LASTS);

        frames.on(
                baseId + POSITION,
                "position",
                FAST,
                data -> speed.set(reversed ? -word(data, 1) : word(data, 1)),
                speed);
        frames.on(baseId + CURRENTS, "currents", FAST, data -> current.set(word(data, 3) / 10.0), current);
        frames.on(baseId + VOLTAGES, "voltages", FAST, data -> voltage.set(word(data, 0) / 10.0), voltage);
        frames.on(
                baseId + MODULE_TEMPERATURES,
                "module temperatures",
                SLOW,
                data -> heat.set(Math.max(word(data, 0), Math.max(word(data, 1), word(data, 2))) / 10.0),
                heat);
        frames.on(
                baseId + MOTOR_TEMPERATURE,
                "motor temperature",
                SLOW,
                data -> motorHeat.set(word(data, 2) / 10.0),
                motorHeat);
    }

    private CanFrame frameAt(int offset) {
        return new CanFrame().standard(baseId + offset).data(8, 0);
    }

    private static int word(long data, int index) {
        return (short) (data >> (16 * index));
    }

    private void onFaults(long data) {
        faults = data;
        errorsOut.set(Long.bitCount(data));
        faultsSilence.heard();
    }

    /** The inverter nearly always powers up with a latched fault, so faults count only in drive. */
    private void step() {
        frames.check();
        boolean driving = gate.isIn(DriveState.DRIVE);
        if (isSilent() || (states.isLockedOut() && !wasLockedOut)) {
            parameters.forget();
        }
        wasLockedOut = states.isLockedOut();
        heldBackNs = mayPull ? heldBackNs : context.nowNs();
        beforeBuzzerNs = gate.isIn(DriveState.BUZZER) ? beforeBuzzerNs : context.nowNs();
        faultNames.report(driving ? faults : 0);
        // The word of run faults, or else that of the power-on test.
        faulted.set(driving && faults != 0, (double) (faults >>> 32 != 0 ? faults >>> 32 : faults));
        boolean late = context.nowNs() - heldBackNs > runsWithinNs;
        boolean failed = running ? !states.isEnabled() : late && !states.isRunning();
        notEnabled.set(driving && faults == 0 && (failed || !parameters.isConfirmed()));

        mayPull = gate.mayEnable();
        // Only "disable" lifts the lockout, so "enable" waits until that has happened.
        enabling = mayPull && (enabling || !states.isLockedOut());
        running = enabling && (running ? states.isEnabled() : states.isRunning());
        gate.setReady(running);
        percent = motor.percent();
        torqueOut.set(percent);
        fullTorqueOut.set(fullTorqueNm);
        fill(command.frame(), enabling);
        command.send();
    }

    /** The direction never changes: the inverter would take that as a reason to lock itself out. */
    private void fill(CanFrame frame, boolean enable) {
        // Rounded towards zero, so that it is never more than was asked.
        long tenthsNm = (long) (percent * fullTorqueNm / 10);
        frame.data(8, (reversed ? 0 : FORWARD) | (enable ? ENABLE | (tenthsNm & 0xFFFF) : 0));
    }

    /** Clearing begins in precharge, since high voltage may be judged from a state that a fault would hide. */
    private void stepParameters() {
        boolean starting = gate.isIn(DriveState.PRECHARGE)
                || (gate.isIn(DriveState.BUZZER) && context.nowNs() - beforeBuzzerNs <= CLEARS_FOR_NS);
        justCleared = !justCleared && faults != 0 && starting;
        if (justCleared && !clearedInThisStart) {
            cleared.report();
        }
        clearedInThisStart = starting && (clearedInThisStart || justCleared);
        parameters.step(isSilent(), justCleared);
    }

    private boolean isSilent() {
        return states.isSilent() || faultsSilence.isSilent();
    }

    @Override
    public void safeState() {
        torqueOut.set(0);
    }

    /** 0 if the inverter is healthy, 1 if it is silent, and 2 if it reports errors. */
    @Override
    public int status() {
        return isSilent() ? 1 : faults != 0 ? 2 : 0;
    }
}
