package io.canticle.car.controls;

/**
 * A module with a start button and an enable output. The simulator wires its driver and its inverter to them. Each line
 * is -1 if it has none.
 */
public interface DriveLines {
    int buttonLine();

    int enableLine();

    int shutdownLine();
}
