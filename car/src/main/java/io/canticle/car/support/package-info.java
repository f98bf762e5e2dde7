/** Figures and names as people read them. */
@NullMarked
package io.canticle.car.support;

import org.jspecify.annotations.NullMarked;
