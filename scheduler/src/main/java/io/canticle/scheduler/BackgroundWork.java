package io.canticle.scheduler;

import io.canticle.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Work that is done in short steps between ticks, such as polling a port. It runs on the loop's thread.
 *
 * <p>A step is offered after every tick and again when the work asks for one, but only if its budget ends before the
 * next tick. So that overload cannot starve it, work that found no room in a whole period gets one step regardless.
 * Ports get more: after each tick, however long, the next waits until they have sent and received.
 */
public interface BackgroundWork {
    /** From {@link #poll()}: nothing to do until after the next tick. */
    long IDLE = Long.MAX_VALUE;

    /** Does one step, and returns the nanoseconds until the next is wanted: 0 for at once, or {@link #IDLE}. */
    long poll();

    /** The longest that one step takes. */
    long pollBudgetNs();

    /** What tells a sleeping loop that this work wants a step, if anything does. Asked once. */
    @Internal
    default @Nullable Interrupt interrupt() {
        return null;
    }

    /**
     * Asked just before the loop sleeps, if {@link #interrupt()} can wake it: how long the work can do without a step.
     * A loop that stays awake keeps to the delay that {@link #poll()} returned.
     */
    @Internal
    default long sleepNs() {
        return 0;
    }

    /**
     * Asked after each step: whether the next must follow with no other work in between. It may say so only briefly.
     */
    @Internal
    default boolean keepsLoop() {
        return false;
    }

    /** When it is added. It may refuse the scheduler. */
    @Internal
    default void attachTo(Scheduler scheduler) {}

    /** For a port: its next step should read what has arrived, whatever else is waiting. */
    @Internal
    default void receiveFirst() {}

    /** Whether this is a port, for which a tick waits. Asked once. */
    @Internal
    default boolean isPort() {
        return false;
    }

    /** For a port: how many frames should leave before the next tick. */
    @Internal
    default int backlog() {
        return 0;
    }

    /** For a port: the tick that has just ended took this long, and has left next to no time before the next. */
    @Internal
    default void afterLongTick(long tookNs) {}
}
