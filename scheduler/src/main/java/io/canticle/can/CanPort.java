package io.canticle.can;

import io.canticle.Internal;
import io.canticle.scheduler.BackgroundWork;
import org.agrona.concurrent.NanoClock;

/**
 * One CAN controller, whatever is behind it. No method but {@link #close()} waits for the bus or allocates.
 *
 * <p>Sending and receiving only touch queues. The device is served by {@link #poll()}, so give the port to {@code
 * Scheduler.addBackground}. While the loop runs, other threads may only read its state and counters. A
 * port that is used from one of them, or that no loop serves, throws an {@code IllegalStateException}.
 *
 * <p>Frames leave with the most urgent id first, and in order within an id. Each leaves at most once. One that has not
 * reached the wire by the end of its lifetime is dropped and counted, so that nothing stale follows an outage. If the
 * tick that sent it takes three quarters of a period or more, its lifetime begins when that tick ends.
 */
public interface CanPort extends BackgroundWork, AutoCloseable {
    long DEFAULT_LIFETIME_NS = 100_000_000;

    /**
     * A port on a driver of your own. Closing the port closes the driver.
     *
     * @param clock the scheduler's clock
     */
    static CanPort of(CanDriver driver, NanoClock clock) {
        return new DriverPort(driver, clock);
    }

    /** Queues a frame for 100 ms at most. */
    default boolean send(CanFrame frame) {
        return send(frame, DEFAULT_LIFETIME_NS);
    }

    /**
     * Queues a frame. Returns false, and counts it, if the queue is full of more urgent ones or the port cannot send.
     */
    boolean send(CanFrame frame, long lifetimeNs);

    /** Queues a cyclic frame for 100 ms at most. */
    default boolean sendCyclic(CanFrame frame) {
        return sendCyclic(frame, DEFAULT_LIFETIME_NS);
    }

    /**
     * As {@link #send(CanFrame, long)}, and a cyclic frame of this id that is still waiting is replaced and counted.
     */
    boolean sendCyclic(CanFrame frame, long lifetimeNs);

    /** Copies the oldest received frame into {@code frame}. Returns false, and leaves it alone, if there is none. */
    boolean receive(CanFrame frame);

    /** The number of received frames that are waiting to be read. */
    int available();

    /** The number of frames that were accepted and are neither sent nor dropped yet. */
    int pending();

    /** Receives only these ids from now on. May allocate, so call it at set-up. */
    void accept(IdFilter filter);

    /** Shows the listener each frame when it is known to have left. It runs inside a poll, and must not send. */
    void onSent(FrameListener listener);

    /** Shows the listener each accepted frame as it arrives, as well as queueing it. It runs inside a poll. */
    void onReceived(FrameListener listener);

    /** Asks for the sharpest timestamps that the port can give, whatever that costs, for this long; 0 ends it. */
    default void watchClosely(long forNs) {}

    /**
     * Forgets the received frames and zeroes the counters, for when traffic before the first tick is of no interest.
     */
    void reset();

    /**
     * The data bit rate of a port that was opened for CAN FD, or else 0. Any other never receives or sends such a
     * frame.
     */
    default int dataBitrate() {
        return 0;
    }

    @Override
    @Internal
    default boolean isPort() {
        return true;
    }

    @Override
    @Internal
    default int backlog() {
        return pending();
    }

    PortState state();

    PortCounters counters();

    /** Takes the controller off the bus. Frames still pending are counted as cancelled. */
    @Override
    void close();
}
