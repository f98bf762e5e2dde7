/** Single digital lines. */
@NullMarked
package io.canticle.driver.gpio;

import org.jspecify.annotations.NullMarked;
