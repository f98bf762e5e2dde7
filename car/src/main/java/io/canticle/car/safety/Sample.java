package io.canticle.car.safety;

import io.canticle.car.devices.InverterFrames;

/** The car in one millisecond, as instruments would show it. "The board" is the one with the drive. */
final class Sample {
    static final long NEVER = InverterFrames.NEVER;

    long nowMs;

    // What the sensors' wires say, in % of travel. NaN is out of range, or shorted.
    double accelerator1;
    double accelerator2;
    double brake;

    boolean buttonClosed;
    boolean highVoltageButtonClosed;
    boolean stopClosed;

    /** What the foot does, whatever has reached the board. */
    double foot;

    boolean shutdownOpen;

    boolean powered;
    boolean started;
    boolean tripped;
    boolean ticked;
    boolean pedalBoardRuns;
    boolean pedalBoardTicked;

    /** Whether the port of a bus that driving needs says that it is bus-off or lost. */
    boolean busOut;

    boolean enable;
    boolean buzzer;
    boolean brakeLight;

    // What the driving and the braking motors are commanded, each in % of all motors' full torque.
    double driving;
    double braking;

    boolean rollsForwards;
    double watts;
    double amps;

    boolean relayClosed;

    /** On a car that asks for its relay by a line. */
    boolean relayRequestLine;

    // On a car whose drive switches them.
    boolean mainRelayLine;
    boolean inverterPowered;

    /** The inverter's voltage as a share of the battery's. */
    double precharged;

    boolean isWired() {
        return !Double.isNaN(accelerator1 + accelerator2 + brake);
    }
}
