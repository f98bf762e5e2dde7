/** The simulated car: its driver, its physics, and the devices that speak the real protocols on its buses. */
@NullMarked
package io.canticle.vcu.car;

import org.jspecify.annotations.NullMarked;
