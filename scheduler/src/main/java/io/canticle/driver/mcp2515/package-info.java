/**
 * The MCP2515 CAN controller, over any SPI device. Start at {@code Mcp2515Port}.
 *
 * <table>
 * <caption>To</caption>
 * <tr><th>To <th>Call
 * <tr><td>Receive only some ids <td>{@code accept(IdFilter.none().standard(0x181).extended(0x186040F3))}
 * <tr><td>Set or read both masks and all six filters <td>{@code setAcceptance(...)}, {@code acceptance()}
 * <tr><td>Change between normal, one-shot, loopback and listen-only <td>{@code setMode(...)}, which cancels pending
 *     frames
 * <tr><td>Sleep and wake <td>{@code sleep(wakeOnBusTraffic)}, {@code wake()}
 * <tr><td>Use one given transmit buffer <td>{@code trySend(buffer, frame)}
 * <tr><td>Use the RXnBF and TXnRTS pins <td>{@code pins()}, and the builder's {@code trigger(pin, frame)}
 * <tr><td>Use the INT pin <td>The builder's {@code interruptLine(GpioChip.open(device).interruptLine(23))}
 * <tr><td>See errors <td>{@code state()}, {@code transmitErrors()}, {@code receiveErrors()}, {@code lastFault()}
 * </table>
 *
 * <p>Changes take effect over the next polls, and {@code isSettled()} says when. While its filters change, the chip is
 * deaf for about 1 ms.
 *
 * <ul>
 *   <li><b>Filters.</b> {@code accept} uses filters 0 and 1 only, and finishes the job in software. Frames that pass
 *       only the other four have a single receive buffer, so they overflow twice as soon and can change order.
 *   <li><b>Polling.</b> The chip holds two frames. Unless you set {@code pollInterval}, it is polled every 70 bit
 *       times, which keeps up with 8-byte frames as long as the tasks are short and SPI has time to spare; {@code vcu
 *       plan} says whether it is sure to. Shorter frames, 1 Mbit/s, much sending beside several full buses, or a stall
 *       can overflow it, and that is counted. If the thread stalls for a whole frame in the middle of an SPI transfer,
 *       two frames can change places unnoticed.
 *   <li><b>INT.</b> With the line, the loop sleeps until it falls, a frame of ours should have left, or the 10 ms
 *       health check is due. It is also read as a level, so a missed edge loses nothing. While frames come within 280
 *       bit times of each other, the chip is polled as above, which costs less SPI. A line that is high while a frame
 *       waits is reported, and the chip is polled from then on. Any other {@code GpioInput} spares SPI, but not the
 *       loop's wake-ups.
 *   <li><b>Overflows.</b> Only buffer 1's flag counts. Silicon also flags buffer 0 when a frame merely rolls over.
 *   <li><b>Listen-only.</b> The chip then ignores its filters, and also stores frames that ended in an error. Each
 *       frame that appears together with an error is counted as {@code malformed}, though it may have been a good one.
 *   <li><b>Lifetimes</b> also apply in the chip: a frame is taken back at the first poll after it expires or is
 *       replaced. If the process is killed, the chip goes on retrying the frames that it holds, three at most.
 *   <li><b>Faults.</b> Every transfer ends by reading a register that is never 00 or FF once set. So an absent, stuck
 *       or reset chip is noticed at the next transfer, before its noise can pass for a frame. With the INT line and a
 *       quiet bus, that can take 10 ms; at a tick, the last transfer is some 5 ms old at most. Setting the chip up
 *       again takes some 7 ms, in steps as short as any other.
 *   <li><b>Bus-off.</b> Frames are taken back until the chip rejoins. If it has not after 41,000 bit times, it is
 *       reset. An episode that falls wholly inside a stall is not counted.
 * </ul>
 */
@NullMarked
package io.canticle.driver.mcp2515;

import org.jspecify.annotations.NullMarked;
