package io.canticle.scheduler;

import org.jspecify.annotations.Nullable;

/** Counts every exception and passes it to the user's handler. */
@SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
final class Failures {
    private final FailureHandler handler;
    private volatile long count;
    private volatile long firsts;

    /** For all that has no tally of its own. */
    private final Tally others = new Tally();

    private @Nullable WiringException untold;
    private boolean told;

    Failures(FailureHandler handler) {
        this.handler = handler;
    }

    /** The tally is null for a source that has none, such as a change or a task that has removed itself. */
    void report(Object source, Throwable failure, @Nullable Tally tally) {
        count(failure, tally != null ? tally : others);
        if (failure instanceof WiringException mistake && !told) {
            untold = mistake;
        }
        try {
            handler.onFailure(source, failure);
        } catch (Throwable handlerFailure) {
            count(handlerFailure, others);
        }
    }

    private void count(Throwable failure, Tally tally) {
        boolean first = tally.failed(failure) == 1;
        count++;
        firsts += first ? 1 : 0;
    }

    /** Throws the first mistake in the wiring, once. */
    void tellOfWiring() {
        if (untold != null && !told) {
            told = true;
            throw untold;
        }
    }

    long count() {
        return count;
    }

    long firsts() {
        return firsts;
    }
}
