package io.canticle.scheduler;

/** Counts every exception and passes it to the user's handler. */
final class Failures {
    private final FailureHandler handler;
    private volatile long count;

    Failures(FailureHandler handler) {
        this.handler = handler;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
    void report(Object source, Throwable failure) {
        count++;
        try {
            handler.onFailure(source, failure);
        } catch (Throwable handlerFailure) {
            count++;
        }
    }

    long count() {
        return count;
    }
}
