package io.canticle.car.controls;

import java.util.List;

/** A module with inputs that the simulated driver works, or that a healthy car holds at some level. */
public interface Cockpit {
    /** After set-up. */
    List<DriverInput> driverInputs();
}
