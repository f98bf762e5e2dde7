package io.canticle.car.controls;

/** A module that reads the driver's pedals. The simulator asks it what its sensors would read. */
public interface PedalBox {
    /** The two accelerator sensors are 0 and 1, and the brake's is 2. */
    int SENSORS = 3;

    /** The converter's channel, or -1 for a sensor that is a value. */
    int channel(int sensor);

    /** What an ideal sensor reads at this travel. */
    int counts(int sensor, double percent);
}
