/** The modules of inverters. */
@NullMarked
package io.canticle.car.inverters;

import org.jspecify.annotations.NullMarked;
