/** Finds the garbage, the waits and the excess time of modules' code, at the desk and on the car. */
@Internal
@NullMarked
package io.canticle.inspect;

import io.canticle.Internal;
import org.jspecify.annotations.NullMarked;
