package io.canticle.scheduler;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import io.canticle.Internal;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;

/**
 * Runs tasks on a fixed grid of ticks. Each controller has one fixed-size table of tasks, and a tick goes through them
 * round-robin: entry 0 of each controller, then entry 1, and so on.
 *
 * <p>One thread owns a scheduler. Other threads may call {@link #submit} and read the statistics, and anything else
 * throws while a loop runs.
 * Ticking, adding and removing neither allocate nor lock. A tick costs one comparison for each task in the tables.
 */
public final class Scheduler {
    private static final int MIN_PENDING_CHANGES = 256;
    private static final String ITSELF = "the scheduler";

    private final NanoClock clock;

    private final SpinThreshold spin;
    private final TickListener listener;
    private final TickGrid grid;
    private final Failures failures;
    private final TaskTables tables;
    private final Rehearsal rehearsal;
    private final Background background;
    private final Handover handover;
    private final TickRecorder recorder;
    private final Synchronizer synchronizer;
    private final Owner owner = new Owner();

    private Scheduler(Builder settings) {
        long periodNs = settings.periodNs;
        clock = settings.clock;

        long spinNs = Math.min(settings.spinNs >= 0 ? settings.spinNs : Math.min(500_000, periodNs / 5), periodNs);
        spin = new SpinThreshold(Math.min(settings.leastSpinNs, spinNs), spinNs);
        listener = settings.listener;
        failures = new Failures(settings.failureHandler);
        recorder = new TickRecorder(periodNs);
        background = new Background(clock, failures, periodNs);
        grid = new TickGrid(periodNs, settings.policy, clock.nanoTime(), settings.tickNumber);
        tables = new TaskTables(settings.controllers, settings.tasksEach, grid, clock, settings.timing, failures);
        rehearsal = new Rehearsal(periodNs, clock, settings.timing, failures);
        synchronizer = new Synchronizer(grid, tables, recorder);
        owner.check(ITSELF);
        handover = new Handover(Math.max(MIN_PENDING_CHANGES, 2 * tables.capacity()), failures);
    }

    public static Builder builder() {
        return new Builder();
    }

    /**
     * Adds a task that runs on the next tick and then every {@code interval} ticks. With interval 0 it runs once, and
     * keeps its entry until it is removed.
     *
     * @return false if the table is full or there is no such controller: the task will never run
     */
    @CheckReturnValue
    public boolean addTask(int controller, Runnable task, long interval) {
        owner.check(ITSELF);
        return tables.add(controller, requireNonNull(task), TaskOptions.checkTicks(interval), 0) != null;
    }

    /** As {@link #addTask(int, Runnable, long)}, with a name, an offset or a budget. */
    @CheckReturnValue
    public boolean addTask(int controller, Runnable task, TaskOptions options) {
        owner.check(ITSELF);
        TaskEntry entry = tables.add(controller, requireNonNull(task), options.interval, options.offset);
        if (entry == null) {
            return false;
        }
        entry.name = options.name;
        entry.budgetNs = options.budgetNs;
        if (options.fromTickZero) {
            entry.fromTickZero = true;
            entry.align(grid.tick());
        }
        return true;
    }

    /** Removes the first entry that holds this very object, and closes the gap. Returns false if there is none. */
    public boolean removeTask(int controller, Runnable task) {
        owner.check(ITSELF);
        return tables.remove(controller, task);
    }

    /** Adds work for a {@link TickLoop} to do between ticks. Allocates, so call it at set-up. */
    public void addBackground(String name, BackgroundWork work) {
        owner.check(ITSELF);
        work.attachTo(this);
        background.add(requireNonNull(name), work);
    }

    /**
     * Hands a change to the loop's thread, from any thread and with no lock: {@code submit(s -> s.addTask(0, task,
     * 5))}. Changes run in order, between ticks.
     */
    @CheckReturnValue
    public Change submit(Predicate<Scheduler> edit) {
        Change change = new Change(requireNonNull(edit));
        handover.push(change);
        return change;
    }

    /**
     * Runs the tick if it is due. If it is due within the spin threshold, spins and then runs it. Otherwise returns at
     * once.
     *
     * @return whether a tick ran
     */
    public boolean update() {
        owner.check(ITSELF);
        if (tables.running) {
            throw new IllegalStateException("update() was called from inside a task");
        }
        takeChanges();
        long dueNs = grid.nextNs();
        long nowNs = clock.nanoTime();
        if (dueNs - nowNs > spin.nanos()) {
            return false;
        }
        if (dueNs - nowNs > 0) {
            rehearsal.run(nowNs, dueNs);
            tables.touchNext();
        }
        tick(dueNs, nowNs);
        return true;
    }

