/** The driver's controls: the pedals, the drive's states, and the limits on torque. */
@NullMarked
package io.canticle.car.controls;

import org.jspecify.annotations.NullMarked;
