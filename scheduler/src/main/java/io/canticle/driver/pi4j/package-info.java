/**
 * SPI and GPIO through Pi4J, the portable choice. Unlike the rest of the library it allocates as it runs. It needs
 * {@code pi4j-core}, and for a real board the {@code linuxfs} and {@code gpiod} plugins.
 */
@NullMarked
package io.canticle.driver.pi4j;

import org.jspecify.annotations.NullMarked;
