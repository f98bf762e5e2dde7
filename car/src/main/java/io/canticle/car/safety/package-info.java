/** The safety monitor, which judges a simulated car by its frames and pins. */
@NullMarked
package io.canticle.car.safety;

import org.jspecify.annotations.NullMarked;