    private void tick(long dueNs, long calledNs) {
        long nowNs;
        try {
            nowNs = tables.tick(calledNs);
        } finally {
            tables.running = false;
        }

        long endNs = clock.nanoTime();
        synchronizer.afterTick();
        background.afterTick(endNs, endNs - nowNs, grid.nextNs());
        spin.afterTick();
        recorder.record(nowNs - dueNs, tables.missed, endNs - nowNs);
        try {
            listener.afterTick(nowNs - dueNs, endNs - nowNs);
        } catch (Throwable failure) {
            failures.report(listener, failure, null);
        }
        failures.tellOfWiring();
    }

    /**
     * Makes this instant tick 0 for the grid and for every task. A task of interval n runs next on tick n, or on the
     * tick of its offset. A run-once task still runs once. Statistics are kept, and ticks that were overdue count as
     * missed. Called from a task, it lets the present tick finish first.
     */
    public void synchronize() {
        long nowNs = clock.nanoTime();
        synchronize(nowNs, nowNs, true);
    }

    /**
     * As {@link #synchronize()}, with tick 0 at another time. The ticks between then and now do not count as missed. If
     * tick 0 moves by less than half a period, each tick keeps its number and still runs. After the first call each
     * task then keeps its schedule too, so it may be called again at any time.
     */
    public void synchronize(long tickZeroNs) {
        synchronize(tickZeroNs, clock.nanoTime(), false);
    }

    private void synchronize(long tickZeroNs, long nowNs, boolean renumber) {
        owner.check(ITSELF);
        synchronizer.ask(tickZeroNs, nowNs, renumber);
        if (!tables.running) {
            synchronizer.carryOut();
        }
    }

    /** The tick period in microseconds, rounded down. */
    public long getPeriodUs() {
        return grid.periodNs() / 1000;
    }

    /** The number of whole ticks in {@code microseconds}. */
    public long cyclesNeeded(long microseconds) {
        if (microseconds < 0) {
            throw new IllegalArgumentException("a time must not be negative: " + microseconds);
        }
        long periodNs = grid.periodNs();
        return microseconds / periodNs * 1000 + microseconds % periodNs * 1000 / periodNs;
    }

    /**
     * The number of the tick that is running or ran last. Under {@code KEEP_PHASE}, missed ticks use up numbers too.
     */
    public long tickNumber() {
        return grid.tick();
    }

    /** The ideal time of the next tick, on the scheduler's clock. */
    public long nextTickNs() {
        return grid.nextNs();
    }

    public NanoClock clock() {
        return clock;
    }

    /** The number of ticks that ran. Any thread may call it, and it does not allocate. */
    public long ticks() {
        return recorder.ticks();
    }

    /** The number of ticks whose tasks took longer than a period. Any thread may call it, and it does not allocate. */
    public long overruns() {
        return recorder.overruns();
    }

    /** The number of exceptions, as in {@link TickStatistics}. Any thread may call it, and it does not allocate. */
    public long failures() {
        return failures.count();
    }

    /**
     * A snapshot, which allocates. It is exact on the owning thread or after that has stopped; on another thread,
     * figures may differ by a tick.
     */
    public TickStatistics statistics() {
        return recorder.snapshot(failures);
    }

    /** Every task in the tables, then the background work. As exact as {@link #statistics()}, and allocates too. */
    public List<TaskStatistics> taskStatistics() {
        VarHandle.acquireFence();
        List<TaskStatistics> all = new ArrayList<>();
        tables.snapshot(all);
        background.snapshot(all);
        return all;
    }

    /** The lateness that this percentage of ticks stayed within. As exact as {@link #statistics()}. */
    public long latenessNsAt(double percentile) {
        return recorder.percentile(percentile);
    }

    /** The number of ticks that were skipped. Any thread may call it, and it does not allocate. */
    public long missedTicks() {
        return recorder.missedTicks();
    }

    /** The spin threshold as it now stands. */
    public long spinThresholdNs() {
        return spin.nanos();
    }

    SpinThreshold spin() {
        return spin;
    }

    /**
     * Starts the grid now, unless a tick or a synchronize has fixed it. So set-up time is not counted as missed ticks.
     */
    void startGrid(long nowNs) {
        if (!synchronizer.anchored) {
            synchronizer.anchored = true;
            grid.postpone(nowNs);
        }
    }

    @Internal
    public Background background() {
        return background;
    }

    @Internal
    public Owner owner() {
        return owner;
    }

    /** At set-up: this task is also called shortly before each tick, to warm its code. It must then do nothing. */
    @Internal
    public void rehearse(Runnable task) {
        rehearsal.standIn(task);
    }

