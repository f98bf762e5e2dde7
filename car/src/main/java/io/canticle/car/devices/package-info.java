/** The built-in simulated devices, and the physics that joins them. They share no code with the modules. */
@NullMarked
package io.canticle.car.devices;

import org.jspecify.annotations.NullMarked;
