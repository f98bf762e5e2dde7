package io.canticle.scheduler;

import io.canticle.Internal;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;
import org.jspecify.annotations.Nullable;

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

    /** The real or virtual time that this clock follows, or null if that is not known. */
    @Internal
    default @Nullable NanoClock source() {
        return null;
    }

    /** Whether these are known to follow different times. */
    @Internal
    static boolean differ(NanoClock one, NanoClock other) {
        NanoClock first = sourceOf(one);
        NanoClock second = sourceOf(other);
        return first != null && second != null && !first.equals(second);
    }

    private static @Nullable NanoClock sourceOf(NanoClock clock) {
        return clock instanceof WaitingClock waiting
                ? waiting.source()
                : clock instanceof SystemNanoClock ? SystemNanoClock.INSTANCE : null;
    }

    /** At set-up: has this interrupt end {@link #sleepUntilInterrupt}. Returns false if the clock cannot do that. */
    @Internal
    default boolean wakeOn(Interrupt interrupt) {
        return false;
    }

    /** As {@link #sleepUntil}, but an interrupt ends it early. Returns whether one did. */
    @Internal
    default boolean sleepUntilInterrupt(long timeNs) {
        sleepUntil(timeNs);
        return false;
    }
}
