package io.canticle.vcu.support;

/** Where requests to end a run come from. */
@FunctionalInterface
public interface StopRequests {
    /** Has the action run, on any thread, when the user asks to stop. Called once at most. */
    void onStop(Runnable action);
}
