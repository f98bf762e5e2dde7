package io.canticle.scheduler;

import static java.util.Objects.requireNonNull;

import org.agrona.concurrent.NanoClock;

/**
 * A tick of a stand-in task, just before each real one. After a sleep, the code that leads to a task has left the
 * processor's caches and its branches are forgotten, which costs over a microsecond. Running that very code brings it
 * back.
 *
 * <p>It runs 15 us before the tick. A team's own tasks cannot be rehearsed, and start cold.
 */
final class Rehearsal {
    /** Long enough for a cold tick, and too short for the caches to cool again. */
    private static final long LEAD_NS = 15_000;

    private final TickGrid grid;
    private final TaskTables tables;
    private final TaskEntry entry;

    Rehearsal(long periodNs, NanoClock clock, boolean timing, Failures failures) {
        grid = new TickGrid(periodNs, OverrunPolicy.RESTART, 0, 0);
        tables = new TaskTables(1, 1, grid, clock, timing, failures);
        entry = requireNonNull(tables.add(0, () -> {}, 1, 0));
        tables.settle();
    }

    void standIn(Runnable task) {
        entry.task = task;
    }

    /** Spins until it is time. A loop that is too near its tick leaves it out. */
    void run(long nowNs, long dueNs) {
        if (dueNs - nowNs >= LEAD_NS) {
            grid.postpone(dueNs - LEAD_NS - grid.periodNs());
            tables.tick(nowNs);
        }
    }
}
