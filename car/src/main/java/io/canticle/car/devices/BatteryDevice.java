package io.canticle.car.devices;

/** A simulated device that switches high voltage. */
public abstract class BatteryDevice extends Device {
    boolean welded;

    BatteryDevice(DeviceWiring wiring, int buffers) {
        super(wiring, buffers);
    }

    /** A welded relay stays closed, whatever it is asked. */
    public final void setWelded(boolean isWelded) {
        welded = isWelded;
    }
}
