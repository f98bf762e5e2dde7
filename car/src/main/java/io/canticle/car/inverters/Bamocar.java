package io.canticle.car.inverters;

import io.canticle.can.CanFrame;
import io.canticle.car.controls.TorqueLimits;
import io.canticle.module.DriveState;
import io.canticle.module.Event;
import io.canticle.module.Interlock;
import io.canticle.module.ModuleBus;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Settings;
import io.canticle.module.Silence;
import io.canticle.module.TorqueGate;
import io.canticle.module.Tunable;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A Unitek Bamocar D3 inverter: commands torque, and reads speed and errors. */
@SuppressWarnings("NullAway.Init")
public final class Bamocar implements VehicleModule {
    private static final int SPEED = 0x30;
    private static final int READ = 0x3D;
    private static final int MODE = 0x51;
    private static final int OPTIONS = 0x5A;
    private static final int CLEAR_ERRORS = 0x8E;
    private static final int ERRORS = 0x8F;
    private static final int TORQUE = 0x90;
    private static final int CAN_TIMEOUT = 0xD0;
    private static final int MODE_DISABLED = 0x0004;
    private static final int COAST_STOP = 0x0008;
    private static final int READ_EVERY_MS = 20;

    /** Two thirds of the register's range. A larger default would give stored configurations more torque. */
    private static final int USUAL_FULL_SCALE = 0x5555;

    /** The mode and the CAN timeout are repeated this often, in case a frame was lost or the inverter restarted. */
    private static final long REPEAT_NS = 500_000_000;

    private ModuleContext context;
    private Outbox torque;
    private Outbox command;
    private TorqueGate gate;
    private TorqueGate.Motor motor;
    private double rawPerPercent;
    private Tunable limit;
    private double rpmPerRaw;
    private int commandTimeoutMs;

    private Silence silence;
    private Interlock faulted;
    /** The CAN timeout is all that ends torque if this program dies. */
    private @Nullable ReadBack timeoutReadBack;

    /** Without "coast stop" the inverter ramps the motor down when it loses enable, so any interlock would brake. */
    private @Nullable ReadBack coastStopReadBack;

    private boolean warnedOfBraking;

    private Event unsound;
    private long periodNs;
    private Value speedOut;
    private Value errorsOut;
    private Value torqueOut;

    private int errors;
    private int setUpStep;
    private boolean modeEnabled;
    private boolean errorsCleared;
    private boolean madeSafe;
    private boolean timeoutDue;

    private long repeatNs = Long.MIN_VALUE;
    private long waitingTorqueNs = Long.MIN_VALUE;
    private long waitingModeNs = Long.MIN_VALUE;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        Settings settings = context.settings();
        int sign = settings.flag("reversed", false) ? -1 : 1;
        rawPerPercent = sign * settings.integer("full_scale", USUAL_FULL_SCALE, 1, Short.MAX_VALUE) / 100.0;
        limit = TorqueLimits.tunable(context, "limit", "%", settings.quantity("limit", "100 %", "%", 0, 100));
        rpmPerRaw = sign * settings.quantity("max_speed", "6000 rpm", "rpm", 100, 50_000) / Short.MAX_VALUE;
        commandTimeoutMs = (int) settings.duration("command_timeout", "100 ms", "30 ms", "500 ms")
                .toMillis();
        Duration timeout = settings.duration("timeout", "100 ms", "50 ms", "500 ms");
        Duration period = settings.duration("period", "10 ms", "1 ms", "20 ms");

        silence = context.silence("silent", timeout);
        faulted = context.interlock("reports an error");
        periodNs = period.toNanos();
        unsound = context.fault("ignored a frame that is too short for a reply");
        gate = context.inverter();
        boolean needsCoastStop = settings.flag("require_coast_stop", false);
        if (!settings.isVersion1()) {
            timeoutReadBack = new ReadBack(
                    context, context.interlock("has not confirmed a CAN timeout of " + commandTimeoutMs + " ms")::set);
        }
        if (!settings.isVersion1() || needsCoastStop) {
            coastStopReadBack = new ReadBack(context, coastStopVerdict(needsCoastStop));
        } else {
            settings.warnInVersion1(
                    "the inverter may brake when enable drops; version 2 checks its option \"coast stop\"");
        }
        settings.warnInVersion1("the inverter's CAN timeout is written, and taken on trust; version 2 reads it back");
        speedOut = context.publish("speed", "rpm", timeout);
        motor = gate.motor(speedOut, 0);
        errorsOut = context.publish("errors", "", timeout);
        torqueOut = context.publish("torque", "%", period);

