package io.canticle.car.devices;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A 300 kg car with one gear and a 6 kWh battery, simply enough to make speed and charge answer to torque. */
public final class Physics {
    static final double TOP_RPM = 6000;

    private static final double FIRST_CHARGE = 0.8;

    private static final double RPM_PER_SECOND_AT_FULL_TORQUE = 2200;
    private static final double RPM_PER_SECOND_AT_FULL_BRAKE = 3500;
    private static final double ROLLING_RPM_PER_SECOND = 30;
    private static final double DRAG_PER_RPM_SECOND = 1.5e-5;
    private static final double OHMS = 0.1;
    private static final double PRECHARGE_SECONDS = 0.22;
    private static final double DISCHARGE_SECONDS = 0.3;
    /** The rule books allow the relays 250 ms. */
    private static final double RELAYS_LAG_SECONDS = 0.1;

    private static final double AMP_SECONDS = 16 * 3600;

    /** Forward is positive. */
    double rpm;

    double charge = FIRST_CHARGE;
    boolean highVoltage;

    /** From the battery. */
    double amps;

    /** At the inverter, where it lingers after the relay has opened. */
    double busVolts;

    /** Whether the battery's own relays are closed. The board's may lie between it and the inverter. */
    boolean batteryOn;

    private @Nullable AtomicBoolean prechargeRelay;
    private @Nullable AtomicBoolean mainRelay;
    private boolean circuitOpen;
    private boolean shutdownButtonDown;
    private double openForSeconds;

    /** For a board that runs precharge itself, on these lines. */
    public void addRelays(AtomicBoolean precharge, AtomicBoolean main) {
        prechargeRelay = precharge;
        mainRelay = main;
    }

    void switchBattery(boolean closed, boolean welded) {
        batteryOn = closed || welded;
        highVoltage = welded || (closed && (mainRelay == null || mainRelay.get()));
    }

    public void setShutdownCircuitOpen(boolean open) {
        circuitOpen = open;
    }

    /** The cockpit's, which is in the circuit. */
    public void setShutdownButton(boolean down) {
        shutdownButtonDown = down;
    }

    public boolean isShutdownCircuitOpen() {
        return circuitOpen || shutdownButtonDown;
    }

    /** Whether the shutdown circuit has been open for long enough to drop the relays. */
    boolean isShutDown() {
        return openForSeconds >= RELAYS_LAG_SECONDS;
    }

    public boolean hasHighVoltage() {
        return highVoltage;
    }

    public double precharged() {
        return busVolts / terminalVolts();
    }

    public double speed() {
        return rpm / TOP_RPM;
    }

    public double amps() {
        return amps;
    }

    public void swapBattery() {
        charge = FIRST_CHARGE;
    }

    double volts() {
        return 300 + 100 * charge;
    }

    double terminalVolts() {
        return volts() - OHMS * amps;
    }

    /** Advances the car. {@code torque} is a share of full torque, and {@code brake} a share of the brake's travel. */
    public void step(double seconds, double torque, double brake, double watts, double chargingAmps) {
        openForSeconds = isShutdownCircuitOpen() ? openForSeconds + seconds : 0;
        rpm += seconds * torque * RPM_PER_SECOND_AT_FULL_TORQUE;
        double loss = seconds
                * (ROLLING_RPM_PER_SECOND + DRAG_PER_RPM_SECOND * rpm * rpm + brake * RPM_PER_SECOND_AT_FULL_BRAKE);
        rpm = Math.abs(rpm) <= loss ? 0 : rpm - Math.signum(rpm) * loss;
        amps = watts / Math.max(terminalVolts(), volts() / 2) - chargingAmps;
        boolean precharging = batteryOn && prechargeRelay != null && prechargeRelay.get();
        busVolts = highVoltage
                ? terminalVolts()
                : precharging
                        ? busVolts + (volts() - busVolts) * seconds / PRECHARGE_SECONDS
                        : busVolts * (1 - seconds / DISCHARGE_SECONDS);
        charge = Math.max(Math.min(charge - seconds * amps / AMP_SECONDS, 1), 0);
    }
}
