/** SPI transfers, and the ways to make them on a board. */
@NullMarked
package io.canticle.driver.spi;

import org.jspecify.annotations.NullMarked;
