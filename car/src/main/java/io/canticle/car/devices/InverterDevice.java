package io.canticle.car.devices;

import java.util.stream.Stream;

/** A simulated device that turns a motor. */
public abstract class InverterDevice extends Device {
    private static final double SHARE_LOST = 0.06;
    private static final double COPPER_WATTS = 1200;

    boolean hasFactorySettings;

    /** One for each motor. */
    final Wheel[] wheels;

    InverterDevice(DeviceWiring wiring, int buffers, int motors) {
        super(wiring, buffers);
        wheels = Stream.generate(() -> new Wheel(physics)).limit(motors).toArray(Wheel[]::new);
    }

    public final int motors() {
        return wheels.length;
    }

    /**
     * Lets the wheel of this motor take only this much of its full torque. A negative figure makes the track dry again.
     */
    public final void setGrip(int motor, int percent) {
        wheels[motor].grip = percent < 0 ? Wheel.DRY_GRIP : percent / 100.0;
    }

    /** Advances the wheels, and returns the share of full torque that reaches the road. */
    public final double turnWheels(double seconds, double carsTorque) {
        double torque = torque();
        for (int i = 0; i < wheels.length; i++) {
            torque -= wheels[i].step(seconds, torque(i), carsTorque) / wheels.length;
        }
        return torque;
    }

    /** One motor's torque, as a share of its full torque. */
    public double torque(int motor) {
        return torque();
    }

    /** All its motors' torque, as a share of full torque. */
    public abstract double torque();

    /** Restarts the inverter, which forgets its settings and commands. */
    public abstract void reset();

    @Override
    void onPower() {
        reset();
    }

    /** Whether it lacks the settings that the manual asks for. */
    public void setFactorySettings(boolean fromTheFactory) {
        hasFactorySettings = fromTheFactory;
    }

    /** What it draws from the battery. Negative while it brakes. */
    public abstract double watts();

    /**
     * Losses are a share of the power at the shaft, and the heat in the copper, which goes with the square of torque.
     */
    static double wattsAt(double shaftWatts, double torqueShare) {
        return shaftWatts + SHARE_LOST * Math.abs(shaftWatts) + COPPER_WATTS * torqueShare * torqueShare;
    }
}
