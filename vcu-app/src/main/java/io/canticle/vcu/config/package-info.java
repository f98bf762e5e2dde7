/** A board's configuration, from TOML or from the options for a DBC. */
@NullMarked
package io.canticle.vcu.config;

import org.jspecify.annotations.NullMarked;
