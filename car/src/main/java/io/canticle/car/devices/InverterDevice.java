package io.canticle.car.devices;

/** A simulated device that turns a motor. */
public abstract class InverterDevice extends Device {
    private static final double SHARE_LOST = 0.06;
    private static final double COPPER_WATTS = 1200;

    boolean hasFactorySettings;

    InverterDevice(DeviceWiring wiring, int buffers) {
        super(wiring, buffers);
    }

    /** The motor's torque, as a share of full torque. */
    public abstract double torque();

    /** Restarts the inverter, which forgets its settings and commands. */
    public abstract void reset();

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
