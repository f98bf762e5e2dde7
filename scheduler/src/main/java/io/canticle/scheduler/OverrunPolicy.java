package io.canticle.scheduler;

/** What the grid does after a whole period or more was missed. Neither policy runs the missed ticks in a burst. */
public enum OverrunPolicy {
    /** Stays on the grid. A task that fell due in the gap runs once, and then returns to its own phase. */
    KEEP_PHASE,

    /** Starts the grid again from now. Tasks count only the ticks that ran, so all of them shift. */
    RESTART
}
