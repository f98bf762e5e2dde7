package io.canticle.scheduler;

/** Carries out {@link Scheduler#synchronize}, so that each tick that was due either runs or is counted. */
final class Synchronizer {
    /** Whether a tick or a synchronize has fixed the grid. */
    boolean anchored;

    /**
     * Whether a loop or {@code update()} is waiting for ticks. Until then, and after a loop has ended, none can be
     * missed.
     */
    boolean running;

    private final TickGrid grid;
    private final TaskTables tables;
    private final TickRecorder recorder;

    /** Whether the tasks have been aligned to a tick 0. */
    private boolean aligned;

    private boolean wanted;
    private boolean anew;
    private long originNs;
    private long askedNs;

    Synchronizer(TickGrid grid, TaskTables tables, TickRecorder recorder) {
        this.grid = grid;
        this.tables = tables;
        this.recorder = recorder;
    }

    /** With {@code renumber}, the count of ticks starts again even if tick 0 hardly moves. */
    void ask(long tickZeroNs, long nowNs, boolean renumber) {
        wanted = true;
        anew = renumber;
        originNs = tickZeroNs;
        askedNs = nowNs;
    }

    void afterTick() {
        anchored = true;

        carryOut();
    }

    /** Never during a tick. */
    void carryOut() {
        if (!wanted) {
            return;
        }
        wanted = false;
        anchored = true;
        boolean first = !aligned;
        aligned = true;
        if (running && !anew && grid.correct(originNs)) {
            if (first) {
                tables.restartCounts(grid.tick(), false);
            }
            return;
        }
        long overdue = running ? grid.overdue(askedNs) : 0;
        if (overdue > 0) {
            recorder.recordMissed(askedNs - grid.nextNs(), overdue);
        }
        long skippedUntil = grid.tick() + overdue;
        grid.restart(originNs, askedNs);
        tables.restartCounts(skippedUntil, true);
    }
}
