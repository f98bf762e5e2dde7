/**
 * What can be known about a schedule before it runs.
 *
 * <h2>What is counted</h2>
 *
 * <p>{@code bus_wcrt_us} and {@code wcrt_us} are the two bounds, as the JSON of {@code vcu plan} names them.
 * docs/guides/planning.md lists the assumptions.
 *
 * <p>The plan counts the frames that the modules send, handle or expect, the sync and roll-call frames, and those of
 * the other configurations on a bus of the same name. A frame that one of those sends has that board's rate, whatever a
 * DBC or a module says. The file of {@code --dbc} or of a {@code dbc} module is taken to describe the whole bus, so the
 * other nodes' messages count too.
 *
 * <p>Event frames, roll-call replies and a DBC's messages with no cycle time have no rate. In {@code wcrt_us}, the
 * longest of them holds up each other frame once. They are left out of the load and of {@code bus_wcrt_us}.
 * {@code --min-gap} gives such a frame a minimum gap, which is also its deadline. The frame then counts in the load and
 * in {@code wcrt_us}, but never in {@code bus_wcrt_us}.
 *
 * <h2>On an ideal bus</h2>
 *
 * <p>{@code bus_wcrt_us} is the analysis of Davis, Burns, Bril and Lukkien (2007), over the cyclic frames alone, with
 * no jitter and no offsets. A frame waits for the longest less urgent one, and for all more urgent ones that are
 * released meanwhile. Every instance in the busy period is examined. A frame of n bytes takes 55 + 10n bit times, or 80
 * + 10n with an extended id, and ids rank as in arbitration. A CAN FD frame also counts with its most stuff bits, each
 * part at its own rate.
 *
 * <p>There is no bound if the load at that priority is 1 or more, or the search does not settle in 3,000 steps.
 *
 * <h2>With slots</h2>
 *
 * <p>{@code wcrt_us} is the slot's distance from the tick, plus the first of these that applies.
 *
 * <ol>
 *   <li><b>The frame's length</b>, if the board is alone on the bus and all its frames have slots.
 *   <li><b>The analysis above</b>, with the board's own frames at their real distances, if it shows that the chip is
 *       empty again after two frames at most. Each frame then finds a free buffer at its slot, so the bus is ideal.
 *   <li><b>The same with a gap before each of the board's frames</b>, since any may have missed its slot. A gap is
 *       three steps of the driver, with a step of each other port between them, and up to six reads of received frames.
 *       It may meet a tick or another bus's slot, and may let one less urgent frame slip in. The result is never more
 *       than the time in which all the board's frames, and those that can hold them up, drain. That time is worked out
 *       from each slot; near full load this is slow, so after a fixed amount of work the remaining slots get the
 *       longest.
 * </ol>
 *
 * <p>The third case is where the plan still refuses boards that run cleanly: on a bus that others load heavily, with
 * slots close together beside a frame of unknown rate, with ticks of 1 ms, each of which is taken to be 100 us late, or
 * in a late window on a board with several chips. A lower {@code --lateness} and your own SPI costs help.
 *
 * <h2>Without slots</h2>
 *
 * <p>A board does not always offer its most urgent frame: the chip has three buffers, and one thread fills them between
 * ticks. {@code wcrt_us} is built from these times.
 *
 * <table>
 * <caption>Time</caption>
 * <tr><th>Time <th>Is
 * <tr><td>Entry <td>The allowed lateness plus the heaviest tick. By then a tick's frames are queued.
 * <tr><td>Round <td>One step of every port on the board, plus 30 us for time sync and 20 us for roll calls. A port
 *     other than {@code sim} or {@code spidev:} counts 60 us.
 * <tr><td>Serve <td>One round, or three if the chip also receives, since reads go first
 * <tr><td>Refill <td>A poll interval of 70 bit times, a round, and a serve
 * <tr><td>Slip <td>The longest frame of another node, which can take the bus in any gap that the board leaves
 * <tr><td>Reorder <td>Taking a frame back for a more urgent one: a wait of 183 bit times, three serves, and a slip
 * </table>
 *
 * <p>Each of the board's frames costs its time on the wire or a refill, whichever is longer, and a slip if the refill
 * can leave a gap. After eight frames in a row the chip must drain, so each frame also costs an eighth of a refill and
 * a slip. A tick that falls while frames wait costs the entry, a step, a slip and a reorder. The driver's health check
 * costs a serve every 10 ms.
 *
 * <p>Two bounds follow, and the lesser holds:
 *
 * <ul>
 *   <li><b>By priority.</b> The analysis above with these costs, and with the entry as jitter. It holds at any phasing.
 *   <li><b>By draining.</b> The longest that the whole transmit queue takes to empty, from any tick, at the real
 *       offsets. It is not used beyond 100 ticks, or on a bus where the board sends outside its tasks at a known rate,
 *       as a sync master does.
 * </ul>
 *
 * <p>The result is never less than {@code bus_wcrt_us} plus the entry. For another node's frame, {@code wcrt_us} runs
 * from its release there, and allows for the bunching of this board's frames.
 *
 * <h2>On other ports</h2>
 *
 * <p>Only {@code sim} and {@code spidev:} ports have a {@code wcrt_us}. On other ports, a frame fits if its time on an
 * ideal bus, with every frame of a known rate counted, is within its period; for the board's own frames, the entry time
 * or the slot is added first. The queues of the kernel or the adapter are not bounded.
 *
 * <p>On a CAN FD bus, each of the board's frames may reach the controller at any time from its tick or slot to the
 * latest that the loop gets to it. The analysis takes that as jitter, and decides whether the frame fits. It is given
 * as {@code wcrt_us} only on {@code sim}, whose controller always offers its most urgent frame. A kernel's driver may
 * not.
 *
 * <h2>Overflow</h2>
 *
 * <p>The plan follows the worst burst, with the shortest frames, through a tick, a slot and the other chips' steps. It
 * counts unwanted frames that pass the chip's filters, and each frame with no known rate once.
 *
 * <p>For the verdict that a chip will overflow, the converter and each budget of over 20 us count in full, and smaller
 * budgets at a quarter, since they are only allowances. The loop serves a chip that can get a burst last before each
 * tick and slot, and first after it.
 *
 * <h2>Offsets</h2>
 *
 * <p>Tasks are placed one at a time, the most frequent first, each on the offset where it meets the least weight of
 * budgets and frames. An offset is always less than the task's interval, less than 1 s, and less than 4,000 ticks.
 * {@code vcu run} uses the same offsets.
 *
 * <p>Two tasks meet only if their offsets agree modulo the greatest common divisor of their intervals, so placing them
 * needs no hyperperiod. The plan lays out 12,000 ticks at most, and a task whose interval does not divide that cycle is
 * counted on every tick that it could fall on.
 *
 * <h2>Placing slots</h2>
 *
 * <p>Each frame that a task declares with {@code cyclic} or {@code sends} gets a slot. Frames marked
 * {@code commandsTorque()} come first, and then those with the shortest period or lifetime. Frames of one id keep the
 * order of their tasks. Each takes the first instant after its tick at which all of this holds:
 *
 * <ul>
 *   <li>The loop is free to load and start it, with room afterwards to poll the chips. Controllers take turns.
 *   <li>The board's previous frame on that bus has ended, even with the most stuff bits.
 *   <li>It lies in the board's window, if it has one, and keeps clear of time sync. A torque frame need not.
 *   <li>It is within 10 ms or two ticks of its task, and ends within its period and its lifetime.
 * </ul>
 *
 * <p>If some frames find no place, these are tried in turn:
 *
 * <ol>
 *   <li>Frames are packed end to end.
 *   <li>Periods that have a common divisor share one part of every tick, which leaves the rest whole for those that
 *       have none.
 *   <li>A frame may be loaded while the one before is on the wire.
 *   <li>Frames go beyond the window. The plan names them.
 *   <li>A frame gets an instant of its own for each run, as close together as they can be. The plan says how far they
 *       move.
 * </ol>
 *
 * <p>A frame whose lifetime is too short for any slot leaves straight after its tick, and costs the others none. With
 * over 150 frames, step 5 is not tried. A chip counts as busy if the frames that it expects take over a quarter of its
 * bus, or if a module handles an id and gives no rate with {@code expect}.
 */
@NullMarked
package io.canticle.analysis;

import org.jspecify.annotations.NullMarked;
