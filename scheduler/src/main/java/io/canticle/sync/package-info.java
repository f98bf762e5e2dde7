/**
 * One time base across boards, over the CAN bus that they share, with AUTOSAR's CanTSyn frames. Start at {@code
 * TimeSync}.
 *
 * <h2>Start-up</h2>
 *
 * <p>A master's time starts at {@code anchor()}, or by itself once it has heard no other master for half a second. One
 * that waits for other boards first sends eight measurements, so that no follower is still locked to its time from
 * before a restart.
 *
 * <h2>How it corrects</h2>
 *
 * <p>A follower fits a line to its last 128 measurements, which gives offset and drift. Medians find a first line that
 * wild points cannot move. Least squares then refine it, with more weight on sharper timestamps. A measurement is an
 * outlier if it misses the line by more than its own uncertainty plus eight times the scatter, or plus 200 us if that
 * is more.
 *
 * <p>The follower's clock matches the drift, up to 1000 ppm. It removes the offset over 100 ms, or over longer if its
 * rate would otherwise change by more than 1 %. It never jumps or runs backwards, so no tick is doubled or lost.
 *
 * <table>
 * <caption>Event</caption>
 * <tr><th>Event <th>What happens
 * <tr><td>The master is lost <td>After 500 ms or five periods, whichever is longer, followers go into holdover and
 *     report a fault. Their modules run on.
 * <tr><td>A follower restarts <td>It locks again, and joins at the master's tick number
 * <tr><td>The master restarts with another time <td>Five outliers in a row end the lock, and begin a new line.
 *     Followers slew to the nearest tick, and take the master's tick numbers; their modules' time does not jump. A
 *     {@code TimeSync} without {@code renumberTicks()} keeps its numbers, and slews for up to 50 s until they agree
 *     within each second.
 * <tr><td>Two masters <td>A master that hears another gives way and follows it, unless it has been sending and its own
 *     time is ahead of the other's. Both report a fault. If it was still waiting for boards, its modules start only
 *     once it has locked.
 * <tr><td>The other master goes silent <td>The master that gave way takes over, after 500 ms or five periods, whichever
 *     is longer, plus one period for each unit of its address
 * </table>
 *
 * <h2>Telling masters apart</h2>
 *
 * <p>A master of ours puts its address in the SYNC's user byte, so give each possible master an address of its own.
 * Another maker's master may put changing data there. A follower tells the two cases apart by the counter, with no
 * setting.
 *
 * <table>
 * <caption>A SYNC with a new user byte</caption>
 * <tr><th>A SYNC with a new user byte <th>The follower
 * <tr><td>Its counter is in sequence, and the sequence goes on past the time when the old byte was due again <td>Takes
 *     it for the same master. It holds the measurement back until then, which is one period.
 * <tr><td>Its counter is out of sequence, or the old sequence returns <td>Reports two masters, and does not use the
 *     measurement. While it hears both, it takes only its present master's byte.
 * </table>
 *
 * <p>A follower stays with its present master until that byte goes silent. If it then moves to the other, it begins a
 * new line, and forgets the measurements of the first.
 *
 * <ul>
 *   <li>Two masters with the same user byte are not told apart.
 *   <li>A master that restarts with another byte and counter, before it counts as lost, is reported as two.
 *   <li>Lost frames can hide a second master for a moment: if it begins in sequence just as the first one's SYNCs are
 *       lost, or if its own SYNC is lost and had the first one's counter. Only the test for outliers then keeps its
 *       time out.
 * </ul>
 *
 * <h2>Timestamps</h2>
 *
 * <table>
 * <caption>Port</caption>
 * <tr><th>Port <th>A frame's time is
 * <tr><td>MCP2515 <td>The middle of the two polls between which it ended. The chip has no timestamps, so it is polled
 *     back to back for up to 3 ms around each SYNC.
 * <tr><td>SocketCAN <td>The kernel's, on reception and on the echo of a sent frame. candleLight echoes a frame before
 *     it leaves.
 * <tr><td>SLCAN <td>When the port's thread read the line, or learnt that the frame was sent. The delay of USB or TCP is
 *     part of the error.
 * </table>
 *
 * <p>The master sends its SYNC midway between two ticks, where polling is not interrupted. With slots, its other chips
 * also wait for the last 150 us of that frame. If its own timestamp is much less precise than usual, it skips the
 * follow-up, but never more than one in three.
 *
 * <h2>Frames</h2>
 *
 * <p>These follow AUTOSAR's CanTSyn. Both have 8 bytes and one id, 0x0F0 by default.
 *
 * <table>
 * <caption>Byte</caption>
 * <tr><th>Byte <th>SYNC <th>Follow-up
 * <tr><td>0 <td>0x10, or 0x20 with a CRC <td>0x18, or 0x28 with a CRC
 * <tr><td>1 <td>The CRC, or 0 <td>The same
 * <tr><td>2 <td>The domain in the high four bits, and a counter in the low four <td>Those of its SYNC
 * <tr><td>3 <td>The master's address, or 0 <td>Whole seconds to add, in the low two bits
 * <tr><td>4 to 7 <td>Seconds, big-endian <td>Nanoseconds, big-endian
 * </table>
 *
 * <p>The seconds and nanoseconds of both frames add up to the master's time at the end of the SYNC. The CRC is CRC-8H2F
 * over bytes 2 to 7 and then the data id that the counter picks.
 *
 * <p>A follower ignores other domains. It rejects a wrong length, type or CRC, a counter that repeats or jumps by more
 * than 4, and a follow-up that has another counter.
 *
 * <p>A follow-up may come at any time before the next SYNC, and its delay costs no accuracy. If SYNCs are lost, it may
 * be two periods late, or 50 ms if that is longer. Until the period is known, the limit is 500 ms.
 */
@NullMarked
package io.canticle.sync;

import org.jspecify.annotations.NullMarked;