        ModuleBus bus = context.bus();
        CanFrame frame = new CanFrame()
                .standard(settings.integer("command_id", 0x201, 0, CanFrame.MAX_STANDARD_ID))
                .data(3, 0);
        torque = bus.outbox("torque", frame).commandsTorque().sentEvery(period);
        command = bus.outbox("commands", frame);
        bus.every(period, "torque", this::sendTorque).sends(torque);
        bus.every(period.multipliedBy(2), "commands", this::sendCommand).sends(command);
        CanFrame reply = new CanFrame()
                .standard(settings.integer("reply_id", 0x181, 0, CanFrame.MAX_STANDARD_ID))
                .data(6, 0);
        bus.on(reply.id(), false, this::onReply);
        expectReplies(bus, reply, period.multipliedBy(2));
    }

    /**
     * Only one setting is asked for in each run of the commands. Where those are far apart, one entry covers both
     * replies, so that the plan does not allow for both at once.
     */
    private void expectReplies(ModuleBus bus, CanFrame reply, Duration commandPeriod) {
        bus.expectReply("speed", reply, Duration.ofMillis(READ_EVERY_MS));
        bus.expectReply("errors", reply, Duration.ofMillis(READ_EVERY_MS));
        boolean oneEntry = timeoutReadBack != null && commandPeriod.toMillis() >= READ_EVERY_MS;
        Duration askEvery = Duration.ofNanos(ReadBack.ASK_EVERY_NS);
        if (timeoutReadBack != null) {
            bus.expectReply("CAN timeout", reply, oneEntry ? commandPeriod : askEvery);
        }
        if (coastStopReadBack != null && !oneEntry) {
            bus.expectReply("options", reply, askEvery);
        }
    }

    private ReadBack.Verdict coastStopVerdict(boolean required) {
        String text = "has not confirmed \"coast stop\", and may brake hard when enable drops; switch it on in NDrive";
        if (required) {
            return context.interlock(text)::set;
        }
        Event warning = context.fault(text);
        return unconfirmed -> {
            if (unconfirmed && !warnedOfBraking) {
                warning.report();
            }
            warnedOfBraking = unconfirmed;
        };
    }

    private void onReply(CanFrame frame) {
        if (frame.dataLength() < 3) {
            unsound.reportOnceASecond();
            return;
        }
        int value = frame.getByte(1) | (frame.getByte(2) << 8);
        if (frame.getByte(0) == SPEED) {
            speedOut.set((short) value * rpmPerRaw);
        } else if (frame.getByte(0) == ERRORS) {
            errors = value;
            errorsOut.set(value);
            silence.heard();
        } else if (frame.getByte(0) == CAN_TIMEOUT && timeoutReadBack != null) {
            timeoutReadBack.onReply(value == commandTimeoutMs);
        } else if (frame.getByte(0) == OPTIONS && coastStopReadBack != null) {
            coastStopReadBack.onReply((value & COAST_STOP) != 0);
        }
    }

    /** With high voltage off the inverter always has errors, so they count only in drive. */
    private void sendTorque() {
        boolean driving = gate.isIn(DriveState.DRIVE);
        faulted.set(driving && errors != 0, errors);
        gate.mayEnable();
        command(Math.clamp(motor.percent(), -limit.get(), limit.get()));
    }

    private void command(double percent) {
        torqueOut.set(percent);
        send(torque, TORQUE, (int) Math.round(percent * rawPerPercent));
    }

    /** Sends at most one command frame in each run, the most urgent first. */
    private void sendCommand() {
        if (timeoutReadBack != null) {
            timeoutReadBack.check(silence.isSilent());
        }
        if (coastStopReadBack != null) {
            coastStopReadBack.check(silence.isSilent());
        }
        boolean enabled = gate.mayEnable();
        errorsCleared &= gate.isIn(DriveState.BUZZER);
        if (enabled != modeEnabled || context.nowNs() >= repeatNs) {
            sendMode(enabled);
            timeoutDue = true;
        } else if (gate.isIn(DriveState.BUZZER) && !errorsCleared) {
            errorsCleared = true;
            setUpStep = 0;
            send(command, CLEAR_ERRORS, 0);
            if (coastStopReadBack != null) {
                warnedOfBraking = false;
                coastStopReadBack.request();
            }
        } else if (setUpStep < 3) {
            sendSetUp(setUpStep++);
        } else if (timeoutDue) {
            sendSetUp(0);
        } else if (timeoutReadBack != null && timeoutReadBack.takeTurn()) {
            send(command, READ, CAN_TIMEOUT);
        } else if (silence.isSilent() || Double.isNaN(speedOut.get())) {
            // Give the last requests time to be answered before they are made again.
            setUpStep = setUpStep < 8 ? setUpStep + 1 : 0;
        } else if (coastStopReadBack != null && coastStopReadBack.takeTurn()) {
            send(command, READ, OPTIONS);
        }
    }

    private void sendSetUp(int step) {
        if (step == 0) {
            timeoutDue = false;
            send(command, CAN_TIMEOUT, commandTimeoutMs);
            if (timeoutReadBack != null) {
                timeoutReadBack.request();
            }
        } else if (Double.isNaN((step == 1 ? speedOut : errorsOut).get())) {
            send(command, READ, (step == 1 ? SPEED : ERRORS) | (READ_EVERY_MS << 8));
        }
    }

    private void sendMode(boolean enabled) {
        modeEnabled = enabled;
        repeatNs = context.nowNs() + REPEAT_NS;
        send(command, MODE, enabled ? 0 : MODE_DISABLED);
    }

    private static void send(Outbox outbox, int register, int value) {
        outbox.frame().data(3, register | ((value & 0xFFFFL) << 8));
        outbox.send();
    }

    /**
     * Sends zero torque and "disable" once. After that it sends only what the tasks fail to, so no frame is doubled.
     */
    @Override
    public void safeState() {
        if (torqueOut.get() != 0 || !madeSafe) {
            command(0);
        }
        if (modeEnabled || !madeSafe || context.nowNs() > repeatNs + 2 * periodNs) {
            sendMode(false);
        }
        madeSafe = true;
    }

    @Override
    public void onWaitingTick() {
        long nowNs = context.nowNs();
        if (nowNs >= waitingTorqueNs || context.isTripped()) {
            waitingTorqueNs = nowNs + periodNs;
            send(torque, TORQUE, 0);
        }
        if (nowNs >= waitingModeNs || context.isTripped()) {
            waitingModeNs = nowNs + REPEAT_NS;
            send(command, MODE, MODE_DISABLED);
        }
    }

    /** 0 if the inverter is healthy, 1 if it is silent, and 2 if it reports errors. */
    @Override
    public int status() {
        return silence.isSilent() ? 1 : errors != 0 ? 2 : 0;
    }
}
