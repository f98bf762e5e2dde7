package io.canticle.car.devices;

import io.canticle.can.CanFrame;
import io.canticle.module.Settings;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The inverters of an AMK racing kit, each on a wheel of its own. They power up together, and so report together at
 * first. An error or a restart that is injected strikes only the last of them. They give torque only with the enable
 * line, and switch on for the first time only at a standstill.
 */
public final class AmkDevice extends InverterDevice {
    private static final int SETPOINTS_LAPSE_MS = 50;
    private static final int CHARGES_IN_MS = 30;
    private static final int SWITCHES_ON_IN_MS = 20;
    private static final int BOOTS_IN_MS = 200;

    private static final int FACTORY_LIMIT_RPM = 5000;

    /** The model's motor suits the model's battery: at 20,000 rpm it induces the voltage of a full one. */
    private static final double INDUCED_VOLTS_PER_RPM = 0.02;

    /** It brakes by this much for each volt that it induces above the battery's. */
    private static final double BRAKING_NM_PER_VOLT = 0.2;

    // It fails if it is asked for this much more power than it can give, for this long.
    private static final double TOLERATED_SHARE = 1.05;
    private static final int TOLERATED_MS = 50;
    private static final int CURRENT_CONTROL_LOST = 2334;

    // Error codes of the model's own.
    private static final int NO_SETPOINTS = 1;
    private static final int NO_HIGH_VOLTAGE = 2;
    private static final int WRONG_ORDER = 3;
    private static final int TOO_HOT = 4;

    private final Inverter[] inverters;
    private final AtomicBoolean enableLine;
    private final double maxNm;
    private final double maxWatts;
    private final double topRpm;
    private final long statusEveryMs;

    public AmkDevice(DeviceWiring wiring) {
        super(wiring, 2, wiring.settings().integers("nodes", 0, 255).length);
        Settings settings = wiring.settings();
        enableLine = wiring.enable();
        maxNm = settings.quantity("max_torque", null, "Nm", 1, 30);
        maxWatts = 1000 * settings.quantity("max_power", "28 kW", "kW", 1, 100);
        topRpm = settings.quantity("max_speed", "20000 rpm", "rpm", 100, 30_000);
        statusEveryMs =
                settings.duration("status_period", "5 ms", "1 ms", "25 ms").toMillis();
        int[] backwards = settings.integers("reversed", 0, 255);
        int[] nodes = settings.integers("nodes", 0, 255);
        inverters = new Inverter[nodes.length];
        Arrays.setAll(
                inverters,
                i -> new Inverter(
                        nodes[i], Arrays.stream(backwards).anyMatch(other -> other == nodes[i]) ? -1 : 1, wheels[i]));
    }

    @Override
    public void reset() {
        inverters[inverters.length - 1].restart();
    }

    @Override
    void onPower() {
        for (Inverter inverter : inverters) {
            inverter.restart();
        }
    }

    @Override
    void onFrame(CanFrame received) {
        for (Inverter inverter : inverters) {
            if (received.id() == 387 + inverter.node && !received.isExtended() && received.dataLength() == 8) {
                inverter.onSetpoints(received);
            }
        }
    }

    @Override
    void step() {
        for (int i = 0; i < inverters.length; i++) {
            inverters[i].step(failing && i == inverters.length - 1);
            if (inverters[i].sender.clock.isDue(statusEveryMs, 4)) {
                inverters[i].report();
            }
        }
    }

    @Override
    public double torque() {
        double sumNm = 0;
        for (Inverter inverter : inverters) {
            sumNm += inverter.forwardNm();
        }
        return sumNm / maxNm / inverters.length;
    }

    @Override
    public double watts() {
        double shaftWatts = 0;
        for (Inverter inverter : inverters) {
            shaftWatts += inverter.forwardNm() * inverter.wheel.motorRpm(topRpm) * Math.TAU / 60;
        }
        return wattsAt(shaftWatts, torque());
    }

    @Override
    public double torque(int motor) {
        return inverters[motor].forwardNm() / maxNm;
    }

    private final class Inverter {
        final int node;
        final Node sender = new Node(2);

        private final int sense;
        private final Wheel wheel;
        private boolean on;
        private boolean dcOn;
        private boolean enable;
        private boolean resetting;
        private int targetRpm;
        private int upperLimit;
        private int lowerLimit;
        private int error;
        private long bootedMs;
        private long heardMs;
        private int chargedForMs;
        private int onForMs;
        private int overloadedForMs;
        private boolean wasEverOn;

