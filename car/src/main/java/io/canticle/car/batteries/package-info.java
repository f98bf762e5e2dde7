/** The modules of BMSs and of the charger. */
@NullMarked
package io.canticle.car.batteries;

import org.jspecify.annotations.NullMarked;
