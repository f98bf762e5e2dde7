/** {@code vcu decode}. */
@NullMarked
package io.canticle.vcu.decode;

import org.jspecify.annotations.NullMarked;
