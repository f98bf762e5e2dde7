package io.canticle.car.sim;

import io.canticle.car.devices.ChargerDevice;
import io.canticle.car.devices.Device;
import io.canticle.car.devices.InverterDevice;
import io.canticle.car.devices.Physics;
import io.canticle.sim.SimulatedBus;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.LongHashSet;

/**
 * One car: a device for each module that has one to talk to, and the physics that joins them. Stepping allocates
 * nothing.
 */
public final class Car {
    // The buttons that can be held by hand, as bits.
    static final int START = 1;
    static final int HIGH_VOLTAGE = 2;
    static final int STOP = 4;
    static final int SHUTDOWN = 8;

    final Physics physics = new Physics();
    private final DriverScript script;
    private final List<Device> devices = new ArrayList<>();
    private final double[] byHand = new double[DriverScript.DRIVER_COLUMNS];
    private long byHandUntilNs = Long.MIN_VALUE;
    private int buttonsByHand;
    private double torqueShare;
    private double chargingAmps;
    private double batteryWatts;

    public Car(DriverScript script) {
        this.script = script;
    }

    void add(Device device) {
        devices.add(device);
    }

    /** Takes the pedals and the buttons from the script. From {@code untilNs} on, they are all released. */
    void takeOver(double accelerator, double brake, int buttons, long untilNs) {
        byHand[DriverScript.ACCELERATOR1] = accelerator;
        byHand[DriverScript.ACCELERATOR2] = accelerator;
        byHand[DriverScript.BRAKE] = brake;
        byHand[DriverScript.BUTTON] = buttons & START;
        buttonsByHand = buttons;
        byHandUntilNs = untilNs;
    }

    boolean isTakenOver() {
        return byHandUntilNs != Long.MIN_VALUE;
    }

    boolean isHeldByHand(int button, long timeNs) {
        return timeNs < byHandUntilNs && (buttonsByHand & button) != 0;
    }

    /** What the driver does to a pedal or the button, at this time since the run began. */
    double driver(int column, long timeNs) {
        if (!isTakenOver()) {
            return script.at(column, timeNs);
        }
        return timeNs < byHandUntilNs ? byHand[column] : 0;
    }

    public DriverScript script() {
        return script;
    }

    /** The motors' torque in the last step, as a share of full torque. */
    public double torque() {
        return torqueShare;
    }

    /** As a share of the top speed. Forward is positive. */
    public double speed() {
        return physics.speed();
    }

    /** Whether the main relay is closed. */
    public boolean hasHighVoltage() {
        return physics.hasHighVoltage();
    }

    /** The inverter's voltage as a share of the battery's. */
    public double precharged() {
        return physics.precharged();
    }

    /** The further of the driver's two columns, in %. */
    public double accelerator(long timeNs) {
        return Math.max(driver(DriverScript.ACCELERATOR1, timeNs), driver(DriverScript.ACCELERATOR2, timeNs));
    }

    public boolean isShutdownCircuitOpen() {
        return physics.isShutdownCircuitOpen();
    }

    /** What the inverters drew in the last step. */
    public double watts() {
        return batteryWatts;
    }

    /** From the battery, in the last step. */
    public double amps() {
        return physics.amps();
    }

    /** What the chargers gave in the last step. */
    public double chargingAmps() {
        return chargingAmps;
    }

    /** For a run that outlasts one charge. */
    public void swapBattery() {
        physics.swapBattery();
    }

    /** Advances by one millisecond, to {@code nowMs}. */
    public void step(long nowMs) {
        physics.setShutdownButton(isHeldByHand(SHUTDOWN, nowMs * 1_000_000));
        double torque = 0;
        double amps = 0;
        batteryWatts = 0;
        int motors = 0;
        for (int i = 0; i < devices.size(); i++) {
            Device device = devices.get(i);
            device.stepTo(nowMs);
            if (device instanceof InverterDevice inverter) {
                torque += inverter.torque();
                batteryWatts += inverter.watts();
                motors++;
            } else if (device instanceof ChargerDevice charger) {
                amps += charger.amps();
            }
        }
        double brake = Math.max(Math.min(driver(DriverScript.BRAKE, nowMs * 1_000_000) / 100, 1), 0);
        torqueShare = torque / Math.max(motors, 1);
        chargingAmps = amps;
        double onTheRoad = 0;
        for (int i = 0; i < devices.size(); i++) {
            onTheRoad +=
                    devices.get(i) instanceof InverterDevice inverter ? inverter.turnWheels(0.001, torqueShare) : 0;
        }
        physics.step(0.001, onTheRoad / Math.max(motors, 1), brake, batteryWatts, amps);
    }

    void leaveOut(SimulatedBus bus, LongHashSet ranks) {
        devices.forEach(device -> device.leaveOut(bus, ranks));
    }
}
