/**
 * The SLCAN (Lawicel) text protocol: a port for adapters on a serial line or TCP, and a server that acts as one.
 *
 * <h2>Firmware</h2>
 *
 * <table>
 * <caption>Subject</caption>
 * <tr><th>Subject <th>Firmware that answers commands: Lawicel's, and {@code --serve} <th>Firmware that does not:
 *     CANable's
 * <tr><td>A frame counts as sent when <td>The adapter accepts it <td>It has been written
 * <tr><td>Errors and overruns <td>Asked for every 0.2 s <td>Unknown
 * </table>
 *
 * <p>All have 10, 20, 50, 100, 125, 250, 500 and 1000 kbit/s. They disagree on the other rates, so the port asks for
 * the version with {@code V}. If the adapter would open at a wrong rate, or might, the port refuses and says why.
 *
 * <table>
 * <caption>Firmware</caption>
 * <tr><th>Firmware <th>Its version <th>83.3 <th>750 <th>800
 * <tr><td>Lawicel <td>Is like {@code V1013} <td>No <td>No <td>Yes
 * <tr><td>CANable 1, CANtact <td>Names {@code canable} or {@code cantact} <td>No: it would keep its old rate <td>Yes
 *     <td>No
 * <tr><td>CANable 2 <td>Names {@code canable2} <td>Yes <td>No: it would run at 1.43 Mbit/s <td>No
 * <tr><td>Any other <td> <td>No <td>No <td>No
 * </table>
 *
 * <p>A listen-only port never sends a frame. But CANable 2 firmware resets its mode as it opens, so it may still
 * acknowledge.
 *
 * <h2>Lines</h2>
 *
 * <ul>
 *   <li>Lines may end in CR, CR LF or CR CR LF. The second CR is not taken as accepting a frame.
 *   <li>An extended frame that arrives may begin with {@code x}, as the CANdapter's do. Those that are sent begin with
 *       {@code T}.
 *   <li>CAN FD lines begin with {@code d} or {@code D}, or with the rate switch {@code b} or {@code B}. Firmware must
 *       be a CANable 2's, or confirm its data rate.
 * </ul>
 *
 * <h2>After a crash</h2>
 *
 * <p>At any CR, CANable firmware carries out what its line buffer holds: the last command again, or half a frame with
 * old bytes for the rest. So the port never sends an empty line, and its first line is 160 times {@code ~}. That wraps
 * the buffer and overwrites the command. Firmware that checks its lines refuses it.
 *
 * <p>Early CANable 1 and CANtact firmware does not wrap, and writes past its buffer of 30 bytes. An adapter whose USB
 * name shows it to be of that family gets only 30. The early firmware can still complete a half line, and behind a TCP
 * bridge, where the name is hidden, it gets all 160. Update it.
 *
 * <h2>An adapter that is absent</h2>
 *
 * <p>A port that has lost its adapter looks for it every 0.25 s. So does a bus that is not critical, if at start-up its
 * device is missing or its TCP connection cannot be made. Meanwhile its frames expire, and are counted. An adapter that
 * is there but cannot be used, for its permissions or its bit rate, is an error at start-up.
 *
 * <table>
 * <caption>Waiting for</caption>
 * <tr><th>Waiting for <th>Garbage
 * <tr><td>A serial device, or a numeric TCP address <td>None on 64-bit Linux
 * <tr><td>A host name <td>That of one look-up and attempt every 30 s
 * <tr><td>An adapter that is there but cannot be used <td>That of one attempt, with pauses that grow to 2 s
 * </table>
 *
 * <p>A collection stops the loop too, so prefer a numeric address. A TCP server that returns first sees one empty
 * connection.
 */
@NullMarked
package io.canticle.driver.slcan;

import org.jspecify.annotations.NullMarked;
