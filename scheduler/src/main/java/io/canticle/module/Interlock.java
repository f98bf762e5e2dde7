package io.canticle.module;

import org.jspecify.annotations.Nullable;

/**
 * A reason not to drive. It blocks from the start, until it is first cleared, and is reported each time it is raised.
 *
 * <p>It is only as good as its module. So it blocks for good once that has thrown or been stopped. If it was cleared
 * in {@code init} by a module with no frame handler, it also blocks until the module's tasks have run.
 */
public final class Interlock {
    final Event event;

    private final Interlocks all;

    private boolean raised = true;
    private boolean held;
    private boolean excused;
    private boolean blocking = true;

    /** The report that its module has failed, once it has. */
    @Nullable
    Event moduleFailed;

    /** The lower, the longer it has blocked. */
    long order;

    Interlock(Interlocks all, Event event) {
        this.all = all;
        this.event = event;
        event.blocking = true;
    }

    /** Raises the interlock, which blocks driving, or clears it. Call it on the loop's thread. */
    public void set(boolean raise) {
        set(raise, Double.NaN);
    }

    /** As {@link #set(boolean)}. If this raises it, the report carries the value, such as a device's fault word. */
    public void set(boolean raise, double value) {
        if (raise && !excused && !event.standing) {
            event.report(value);
        }
        event.standing = raise && !excused;
        raised = raise;
        update();
    }

    /** While held it blocks, whatever its module says. */
    void hold(boolean hold) {
        held = hold;
        update();
    }

    /** While excused it is neither reported nor shown. */
    void excuse(boolean isExcused) {
        excused = isExcused;
        event.standing &= !excused;
        update();
    }

    boolean isRaisedByItsModule() {
        return raised;
    }

    /** Why it blocks. */
    Event reason() {
        return moduleFailed == null || raised ? event : moduleFailed;
    }

    private void update() {
        if ((raised || held) != blocking) {
            blocking = !blocking;
            all.blocking += blocking ? 1 : -1;
            order = ++all.changes;
        }
        event.blocking = blocking && !excused;
    }

    public boolean isBlocking() {
        return blocking;
    }
}
