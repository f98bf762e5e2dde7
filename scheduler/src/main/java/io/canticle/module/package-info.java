/** Vehicle modules and the host that runs them. To write one, start at {@code VehicleModule}. */
@NullMarked
package io.canticle.module;

import org.jspecify.annotations.NullMarked;
