package io.canticle.scheduler;

/** Told at once when a task or background work throws, so that outputs can be made safe in the same tick. */
@FunctionalInterface
public interface FailureHandler {
    /**
     * Runs on the loop's thread, so it must not allocate, format or block. What it throws is counted and dropped.
     *
     * @param source the {@code Runnable}, {@link BackgroundWork} or {@link Change} that threw
     */
    void onFailure(Object source, Throwable failure);
}
