/** {@code vcu top}, and the mapped counters that a running VCU keeps for it. */
@NullMarked
package io.canticle.vcu.top;

import org.jspecify.annotations.NullMarked;
