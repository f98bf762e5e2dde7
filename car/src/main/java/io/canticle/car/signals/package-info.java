/** Modules that carry values between frames, pins and other modules. */
@NullMarked
package io.canticle.car.signals;

import org.jspecify.annotations.NullMarked;
