/** Scenarios for JUnit. This is the only package of the module that later releases keep. */
@NullMarked
package io.canticle.vcu.test;

import org.jspecify.annotations.NullMarked;
