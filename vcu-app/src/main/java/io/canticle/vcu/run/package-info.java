/** Wires a rig together, warms it up, and runs it in real or virtual time. */
@NullMarked
package io.canticle.vcu.run;

import org.jspecify.annotations.NullMarked;