    /** False while a task is only being rehearsed. */
    @Internal
    public boolean isTicking() {
        return tables.running;
    }

    /** The loop has stopped for good, so the time until a synchronize is no stall. */
    @Internal
    public void afterLoop() {
        synchronizer.running = false;
        owner.restore(Owner.NOBODY);
    }

    /** Rises when something throws for the first time. Any thread may call it, and it does not allocate. */
    @Internal
    public long firstFailures() {
        return failures.firsts();
    }

    long pollBackground() {
        takeChanges();
        return background.poll(background.tickNs(grid.nextNs()));
    }

    private void takeChanges() {
        handover.applyTo(this);
        tables.settle();
        synchronizer.running = true;
    }

    /** Only the period is required. */
    public static final class Builder {
        private static final Duration MIN_PERIOD = Duration.ofNanos(1000);
        private static final Duration MAX_PERIOD = Duration.ofHours(1);
        private static final int MAX_ENTRIES = 1 << 20;

        private long periodNs;
        private long spinNs = -1;
        private long leastSpinNs = Long.MAX_VALUE;
        private TickListener listener = (_, _) -> {};
        private int controllers = 1;
        private int tasksEach = 8;
        private NanoClock clock = SystemNanoClock.INSTANCE;
        private OverrunPolicy policy = OverrunPolicy.KEEP_PHASE;
        private boolean timing = true;
        private FailureHandler failureHandler = (source, failure) -> {};
        private long tickNumber;

        private Builder() {}

        /** The time between ticks, from 1 µs to 1 hour. Required. */
        public Builder period(Duration period) {
            require(
                    period.compareTo(MIN_PERIOD) >= 0 && period.compareTo(MAX_PERIOD) <= 0,
                    "the period must be from 1 microsecond to 1 hour, not " + period);
            periodNs = period.toNanos();
            return this;
        }

        /** How long before a tick the loop stops sleeping and spins. Default: a fifth of the period, up to 500 µs. */
        public Builder spinThreshold(Duration threshold) {
            require(!threshold.isNegative(), "the spin threshold must not be negative: " + threshold);
            spinNs = threshold.toNanos();
            leastSpinNs = Long.MAX_VALUE;
            return this;
        }

        /** Has the loop keep the threshold at twice the host's recent worst wake-up latency, within these limits. */
        public Builder spinThreshold(Duration least, Duration most) {
            require(
                    !least.isNegative() && least.compareTo(most) <= 0,
                    "the spin threshold's limits must rise from 0 or more");
            spinNs = most.toNanos();
            leastSpinNs = least.toNanos();
            return this;
        }

        /** Sets the listener that gets each tick's lateness and run time, on the loop's thread. Default: none. */
        public Builder onTick(TickListener tickListener) {
            listener = requireNonNull(tickListener);
            return this;
        }

        /** The number of task tables. Default: 1. */
        public Builder controllers(int count) {
            require(count > 0, "there must be at least one controller, not " + count);
            controllers = count;
            return this;
        }

        /** The size of each table. Default: 8. */
        public Builder tasksPerController(int count) {
            require(count > 0, "a table must hold at least one task, not " + count);
            tasksEach = count;
            return this;
        }

        /** The clock must be monotonic, so never a wall clock. Default: {@link System#nanoTime()}. */
        public Builder clock(NanoClock clock) {
            this.clock = requireNonNull(clock);
            return this;
        }

        /** What happens after missed ticks. Default: {@link OverrunPolicy#KEEP_PHASE}. */
        public Builder overrunPolicy(OverrunPolicy policy) {
            this.policy = requireNonNull(policy);
            return this;
        }

        /** Whether each task's run time and lateness are measured, at one clock reading a run. Default: true. */
        public Builder taskTiming(boolean enabled) {
            timing = enabled;
            return this;
        }

        /** Sets the handler for exceptions from tasks and other work. They are counted either way. Default: none. */
        public Builder onFailure(FailureHandler handler) {
            failureHandler = requireNonNull(handler);
            return this;
        }

        Builder tickNumber(long start) {
            tickNumber = start;
            return this;
        }

        /**
         * Builds the scheduler. Its first tick is one period from now.
         *
         * @throws IllegalStateException if no period was set
         * @throws IllegalArgumentException if the tables together have more than 2^20 entries
         */
        public Scheduler build() {
            if (periodNs == 0) {
                throw new IllegalStateException("the scheduler needs a period");
            }
            require((long) controllers * tasksEach <= MAX_ENTRIES, "the tables hold at most " + MAX_ENTRIES + " tasks");
            return new Scheduler(this);
        }

        private static void require(boolean condition, String message) {
            if (!condition) {
                throw new IllegalArgumentException(message);
            }
        }
    }
}
