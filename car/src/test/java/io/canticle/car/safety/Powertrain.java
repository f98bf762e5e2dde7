package io.canticle.car.safety;

import io.canticle.can.CanFrame;

/** What the frames of one car's inverter and BMS mean to the monitor. */
interface Powertrain {
    enum Order {
        NONE,
        ON,
        OFF
    }

    /** A frame that has reached the board. */
    void hear(CanFrame frame, Heard heard, long nowMs);

    /** Whether it is the frame that must leave on every tick. */
    boolean isTorqueFrame(CanFrame frame);

    boolean asksForTorque(CanFrame frame);

    /** Whether it enables the inverter, or disables it. */
    Order toInverter(CanFrame frame);

    /** ON asks for the relay to close. OFF is a request to open that also shuts the BMS down. */
    Order toRelay(CanFrame frame);

    /** How much longer than 2 ms after a tick its last torque frame may take. */
    default int extraMs() {
        return 0;
    }
}
