package io.canticle.vcu.modules;

import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import java.util.Arrays;
import java.util.List;

/** The drive state: off, precharge, buzzer, drive. Only in the last is the inverter enabled and torque passed on. */
@SuppressWarnings("NullAway.Init")
final class Drive implements VehicleModule {
    static final int OFF = 0;
    static final int PRECHARGE = 1;
    static final int BUZZER = 2;
    static final int DRIVE = 3;

    /** A contact that bounces has not been released. */
    private static final long RELEASE_NS = 50_000_000;

    private ModuleContext context;
    private GpioInput button;
    private boolean pressedIsHigh;
    private GpioOutput brakeLight;
    private GpioOutput buzzer;
    private GpioOutput enable;
    private Value brake;
    private Value braking;
    private Value accelerator;
    private Value request;
    private Value highVoltage;
    private double startBrake;
    private double released;
    private long buzzerNs;
    private long prechargeNs;

    private Value stateOut;
    private Value torqueOut;
    private Value highVoltageOut;
    private Event[] entered;
    private Event prechargeFailed;
    private Event highVoltageLost;

    private int state = OFF;
    private long enteredNs;
    private long releasedForNs;
    private boolean armed;
    private boolean hadHighVoltage;
    private boolean pedalWasReleased;

    @Override
    public void init(ModuleContext setUp) {
        context = setUp;
        Kind.DRIVE.describe(context);
        context.critical();
        Settings settings = context.settings();
        pressedIsHigh = settings.choice("button_pressed", "high", List.of("high", "low"))
                .equals("high");
        button = context.input("button_gpio", !pressedIsHigh);
        brakeLight = context.output("brake_light_gpio");
        buzzer = context.guardedOutput("buzzer_gpio");
        enable = context.guardedOutput("enable_gpio");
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

        String[] names = {"off", "precharge", "buzzer", "drive"};
        stateOut = context.publish("state", "", context.tick()).labelled(names);
        torqueOut = context.publish("torque", "%", context.tick());
        highVoltageOut = context.publish("wants_high_voltage", "", context.tick());
        entered = Arrays.stream(names).map(context::event).toArray(Event[]::new);
        prechargeFailed = context.fault("the BMS did not report high voltage in time");
        highVoltageLost = context.fault("high voltage was lost");
        context.bus().every(context.tick(), "state", this::step);
    }

    private void step() {
        boolean pressed = button.isHigh() == pressedIsHigh;
        releasedForNs = pressed ? 0 : releasedForNs + context.tick().toNanos();
        armed |= releasedForNs >= RELEASE_NS;
        int next = next(pressed && armed && brake.get() > startBrake, highVoltage.get() == 1);
        if (next != state) {
            enter(next);
        }
        // While blocked, a press does not count, or the end of a fault would start the car under a held button.
        armed &= !(pressed && context.isBlocked());
        pedalWasReleased = state == DRIVE && (pedalWasReleased || accelerator.get() < released);
        brakeLight.set(braking.get() != 0);
        publish();
    }

    private int next(boolean startRequested, boolean highVoltageOn) {
        long inStateNs = context.nowNs() - enteredNs;
        if (context.isBlocked()) {
            return OFF;
        }
        if (state == OFF) {
            return startRequested ? PRECHARGE : OFF;
        }
        if (!highVoltageOn) {
            if (!hadHighVoltage && inStateNs < prechargeNs) {
                return PRECHARGE;
            }
            (hadHighVoltage ? highVoltageLost : prechargeFailed).report();
            return OFF;
        }
        hadHighVoltage = true;
        if (state == PRECHARGE) {
            return startRequested ? BUZZER : PRECHARGE;
        }
        return state == BUZZER && inStateNs < buzzerNs ? BUZZER : DRIVE;
    }

    private void enter(int next) {
        state = next;
        enteredNs = context.nowNs();
        if (next == OFF) {
            armed = false;
            hadHighVoltage = false;
            pedalWasReleased = false;
        }
        entered[next].report();
    }

    private void publish() {
        enable.set(state == DRIVE);
        buzzer.set(state == BUZZER);
        stateOut.set(state);
        torqueOut.set(pedalWasReleased ? request.get() : 0);
        highVoltageOut.set(state == OFF ? 0 : 1);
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
}
