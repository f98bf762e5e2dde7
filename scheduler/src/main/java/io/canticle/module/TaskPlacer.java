package io.canticle.module;

import io.canticle.analysis.Offsets;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import java.time.Duration;
import java.util.List;
import java.util.function.IntToLongFunction;

/** Gives the modules' tasks their offsets, and puts them in the scheduler's tables. Table 0 is the host's own. */
final class TaskPlacer {
    private static final long LATEST_OFFSET_NS = 1_000_000_000;

    /** The time of one bit at 500 kbit/s. It turns frames into time, so that they can be added to task budgets. */
    private static final long BIT_NS = 2000;

    private TaskPlacer() {}

    static void place(HostParts board, Scheduler scheduler) {
        List<ModuleTask> tasks = board.tasks;
        long[] offsets = Offsets.spread(
                tasks.stream().mapToLong(task -> task.interval).toArray(),
                tasks.stream().mapToLong(task -> weightNs(task, board)).toArray(),
                Math.clamp(LATEST_OFFSET_NS / board.time.periodNs, 1, 4000));
        for (int i = 0; i < offsets.length; i++) {
            ModuleTask task = tasks.get(i);
            IntToLongFunction ownTicks = board.ownTicks;
            task.offset = ownTicks == null ? offsets[i] : 0;
            TaskOptions options = TaskOptions.every(ownTicks == null ? task.interval : 1)
                    .offset(task.offset)
                    .named(task.name)
                    .budget(Duration.ofNanos(task.callback.budgetNs));
            Runnable run = ownTicks == null
                    ? () -> task.module.run(task)
                    : onOwnTicks(task, board.modules.indexOf(task.module), ownTicks);
            if (!scheduler.addTask(1 + task.bus.index, run, options)) {
                long needed = tasks.stream()
                        .filter(other -> other.bus.index == task.bus.index)
                        .count();
                throw task.module.settings.error("the task " + task.name + " does not fit in the table of bus "
                        + task.bus.name + "; raise tasks_per_bus to " + needed);
            }
        }
    }

    private static Runnable onOwnTicks(ModuleTask task, int module, IntToLongFunction ownTicks) {
        return () -> {
            long tick = ownTicks.applyAsLong(module);
            if (tick > 0 && tick % task.interval == 0) {
                task.module.run(task);
            }
        };
    }

    @SuppressWarnings("ReferenceEquality")
    private static long weightNs(ModuleTask task, HostParts board) {
        return task.callback.budgetNs
                + board.buses.stream()
                        .flatMap(bus -> bus.outboxes.stream())
                        .filter(outbox -> outbox.task == task)
                        .mapToLong(outbox -> outbox.frame().longestBits() * BIT_NS)
                        .sum();
    }
}
