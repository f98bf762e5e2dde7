/**
 * Checks a log of a car's traffic against what a configuration's modules expect.
 *
 * <table>
 * <caption>Subject</caption>
 * <tr><th>Subject <th>Fails <th>Only a note
 * <tr><td>Presence <td>A message is absent, or the log has none that is expected <td>An absent charger; a Cascadia's
 *     absent parameter reply; an id that a module handles without declaring it
 * <tr><td>Timing <td>A gap is too long for a timeout, or the log has no times <td>A message begins late; replies that
 *     were asked for seldom
 * <tr><td>Content <td>A module refuses more than 1 frame in 1,000, for its length, checksum, counter or a range
 *     <td>Rarer ones
 * <tr><td>Interlocks <td>One stands in every frame, such as a fault bit <td>One comes and goes
 * <tr><td>Values <td>Over 1 % of a critical module's readings lie outside -100 to 1,100 V, +-2,500 A, -45 to 250 C,
 *     +-200 % or +-30,000 rpm <td>Rarer ones, and other modules'
 * <tr><td>The battery <td>Over 20 A flow while high voltage mostly reads as off, or the charge or voltage never reaches
 *     2 % or 2 V <td>Over 1,000 A; high voltage is never on
 * <tr><td>Other frames <td>CAN FD on a classic bus <td>Ids that the board would send too, as the old VCU's; ids that no
 *     module expects; error frames
 * </table>
 *
 * <p>For a message from a DBC it tries the other byte order and sign, the checksums {@code j1850}, {@code orion},
 * {@code sum} and {@code xor} in each byte, and the counter in each half byte. It tries them on up to 512 frames from
 * all over the log.
 *
 * <p>Where the whole log pauses for over 10 s, or its time goes back by over 1 s, the car may have been off, so that is
 * no gap. Nor is the last second before such a break or the end. Beyond 32 interfaces, and 2,048 ids that the board
 * does not use, frames are only counted.
 */
@NullMarked
package io.canticle.vcu.check;

import org.jspecify.annotations.NullMarked;