        Inverter(int node, int sense, Wheel wheel) {
            this.wheel = wheel;
            this.node = node;
            this.sense = sense;
        }

        void restart() {
            bootedMs = nowMs + BOOTS_IN_MS;
            heardMs = bootedMs;
            error = 0;
            wasEverOn = false;
            on = false;
            dcOn = false;
            enable = false;
        }

        void onSetpoints(CanFrame setpoints) {
            if (nowMs < bootedMs) {
                return;
            }
            heardMs = nowMs;
            int bits = setpoints.getByte(1);
            boolean reset = (bits & 8) != 0;
            on = (bits & 1) != 0;
            dcOn = (bits & 2) != 0;
            enable = (bits & 4) != 0;
            error = reset && !resetting && !on ? 0 : error;
            resetting = reset;
            targetRpm = signed(setpoints, 2);
            upperLimit = signed(setpoints, 4);
            lowerLimit = signed(setpoints, 6);
            if (on && !isOn() && (!isCharged() || upperLimit != 0 || lowerLimit != 0)) {
                fail(WRONG_ORDER);
            }
        }

        private static int signed(CanFrame frame, int at) {
            return (short) (frame.getByte(at) + 256 * frame.getByte(at + 1));
        }

        void step(boolean tooHot) {
            if (nowMs - heardMs > SETPOINTS_LAPSE_MS) {
                fail(NO_SETPOINTS);
            } else if (tooHot || (on && !physics.highVoltage)) {
                fail(tooHot ? TOO_HOT : NO_HIGH_VOLTAGE);
            }
            chargedForMs = dcOn && physics.highVoltage && error == 0 ? Math.min(chargedForMs + 1, CHARGES_IN_MS) : 0;
            boolean mayBeOn = on && enable && isCharged() && enableLine.get() && (wasEverOn || physics.rpm == 0);
            onForMs = mayBeOn ? Math.min(onForMs + 1, SWITCHES_ON_IN_MS) : 0;
            wasEverOn |= isOn();
            double shaftWatts = Math.abs(forwardNm() * wheel.motorRpm(topRpm)) * Math.TAU / 60;
            overloadedForMs = isOn() && shaftWatts > TOLERATED_SHARE * maxWatts ? overloadedForMs + 1 : 0;
            if (overloadedForMs > TOLERATED_MS) {
                fail(CURRENT_CONTROL_LOST);
            }
        }

        private void fail(int code) {
            error = error == 0 ? code : error;
        }

        private boolean isCharged() {
            return chargedForMs == CHARGES_IN_MS;
        }

        private boolean isOn() {
            return onForMs == SWITCHES_ON_IN_MS;
        }

        void report() {
            if (nowMs >= bootedMs) {
                int bits = (error == 0 ? 1 : 2)
                        + (isCharged() ? 8 : 0)
                        + (dcOn ? 16 : 0)
                        + (isOn() ? 32 : 0)
                        + (on ? 64 : 0);
                frame.standard(642 + node).data(8, words(256 * bits, sense * wheel.motorRpm(topRpm), 0, 0));
                sender.send();
                frame.standard(644 + node).data(8, words(600 + node, 350 + node, error, 450));
                sender.send();
            }
        }

        /** The speed controller is quick, so it is always at one of its limits. */
        double forwardNm() {
            double rpm = sense * wheel.motorRpm(topRpm);
            if (!isOn() || !on || !enable || error != 0) {
                return uncontrolledNm();
            }
            int target = hasFactorySettings ? Math.clamp(targetRpm, -FACTORY_LIMIT_RPM, FACTORY_LIMIT_RPM) : targetRpm;
            int thousandths = target > rpm ? Math.max(upperLimit, 0) : target < rpm ? Math.min(lowerLimit, 0) : 0;
            return sense * thousandths * 0.0098;
        }

        /** With control off, a motor that induces more than the battery's voltage charges it through the diodes. */
        private double uncontrolledNm() {
            double excessVolts = INDUCED_VOLTS_PER_RPM * wheel.motorRpm(topRpm) - physics.volts();
            return physics.highVoltage && excessVolts > 0 ? -Math.min(BRAKING_NM_PER_VOLT * excessVolts, maxNm) : 0;
        }
    }
}
