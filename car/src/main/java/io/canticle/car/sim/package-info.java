/** The simulated world around the boards: buses, the car, its driver, and faults. */
@NullMarked
package io.canticle.car.sim;

import org.jspecify.annotations.NullMarked;
