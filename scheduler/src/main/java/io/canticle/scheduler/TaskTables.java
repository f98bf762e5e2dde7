package io.canticle.scheduler;

import java.util.List;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * One fixed-size table for each controller, and the round-robin order through them.
 *
 * <p>An edit changes its table at once, but the order is rebuilt only between ticks. That is why a task can add and
 * remove tasks without another being skipped or run twice.
 */
final class TaskTables {
    private final TaskEntry[][] tables;
    private final int[] sizes;
    private final TaskEntry[] order;
    /** When each entry of the order is next due, packed so that a tick passes over the others without touching them. */
    private final long[] dueTicks;

    private final TickGrid grid;
    private final NanoClock clock;
    private final boolean timing;
    private final Failures failures;
    private final @Nullable WaitingClock waiting;

    /** Whether a tick's tasks are running. */
    boolean running;

    /** How many ticks were missed before the last. */
    long missed;

    private int orderSize;
    private boolean edited;

    /** Only there so that the compiler keeps the reads of {@link #touchNext()}. */
    long touched;

    TaskTables(int controllers, int tasksEach, TickGrid grid, NanoClock clock, boolean timing, Failures failures) {
        this.tables = new TaskEntry[controllers][tasksEach];
        this.sizes = new int[controllers];
        this.order = new TaskEntry[controllers * tasksEach];
        this.dueTicks = new long[order.length];
        this.grid = grid;
        this.clock = clock;
        waiting = clock instanceof WaitingClock own ? own : null;
        this.timing = timing;
        this.failures = failures;
        for (int i = 0; i < order.length; i++) {
            order[i] = new TaskEntry();
            tables[i % controllers][i / controllers] = order[i];
        }
    }

    int capacity() {
        return order.length;
    }

    @Nullable
    TaskEntry add(int controller, Runnable task, long interval, long offset) {
        if (controller < 0 || controller >= tables.length || sizes[controller] == tables[controller].length) {
            return null;
        }
        TaskEntry entry = tables[controller][sizes[controller]++];
        entry.fill(task, interval, offset, grid.tick());
        edited = true;
        return entry;
    }

    @SuppressWarnings("ReferenceEquality") // A user's equals() has no place on the loop's thread.
    boolean remove(int controller, Runnable task) {
        if (controller < 0 || controller >= tables.length) {
            return false;
        }
        TaskEntry[] table = tables[controller];
        for (int i = 0; i < sizes[controller]; i++) {
            TaskEntry entry = table[i];
            if (entry.task == task) {
                int last = --sizes[controller];
                System.arraycopy(table, i + 1, table, i, last - i);
                table[last] = entry;
                entry.clear(grid.tick());
                edited = true;
                return true;
            }
        }
        return false;
    }

    /** Takes the edits since the last call into the order. Never called during a tick. */
    void settle() {
        if (!edited) {
            return;
        }
        edited = false;
        orderSize = 0;
        for (int position = 0; position < tables[0].length; position++) {
            for (int controller = 0; controller < tables.length; controller++) {
                if (position < sizes[controller]) {
                    dueTicks[orderSize] = tables[controller][position].dueTick;
                    order[orderSize++] = tables[controller][position];
                }
            }
        }
    }

    /**
     * Reads the data that the next tick needs, to bring it into the cache. The type test only loads the task's class.
     */
    void touchNext() {
        long tick = grid.tick() + 1;
        for (int i = 0; i < orderSize; i++) {
            if (tick - dueTicks[i] >= 0) {
                TaskEntry entry = order[i];
                touched += entry.dueTick
                        + entry.generation
                        + entry.tally.runs
                        + (entry.task instanceof TickListener ? 1 : 0);
            }
        }
    }

    /**
     * Spins until the grid's next tick, and runs the tasks that are due at it. Returns when it began.
     *
     * <p>The spin is here so that as little code as can be lies between it and the first task.
     */
    long tick(long calledNs) {
        long firstNs = grid.nextNs();
        long firstTick = grid.tick() + 1;
        long nowNs = firstNs - calledNs <= 0
                ? calledNs
                : waiting != null ? waiting.spinUntil(firstNs) : TickGrid.spinUntil(clock, firstNs);
        missed = grid.advance(nowNs);
        running = true;
        long tick = grid.tick();
        long startNs = nowNs;

        long[] dues = dueTicks;
        int size = orderSize;
        for (int i = 0; i < size; i++) {
            if (tick - dues[i] < 0) {
                continue;
            }
            // Check the entry itself: an earlier task of this tick may have emptied or refilled it.
            TaskEntry entry = order[i];
            long dueTick = entry.dueTick;
            Runnable task = entry.task;
            if (tick - dueTick < 0 || task == null) {
                continue;
            }
            int generation = entry.generation;
            dues[i] = entry.advance(tick);
            try {
                task.run();
            } catch (Throwable failure) {
                boolean listed = entry.generation == generation && entry.task != null;
                failures.report(task, failure, listed ? entry.tally : null);
            }
            if (timing) {
                long endNs = clock.nanoTime();
                if (entry.generation == generation) {
                    long idealNs = firstNs + (dueTick - firstTick) * grid.periodNs();
                    entry.tally.timed(startNs - idealNs, endNs - startNs, entry.budgetNs);
                }
                startNs = endNs;
            }
        }
        return nowNs;
    }

    /** The ticks up to {@code skippedUntil}, by their old numbers, will not run. */
    void restartCounts(long skippedUntil, boolean renumbered) {
        edited = true;
        for (int controller = 0; controller < tables.length; controller++) {
            for (int i = 0; i < sizes[controller]; i++) {
                tables[controller][i].skipUntil(skippedUntil);
                tables[controller][i].restart(grid.tick(), renumbered);
            }
        }
    }

    void snapshot(List<TaskStatistics> into) {
        for (int controller = 0; controller < tables.length; controller++) {
            for (int i = 0; i < sizes[controller]; i++) {
                TaskEntry entry = tables[controller][i];
                String name = entry.name;
                into.add(entry.tally.snapshot(name != null ? name : "task " + controller + "." + i, controller));
            }
        }
    }
}
