/**
 * Virtual time, a CAN bus, and an MCP2515 that answers SPI bytes. It runs on the thread that uses it, in real or
 * virtual time, and allocates nothing after set-up.
 *
 * <p>It shares no packing or bit-timing code with the drivers, or it could not catch their mistakes.
 */
@NullMarked
package io.canticle.sim;

import org.jspecify.annotations.NullMarked;
