package io.canticle.car.safety;

/** The car in one millisecond, as instruments would show it. "The board" is the one with the inverter. */
public final class Sample {
    public long nowMs;

    /** Where the driver's foot really is, in percent. */
    public double pedal;

    /** Counts on the wires of the two accelerator sensors and the brake's. */
    public final int[] counts = new int[3];

    /** How many faults act on the accelerator's wires. Two can make any pedal position. */
    public int acceleratorFaults;

    public boolean buttonClosed;

    public boolean powered;
    public boolean started;
    public boolean tripped;
    public boolean ticked;
    public boolean pedalBoardRuns;
    public boolean pedalBoardTicked;

    /** Whether the port of a bus that driving needs says that it is bus-off or lost. */
    public boolean busOut;

    public boolean motorBusWorks;
    public boolean bmsBusWorks;

    public boolean enable;
    public boolean buzzer;

    /** What the motor gives, in percent. */
    public double torque;

    /** From its restart until it is next heard to have a CAN timeout. */
    public boolean inverterRestarted;

    public boolean relayClosed;

    /** On a car that asks for its relay by a line. */
    public boolean relayRequestLine;

    /** The example car's calibration. NaN is out of range. */
    double travel(int sensor) {
        double percent = 100.0 * (counts[sensor] - counts(sensor, 0)) / (counts(sensor, 100) - counts(sensor, 0));
        return percent < -10 || percent > 110 ? Double.NaN : Math.max(0, Math.min(100, percent));
    }

    public static int counts(int sensor, double percent) {
        return (int)
                Math.round(sensor == 0 ? 100 + 3.5 * percent : sensor == 1 ? 900 - 3.5 * percent : 120 + 7 * percent);
    }
}
