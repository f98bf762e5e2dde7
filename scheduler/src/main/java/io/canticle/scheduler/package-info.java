/**
 * The tick grid, the task tables and their timing statistics. No I/O and no threads.
 *
 * <h2>Mistakes in the wiring</h2>
 *
 * <p>Each of these throws an exception that says what to do. Any one thread may use a scheduler and its ports before
 * the loop starts, and after it has stopped.
 *
 * <table>
 * <caption>Mistake</caption>
 * <tr><th>Mistake <th>Found
 * <tr><td>A port, an outbox or the scheduler is used from another thread while the loop runs <td>At that call,
 *     {@code poll} and {@code onReceived} included. Use {@code submit}.
 * <tr><td>Two schedulers that share a port run on different threads <td>At each poll by the first. They may share it by
 *     turns, so {@code addBackground} refuses only while the other runs.
 * <tr><td>A task, a change or {@code TimeSync} uses a port that was not given to {@code addBackground}, or the program
 *     calls only {@code update()} and never {@code poll()} <td>After 0.2 s of sending, or 2 s of receiving. If the port
 *     was polled at set-up, after 100 uses and 1 s of sending. It comes out of {@code update()} and {@code TickLoop},
 *     or out of a call that is made between them. {@code RealtimeThread} warns, goes on, and throws it from
 *     {@code await()}.
 * <tr><td>A port or a {@code TickLoop} has another clock than its scheduler <td>When it is added or made, or once the
 *     two have drifted a tenth of a period apart
 * </table>
 *
 * <p>A port that was not given to {@code addBackground} knows no scheduler. So <b>that mistake is not found</b> if the
 * port has only listeners, sends only once, or is used only outside the loop, which looks like set-up. A loop of your
 * own around {@code TickLoop.step} owns the ports only during each step, so another thread's call between two steps is
 * not found either.
 */
@NullMarked
package io.canticle.scheduler;

import org.jspecify.annotations.NullMarked;
