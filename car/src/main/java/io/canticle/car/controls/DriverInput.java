package io.canticle.car.controls;

import java.util.function.DoubleUnaryOperator;

/**
 * How something in the car reaches one input of a module, so that the simulator can follow the wiring.
 *
 * @param channel or -1
 * @param line or -1
 * @param value the name of a value, or empty
 * @param reading from the control's position to the input's counts, level or number
 */
public record DriverInput(Control control, int channel, int line, String value, DoubleUnaryOperator reading) {
    /** The pedals are in %, and the others 1 while pressed, closed or on. */
    public enum Control {
        ACCELERATOR1,
        ACCELERATOR2,
        BRAKE,
        BUTTON,
        /** Pressed along with each press of the start button that begins under the brake. */
        HIGH_VOLTAGE_BUTTON,
        STOP,
        /** The choice of one mode. While it is 0, nothing is wanted of its value. */
        MODE,
        SHUTDOWN_CIRCUIT,
        HIGH_VOLTAGE,
        /** Nothing works it, and it is always 0. */
        NONE,
        /** The channel or line is the source of the value, and follows what is wanted of that: NaN if nothing is. */
        WANTED_VALUE
    }
}
