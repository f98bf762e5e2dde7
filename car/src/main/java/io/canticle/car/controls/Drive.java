package io.canticle.car.controls;

import static java.util.Objects.requireNonNull;

import io.canticle.car.controls.DriveReasons.Wait;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Peer;
import io.canticle.module.Role;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The drive state: off, precharge, buzzer, drive. Only in the last is the inverter enabled and torque passed on. */
@SuppressWarnings("NullAway.Init")
public final class Drive implements VehicleModule, DriveLines, Cockpit {
    public static final int OFF = 0;
    public static final int PRECHARGE = 1;
    public static final int BUZZER = 2;
    public static final int DRIVE = 3;

    /** {@code presses} wraps to 0 at this count, so that it fits in four bits of a frame. */
    public static final int PRESS_COUNTS = 16;

    /** The brake may follow the press by this much. A button that has been down for longer may be stuck. */
    private static final long FRESH_NS = 500_000_000;

    /** Replaces {@link #FRESH_NS} when one long press starts the car. */
    private static final long FRESH_IN_LONG_PRESS_NS = 3_000_000_000L;

    private ModuleContext context;
    private DriveSwitches switches;
    private PowerSwitching power;
    private Button button;

    private PublishedLine brakeLight;
    private PublishedLine buzzer;
    private PublishedLine enable;
    private Value brake;
    private Value braking;
    private Value accelerator;
    private Value request;
    private Value highVoltage;
    private TorqueLimits limits;
    private HighVoltageWatch highVoltageWatch;
    private double startBrake;
    private double released;
    private long buzzerNs;
    private long prechargeNs;
    private long readyNs;
    private long freshNs;
    private boolean secondPress;

    private Value stateOut;
    private Value torqueOut;
    private Value highVoltageOut;
    private Value pressesOut;
    private Event[] entered;
    private Event prechargeFailed;
    private Event highVoltageLost;
    private Event nobodyPressed;
    private Event spike;

    private Event pressAwaited;
    private DriveReasons reasons;

    private int state = OFF;
    private long enteredNs;
    private long highVoltageNs;
    private int presses;
    private double torque;
    private boolean blocked;
    private boolean stopped;
    private boolean refused;
    private boolean pressHadBrake;
    private boolean pressChangedState;
    private boolean hadHighVoltage;
    private boolean pedalWasReleased;

    /** Whether the start button has been pressed at the right time, and the brake may still follow. */
    private boolean brakeAwaited;

    /** What the drive itself found wrong in this tick. */
    private @Nullable Event failure;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        context.role(Role.DRIVE);
        Settings settings = context.settings();
        switches = new DriveSwitches(context);
        button = switches.start;
        String pedals = settings.text("pedals", "pedals");
        brake = context.read(pedals + ".brake");
        braking = context.read(pedals + ".braking");
        accelerator = context.read(pedals + ".accelerator");
        request = context.read(pedals + ".torque");
        highVoltage = context.read(settings.text("bms", "bms") + ".high_voltage");
        startBrake = settings.quantity("start_brake", "20 %", "%", 1, 90);
        released = settings.quantity("released", "5 %", "%", 1, 20);
        buzzerNs = settings.duration("buzzer", "2 s", "1 s", "3 s").toNanos();
        prechargeNs =
                settings.duration("precharge_timeout", "5 s", "500 ms", "60 s").toNanos();

        readyNs = settings.duration("ready_timeout", "30 s", "1 s", "10 min").toNanos();
        secondPress = switches.highVoltage != null || settings.flag("second_press", !settings.isVersion1());
        freshNs = secondPress ? FRESH_NS : FRESH_IN_LONG_PRESS_NS;
        settings.warnInVersion1(
                "a press counts from its first reading; version 2 waits 30 ms for the contact to settle");
        if (!secondPress && !settings.has("second_press")) {
            settings.warnInVersion1("one long press starts the car; version 2 asks for a second press once high"
                    + " voltage is on, unless second_press = false");
        }

        String[] names = {"off", "precharge", "buzzer", "drive"};
        stateOut = context.publish("state", "", context.tick()).labelled(names);
        torqueOut = context.publish("torque", "%", context.tick());
        highVoltageOut = context.publish("wants_high_voltage", "", context.tick());
        pressesOut = context.publish("presses", "", context.tick());
        entered = Arrays.stream(names).map(context::event).toArray(Event[]::new);
        prechargeFailed = context.fault("the BMS did not report high voltage in time");
        highVoltageLost = context.fault("high voltage was lost");
        nobodyPressed = context.fault("high voltage was on, and nobody pressed for ready-to-drive in time");
        spike = context.fault("the button closed too briefly for a press");

