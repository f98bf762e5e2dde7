package io.canticle.scheduler;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a task is run and reported: {@code TaskOptions.every(10).named("telemetry").offset(3)}.
 *
 * <p>Immutable. Each step allocates, so make the options at set-up even if a task adds them later.
 */
public final class TaskOptions {
    /** Far enough from the range of a long that tick numbers can be compared by subtraction. */
    private static final long MAX_TICKS = 1L << 60;

    final long interval;
    final long offset;
    final boolean fromTickZero;
    final long budgetNs;
    final @Nullable String name;

    private TaskOptions(long interval, long offset, boolean fromTickZero, long budgetNs, @Nullable String name) {
        this.fromTickZero = fromTickZero;
        this.interval = interval;
        this.offset = offset;
        this.budgetNs = budgetNs;
        this.name = name;
    }

    /** Runs every {@code interval} ticks; 0 runs once. */
    public static TaskOptions every(long interval) {
        return new TaskOptions(checkTicks(interval), 0, false, 0, null);
    }

    /** The name in statistics and warnings. */
    public TaskOptions named(String name) {
        return new TaskOptions(interval, offset, fromTickZero, budgetNs, requireNonNull(name));
    }

    /** Delays the first run, and so every later one, by this many ticks. */
    public TaskOptions offset(long ticks) {
        return new TaskOptions(interval, checkTicks(ticks), false, budgetNs, name);
    }

    /**
     * In place of an offset: the task runs on this tick and on every {@code interval}th after it, counted from tick 0
     * whenever it is added. So synchronized boards run it on the same ticks.
     */
    public TaskOptions phase(long tick) {
        return new TaskOptions(interval, checkTicks(tick), true, budgetNs, name);
    }

    /** A run that takes longer is counted as an overrun. It is never cut short. */
    public TaskOptions budget(Duration budget) {
        if (!budget.isPositive()) {
            throw new IllegalArgumentException("a budget must be positive, not " + budget);
        }
        return new TaskOptions(interval, offset, fromTickZero, budget.toNanos(), name);
    }

    static long checkTicks(long ticks) {
        if (ticks < 0 || ticks > MAX_TICKS) {
            throw new IllegalArgumentException("an interval or offset must be 0 to 2^60 ticks, not " + ticks);
        }
        return ticks;
    }
}
