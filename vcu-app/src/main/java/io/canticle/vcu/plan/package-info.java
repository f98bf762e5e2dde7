/** {@code vcu plan}, and the same check before a run. */
@NullMarked
package io.canticle.vcu.plan;

import org.jspecify.annotations.NullMarked;
