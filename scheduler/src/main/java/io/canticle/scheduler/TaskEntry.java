package io.canticle.scheduler;

import org.jspecify.annotations.Nullable;

/** One place in a task table. Entries are made at set-up and reused, so adding a task allocates nothing. */
final class TaskEntry {
    /** 146,000 years of 1 µs ticks. */
    private static final long NEVER = 1L << 62;

    final Tally tally = new Tally();

    @Nullable
    Runnable task;

    @Nullable
    String name;

    long interval;
    long offset;
    boolean fromTickZero;
    long budgetNs;
    long dueTick;

    /**
     * Changes each time the entry is filled, so that a run is not booked to a new task that took the entry meanwhile.
     */
    int generation;

    void fill(Runnable newTask, long newInterval, long newOffset, long tick) {
        task = newTask;
        interval = newInterval;
        offset = newOffset;
        dueTick = tick + 1 + newOffset;
        fromTickZero = false;
        name = null;
        budgetNs = 0;
        generation++;
        tally.reset();
    }

    void clear(long tick) {
        task = null;
        dueTick = tick + NEVER;
    }

    /** Books the run at {@code tick}, and finds the next one on the task's own phase. */
    long advance(long tick) {
        tally.runs++;
        if (interval == 0) {
            dueTick = tick + NEVER;
            return dueTick;
        }
        dueTick += interval;
        if (tick - dueTick >= 0) {
            skip(tick);
        }
        return dueTick;
    }

    private void skip(long tick) {
        long skipped = (tick - dueTick) / interval + 1;
        tally.skippedRuns += skipped;
        dueTick += skipped * interval;
    }

    /** Counts the runs that were due up to this tick, which will never come. A task that runs once is still to run. */
    void skipUntil(long tick) {
        if (interval > 0 && tick - dueTick >= 0) {
            skip(tick);
        }
    }

    /** Sets the next run to the first tick after {@code tick} that matches the task's offset from tick 0. */
    void align(long tick) {
        dueTick = tick + 1 + (interval == 0 ? 0 : Math.floorMod(offset - tick - 1, interval));
        if (offset >= interval && offset - dueTick > 0) {
            dueTick = offset;
        }
    }

    /** After a synchronize. A task that runs once starts its wait again only if the ticks have new numbers. */
    void restart(long tick, boolean renumbered) {
        if (interval > 0 || (fromTickZero && tally.runs == 0)) {
            align(tick);
        } else if (renumbered) {
            dueTick = tick + (tally.runs == 0 ? Math.max(offset, 1) : NEVER);
        }
    }
}
