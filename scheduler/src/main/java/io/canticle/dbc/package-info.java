/** Reads DBC files. Start at {@code Dbc.read}. */
@NullMarked
package io.canticle.dbc;

import org.jspecify.annotations.NullMarked;
