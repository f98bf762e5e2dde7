/** {@code vcu nodes}. */
@NullMarked
package io.canticle.vcu.nodes;

import org.jspecify.annotations.NullMarked;
