/** Checks a log of a car's traffic against what a configuration's modules expect. */
@NullMarked
package io.canticle.vcu.check;

import org.jspecify.annotations.NullMarked;
