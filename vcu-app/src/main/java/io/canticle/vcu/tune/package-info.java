/** {@code vcu tune}. */
@NullMarked
package io.canticle.vcu.tune;

import org.jspecify.annotations.NullMarked;
