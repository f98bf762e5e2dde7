package io.canticle.scheduler;

import io.canticle.Internal;

/**
 * A mistake in how a program is put together. It is counted like any failure, and also thrown at whoever runs ticks.
 */
@Internal
public final class WiringException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    public WiringException(String message) {
        super(message);
    }

    /**
     * Whether the caller is in a task, a change or background work. It is slow and allocates, so ask only when
     * something is wrong.
     */
    public static boolean isInTheLoop() {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(frame -> frame.getClassName().equals(Scheduler.class.getName())));
    }
}
