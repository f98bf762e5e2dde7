/** One board's life, on hardware that is real, simulated or replayed. */
@NullMarked
package io.canticle.car.board;

import org.jspecify.annotations.NullMarked;
