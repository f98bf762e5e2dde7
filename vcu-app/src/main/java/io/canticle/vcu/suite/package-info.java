/** {@code vcu test}. */
@NullMarked
package io.canticle.vcu.suite;

import org.jspecify.annotations.NullMarked;