        pressAwaited = context.event("high voltage is on; press with the brake to drive");
        reasons = new DriveReasons(context, names);
        limits = new TorqueLimits(context);
        brakeLight = new PublishedLine(context, "brake_light", "brake_light_gpio", false);
        buzzer = new PublishedLine(context, "buzzer", "buzzer_gpio", true);
        enable = new PublishedLine(context, "enable", "enable_gpio", true);
        if (enable.line() < 0) {
            settings.warn(
                    "enable_gpio",
                    "this is missing, so if the loop stalls, only the inverter's own timeout ends the torque");
        }
        context.onceSetUp(peers -> warnUnlessUsed(peers, "brake_light", "buzzer"));
        power = new PowerSwitching(context, settings.text("bms", "bms"));
        highVoltageWatch = new HighVoltageWatch(context, settings.text("bms", "bms"), power.mainRelay != null);
        context.bus().every(context.tick(), "state", this::step);
    }

    /** The rule books want both, and a key that is missing is easily overlooked. */
    private void warnUnlessUsed(List<Peer> peers, String... outputs) {
        for (String name : outputs) {
            if (!context.settings().has(name + "_gpio")
                    && peers.stream().noneMatch(peer -> peer.reads().contains(context.name() + "." + name))) {
                context.settings()
                        .warn(
                                name + "_gpio",
                                "this is missing, and no module sends " + context.name() + "." + name + " on");
            }
        }
    }

    private void step() {
        stopped = switches.readStopAndShutdown();
        blocked = power.isBlocked();
        highVoltageWatch.watch(highVoltage.get(), state != OFF || blocked);
        boolean pressed = switches.shared.read();
        presses = (presses + (pressed ? 1 : 0)) % PRESS_COUNTS;
        boolean startRequested = isStartRequested();
        failure = null;
        int next = next(
                switches.highVoltage == null ? startRequested : switches.highVoltage.read(),
                startRequested,
                highVoltage.get() == 1);
        if (next == PRECHARGE && !power.isInverterReady()) {
            highVoltageWatch.awaitInverter();
        }
        explainPresses(pressed, next);
        if (next != state) {
            pressChangedState |= next == PRECHARGE || next == BUZZER;
            enter(next);
        }
        if (blocked || stopped) {
            // Otherwise the end of a fault would start the car under a held button.
            switches.cancelPresses();
        }
        torque = limits.apply(request.get(), state == DRIVE);
        if (state == DRIVE && Double.isNaN(torque) && !Double.isNaN(request.get())) {
            pedalWasReleased = false;
        } else {
            // After an unknown request or limit the pedal must be released, or torque would return in one step.
            pedalWasReleased =
                    state == DRIVE && (accelerator.get() < released || (pedalWasReleased && !Double.isNaN(torque)));
        }
        brakeLight.set(braking.get() != 0 || (pedalWasReleased && torque < 0));
        publish();
    }

    /** Says why a press has changed nothing. One with no brake on a blocked board may be meant for the charger. */
    private void explainPresses(boolean pressed, int next) {
        boolean oneButton = switches.highVoltage == null;
        boolean staysOff = state == OFF && next == OFF && failure == null;
        boolean free = !blocked && !stopped;
        if (staysOff
                && (oneButton
                        ? pressed && brake.get() > startBrake && !refused
                        : !free && requireNonNull(switches.highVoltage).hasJustClosed())) {
            reasons.ignoredPressWhileBlocked(stopped);
        } else if (state == OFF && failure != null) {
            reasons.ignoredPress(failure);
        } else if (pressed && free && !oneButton && !hadHighVoltage) {
            reasons.ignoredPress(reasons.noHighVoltage);
        }
        boolean startCounts =
                free && next == state && (state == OFF ? oneButton : state == PRECHARGE && hadHighVoltage);
        brakeAwaited = (brakeAwaited || (pressed && button.isHeld())) && startCounts && !pressHadBrake;
        if (brakeAwaited && !(button.isHeld() && button.heldForNs() <= freshNs)) {
            brakeAwaited = false;
            reasons.ignoredPress(reasons.noBrake);
        }
    }

    /** Whether the button and the brake are both held, and the brake was down within {@code freshNs} of the press. */
    private boolean isStartRequested() {
        if (button.read()) {
            refused = false;
            pressHadBrake = false;
            pressChangedState = false;
        }
        boolean both = button.isHeld() && brake.get() > startBrake;
        pressHadBrake |= both && button.heldForNs() <= freshNs;
        return both && pressHadBrake;
    }

    private int next(boolean highVoltageRequested, boolean startRequested, boolean highVoltageOn) {
        if (blocked || stopped) {
            return OFF;
        }
        if (state == OFF) {
            if (highVoltageRequested && !highVoltageWatch.mayStart(highVoltageOn)) {
                refused = true;
                failure = highVoltageWatch.unasked;
                button.forget();
                return OFF;
            }
            return highVoltageRequested ? PRECHARGE : OFF;
        }
        if (button.wasSpike() && pressChangedState) {
            return fail(spike);
        }
        if (!power.isInverterReady()) {
            enteredNs = context.nowNs();
            return PRECHARGE;
        }
        long inStateNs = context.nowNs() - enteredNs;
        if (!highVoltageOn) {
            return hadHighVoltage ? fail(highVoltageLost) : inStateNs < prechargeNs ? PRECHARGE : fail(prechargeFailed);
        }
        if (!hadHighVoltage) {
            if (!highVoltageWatch.mayGoOn(inStateNs)) {
                failure = highVoltageWatch.refusal();
                return OFF;
            }
            hadHighVoltage = true;
            highVoltageNs = context.nowNs();
            if (secondPress || !startRequested) {
                pressAwaited.report();
            }
            if (secondPress) {
                button.forget();
                return PRECHARGE;
            }
        }
        if (state == PRECHARGE) {
            return startRequested
                    ? BUZZER
                    : context.nowNs() - highVoltageNs < readyNs ? PRECHARGE : fail(nobodyPressed);
        }
        return state == BUZZER && inStateNs < buzzerNs ? BUZZER : DRIVE;
    }

    private int fail(Event cause) {
        failure = cause;
        cause.report();
        return OFF;
    }

    private void enter(int next) {
        if (next == OFF) {
            reasons.left(state, blocked || context.isTripped() ? null : stopped ? reasons.stopPressed : failure);
        }
        state = next;
        enteredNs = context.nowNs();
        if (next == OFF) {
            button.forget();
            hadHighVoltage = false;
            pedalWasReleased = false;
        }
        entered[next].report();
    }

    private Wait awaited() {
        Wait press = button.isClosed() && !button.isHeld() ? Wait.BUTTON_RELEASED : Wait.START_BUTTON;
        return switch (state) {
            case OFF -> awaitedWhileOff(switches.highVoltage == null ? press : Wait.HIGH_VOLTAGE_BUTTON);
            case PRECHARGE -> !power.isInverterReady() ? Wait.INVERTER : hadHighVoltage ? press : Wait.HIGH_VOLTAGE;
            case BUZZER -> Wait.BUZZER;
            default ->
                Double.isNaN(torque) ? Wait.TORQUE_KNOWN : pedalWasReleased ? Wait.NOTHING : Wait.ACCELERATOR_RELEASED;
        };
    }

    private Wait awaitedWhileOff(Wait press) {
        if (context.isTripped() || blocked) {
            return context.isTripped() ? Wait.RESTART : Wait.FAULT;
        }
        return stopped
                ? Wait.STOP_RELEASED
                : highVoltage.get() == 1 && highVoltageWatch.mustBeOff() ? Wait.DISCHARGE : press;
    }

    private void publish() {
        enable.set(state == DRIVE);
        buzzer.set(state == BUZZER);
        reasons.waitFor(awaited());
        stateOut.set(state);
        torqueOut.set(pedalWasReleased ? torque : 0);
        highVoltageOut.set(state != OFF && power.isInverterReady() ? 1 : 0);
        power.set(state != OFF, hadHighVoltage);
        pressesOut.set(presses);
    }

    @Override
    public void safeState() {
        if (state != OFF) {
            enter(OFF);
        }
        publish();
    }

    @Override
    public int status() {
        return state;
    }

    @Override
    public List<DriverInput> driverInputs() {
        return switches.driverInputs();
    }

    @Override
    public int buttonLine() {
        return switches.startContact.line();
    }

    @Override
    public int enableLine() {
        return enable.line();
    }

    @Override
    public int shutdownLine() {
        return switches.shutdown == null ? -1 : switches.shutdown.line();
    }
}
