/**
 * Virtual time, a CAN bus, and an MCP2515 that answers SPI bytes. It runs on the thread that uses it, in real or
 * virtual time, and allocates nothing after set-up.
 *
 * <p>It shares no packing or bit-timing code with the drivers, or it could not catch their mistakes.
 *
 * <p>The simulator stands below the driver: {@code SimulatedMcp2515} answers SPI bytes as the chip does, and
 * {@code SimulatedSpi} charges 15 us a call, 0.9 us a byte and 10 us between instructions. {@code SimulatedBus} has
 * arbitration, acknowledgement, error counters, and frame lengths that are exact to the stuff bit. Error frames have a
 * typical length, not an exact one. Where silicon is known to be awkward, so is the model: it flags a rollover as an
 * overflow, stores damaged frames in listen-only mode, and on a dead bus wakes only when asked for that mode.
 *
 * <table>
 * <caption>To inject</caption>
 * <tr><th>To inject <th>Call
 * <tr><td>An absent or stuck chip, or a failing system call <td>{@code spi.setFault(...)}
 * <tr><td>Slower SPI, or a transfer that is preempted <td>{@code spi.setCosts(...)}, {@code spi.setHoldNs(...)}
 * <tr><td>A silent reset, or slow mode changes <td>{@code chip.brownOut()}, {@code chip.setModeDelayNs(...)}
 * <tr><td>Error frames, up to bus-off <td>{@code bus.destroyNext(32)}
 * <tr><td>A blocked bus, or nobody to acknowledge <td>{@code bus.setJammed(true)}, {@code node.setConnected(false)}
 * <tr><td>Behaviour that the datasheet leaves open <td>{@code chip.enable(ChipQuirk...)}
 * </table>
 */
@NullMarked
package io.canticle.sim;

import org.jspecify.annotations.NullMarked;
