/** From a port's name, such as {@code socketcan:can0}, to the open port. */
@NullMarked
package io.canticle.car.ports;

import org.jspecify.annotations.NullMarked;
