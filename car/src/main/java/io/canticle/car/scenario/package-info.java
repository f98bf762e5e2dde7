/** Reads scenarios, and runs them in virtual time. */
@NullMarked
package io.canticle.car.scenario;

import org.jspecify.annotations.NullMarked;
