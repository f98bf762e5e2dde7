/** The SLCAN (Lawicel) text protocol: a port for adapters on a serial line or TCP, and a server that acts as one. */
@NullMarked
package io.canticle.driver.slcan;

import org.jspecify.annotations.NullMarked;
