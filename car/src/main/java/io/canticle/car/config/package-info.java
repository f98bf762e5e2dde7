/** A board's configuration, from TOML or from the options for a DBC. */
@NullMarked
package io.canticle.car.config;

import org.jspecify.annotations.NullMarked;
