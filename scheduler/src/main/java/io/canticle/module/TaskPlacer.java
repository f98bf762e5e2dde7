package io.canticle.module;

import io.canticle.analysis.Offsets;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import java.time.Duration;
import java.util.List;

/** Gives the modules' tasks their offsets, and puts them in the scheduler's tables. Table 0 is the host's own. */
final class TaskPlacer {
    private static final long LATEST_OFFSET_NS = 1_000_000_000;

    /** The time of one bit at 500 kbit/s. It turns frames into time, so that they can be added to task budgets. */
    private static final long BIT_NS = 2000;

    private TaskPlacer() {}

    static void place(Board board, Scheduler scheduler) {
        List<ModuleTask> tasks = board.tasks;
        long[] offsets = Offsets.spread(
                tasks.stream().mapToLong(task -> task.interval).toArray(),
                tasks.stream().mapToLong(task -> weightNs(task, board)).toArray(),
                Math.clamp(LATEST_OFFSET_NS / board.time.periodNs, 1, 4000));
        for (int i = 0; i < offsets.length; i++) {
            ModuleTask task = tasks.get(i);
            task.offset = offsets[i];
            TaskOptions options = TaskOptions.every(task.interval)
                    .offset(task.offset)
                    .named(task.name)
                    .budget(Duration.ofNanos(task.callback.budgetNs));
            if (!scheduler.addTask(1 + task.bus.index, () -> task.module.run(task), options)) {
                long needed = tasks.stream()
                        .filter(other -> other.bus.index == task.bus.index)
                        .count();
                throw task.module.settings.error("the task " + task.name + " does not fit in the table of bus "
                        + task.bus.name + "; raise tasks_per_bus to " + needed);
            }
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private static long weightNs(ModuleTask task, Board board) {
        return task.callback.budgetNs
                + board.buses.stream()
                        .flatMap(bus -> bus.outboxes.stream())
                        .filter(outbox -> outbox.task == task)
                        .mapToLong(outbox -> outbox.frame().longestBits() * BIT_NS)
                        .sum();
    }
}
