package io.canticle.scheduler;

import org.agrona.concurrent.NanoClock;

/**
 * A monotonic clock that can also be waited on. Real time sleeps or spins; virtual time jumps.
 *
 * <p>Times may wrap, so compare them by subtraction.
 */
public interface WaitingClock extends NanoClock {
    /** Gives up the processor until about {@code timeNs}. May return late, never early. */
    void sleepUntil(long timeNs);

    /** Keeps the processor until {@code timeNs}, and returns the first reading that is not before it. */
    default long spinUntil(long timeNs) {
        return TickGrid.spinUntil(this, timeNs);
    }
}
