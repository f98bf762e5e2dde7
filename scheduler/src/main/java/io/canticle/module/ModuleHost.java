package io.canticle.module;

import io.canticle.Internal;
import io.canticle.analysis.Plan;
import io.canticle.analysis.Planner;
import io.canticle.analysis.Slot;
import io.canticle.analysis.SlotBus;
import io.canticle.analysis.Workload;
import io.canticle.can.Dispatch;
import io.canticle.can.IdFilter;
import io.canticle.can.QueuedPort;
import io.canticle.realtime.StallWatchdog;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import java.util.stream.Collectors;
import org.agrona.concurrent.NanoClock;

/**
 * Runs vehicle modules on one scheduler. Build it, call {@link #start()}, and run {@link #scheduler()} in a {@code
 * RealtimeThread} or a {@code TickLoop}.
 *
 * <p>Each tick begins by looking at the buses, handing out received frames and reading the inputs. The modules' tasks
 * follow, round-robin across the buses' tables.
 *
 * <p>Ticks may run before the start, while the board waits for time sync. No task runs then, and the modules send their
 * safe state from {@link VehicleModule#onWaitingTick}.
 *
 * <p>The board trips when a critical module throws or keeps making it miss ticks, the loop stalls, or the host is shut
 * down. Guarded outputs then go low and every module's safe state is called, from then on. Only a new start of the
 * program undoes that. Any other module that keeps making it miss ticks is stopped.
 */
public final class ModuleHost implements AutoCloseable {
    private static final Duration INPUTS_BUDGET = Duration.ofNanos(30_000);

    private final HostParts board;
    private final Scheduler scheduler;
    private final Supervisor supervisor;
    private final Event stopped;
    private final TickStart tickStart;
    private final HostPlan plan;
    private final List<HostedModule> modules;
    private boolean closed;

    ModuleHost(
            HostParts board,
            Scheduler scheduler,
            Duration stallTimeout,
            Duration readingTime,
            List<SlotBus> slotBuses) {
        this.board = board;
        this.scheduler = scheduler;
        modules = List.copyOf(board.modules);
        supervisor = new Supervisor(board, stallTimeout);
        scheduler.background().beforePorts(supervisor::afterTick);
        board.calls.owner = scheduler.owner();
        stopped = board.events.define("stopping", false);
        tickStart = new TickStart(board, scheduler, supervisor);
        Duration inputsBudget = INPUTS_BUDGET.plus(readingTime.multipliedBy(board.lines.analogInputs()));
        Runnable first = tickStart::beginTick;
        scheduler.rehearse(first);
        if (!scheduler.addTask(0, first, TaskOptions.every(1).named("inputs").budget(inputsBudget))) {
            throw new IllegalStateException("the host's own table is full");
        }
        TaskPlacer.place(board, scheduler);
        for (HostBus bus : board.buses) {
            bus.finishSetUp();
            scheduler.addBackground(bus.name, bus.port);
        }
        plan = new HostPlan(board, scheduler, inputsBudget.toNanos(), slotBuses);
    }

    /** Begins the settings of a host. The clock must be the one that the ports were opened with. */
    public static HostSettings builder(Duration tick, NanoClock clock) {
        return new HostSettings(tick, clock);
    }

    public Scheduler scheduler() {
        return scheduler;
    }

    /** Lets the modules run, with now as tick 0. Call it just before the loop begins, or between its ticks. */
    public void start() {
        start(scheduler.clock().nanoTime());
    }

    /** Lets the modules run, on a grid whose tick 0 fell at this time on the scheduler's clock. */
    public void start(long originNs) {
        tickStart.start(originNs);
    }

    /**
     * Moves tick 0 by a whole number of ticks, to where a restarted master has it, so that slow tasks are in phase with
     * the master's again. Module time does not jump. Between ticks, after the start.
     */
    @Internal
    public void renumber(long originNs) {
        tickStart.renumber(originNs);
    }

    /** A tick of waiting for a caller that has no loop yet, this long after its first. The caller polls the ports. */
    @Internal
    public void tickBeforeLoop(long elapsedNs) {
        tickStart.tickBeforeLoop(elapsedNs);
    }

    /**
     * The stall watchdog. Start it once the loop runs in real time. It drives the guarded outputs low even while the
     * loop is stuck.
     */
    public StallWatchdog watchdog() {
        return supervisor.watchdog;
    }

    /** From any thread: drives the guarded outputs low for good, without waiting for the loop. */
    public void forceOutputsLow() {
        board.lines.forceLow();
    }

    /** Trips the board, once the loop has stopped. Poll the ports afterwards, so that the safe frames leave. */
    public void shutDown() {
        watchdog().close();
        board.tap.onValue(Tap.STOP, 0, 0);
        if (board.tripped) {
            board.makeSafe();
        }
        while (!board.stuck.isEmpty()) {
            board.stuck.remove().neverReturned();
        }
        board.trip(stopped);
    }

    /**
     * Passes an instruction to the module that has this code, on the loop's thread. Returns whether it was accepted.
     */
    public boolean instruct(int code, int argument) {
        for (int i = 0; i < board.modules.size() && board.started && !board.tripped; i++) {
            if (board.modules.get(i).takes(code)) {
                board.tap.onValue(Tap.INSTRUCTION, code, argument);
                return board.modules.get(i).instruct(code, argument);
            }
        }
        return false;
    }

    /**
     * Makes the next task of this module throw, or its next frame handler if it has no task, to show what then happens.
     * On the loop's thread, between ticks.
     */
    public void injectFailure(int module) {
        board.tap.onValue(Tap.FAILURE, module, 0);
        board.modules.get(module).failNext = true;
    }

    @Internal
    public Supervisor supervisor() {
        return supervisor;
    }

    /** Starts the modules, for a caller that gives them a log's frames and never runs the scheduler. */
    @Internal
    public Playback playback() {
        start(0);
        return new Playback(board);
    }

    @Internal
    public Calls calls() {
        return board.calls;
    }

    /** The present tick's time, as events give it. */
    @Internal
    public long nowNs() {
        return board.events.nowNs();
    }

    public boolean isStarted() {
        return board.started;
    }

    /** Whether the board has tripped, on a fault or by {@link #shutDown()}. Any thread may call it. */
    public boolean isTripped() {
        return board.tripped;
    }

    /** Whether it tripped for a fault, rather than being shut down. */
    public boolean hasFailed() {
        return board.tripped && stopped.count() == 0;
    }

    /** The modules, in the order added. A module's endpoint in roll calls is its place here, counted from 1. */
    public List<HostedModule> modules() {
        return modules;
    }

    /** The published values. Any thread may read them, but two readings may come from different ticks. */
    public List<Value> values() {
        return board.values.values().stream()
                .filter(ValueCell::isPublished)
                .map(cell -> new Value(cell, null))
                .toList();
    }

    /** Defines an event of the board's own, at set-up. */
    public Event event(String text, boolean fault) {
        return board.events.define(text, fault);
    }

    /** The channels and lines that the modules use. */
    @Internal
    public List<LineUse> lineUses() {
        return List.copyOf(board.lineUses);
    }

    /** The event of an ordinary stop. */
    @Internal
    public Event stopEvent() {
        return stopped;
    }

    /** Every event that can happen, with its count. */
    public List<Event> events() {
        return board.events.all();
    }

    /**
     * Passes the reader each event reported since the last call, with its module time in nanoseconds. Only one thread
     * may call this.
     */
    public void drainEvents(ObjLongConsumer<Event> reader) {
        board.events.drainWithoutValues(reader);
    }

    /** As {@link #drainEvents}, with each report's value, and with no allocation. */
    @Internal
    public void drainReports(EventListener reader) {
        board.events.drain(reader);
    }

    /** Adds a listener that is told of each report at once, on the loop's thread. Call it at set-up. */
    @Internal
    public void onEvent(EventListener listener) {
        board.events.listen(listener);
    }

    /** The settings that modules have declared tunable, in the order declared. */
    @Internal
    public List<Tunable> tunables() {
        return List.copyOf(board.tunables);
    }

    /**
     * Changes a setting whole, if its range allows the numbers, and returns whether it did. On the loop's thread,
     * between ticks and after the start. The caller must know that the drive is off, where the setting needs that.
     */
    @Internal
    public boolean tune(int tunable, double[] numbers, int count) {
        if (!board.started
                || tunable < 0
                || tunable >= board.tunables.size()
                || !board.tunables.get(tunable).range().allows(numbers, count)) {
            return false;
        }
        board.tap.onValue(Tap.TUNE, tunable, count);
        for (int i = 0; i < count; i++) {
            board.tap.onValue(Tap.NUMBER, i, Double.doubleToRawLongBits(numbers[i]));
        }
        board.tunables.get(tunable).set(numbers, count);
        return true;
    }

    /** The tasks and frames, for planning. */
    public Workload workload() {
        return plan.workload;
    }

    /** The slots of those frames of {@link #workload()} that have one. */
    @Internal
    public Map<Workload.Frame, Slot> slots() {
        return plan.slots;
    }

    /** The buses whose chips the loop serves first, since they get bursts. */
    @Internal
    public List<String> burstyBuses() {
        return plan.bursty;
    }

    /** The ids that each bus receives, by its name. */
    @Internal
    public Map<String, IdFilter> filters() {
        return board.buses.stream().collect(Collectors.toMap(bus -> bus.name, bus -> bus.filter));
    }

    /** Those frames of {@link #workload()} that command torque. */
    @Internal
    public Set<Workload.Frame> torqueFrames() {
        return plan.first;
    }

    /** What was last sent of the workload's frame at this place, which must be one of the board's own. */
    @Internal
    public Dispatch lastDispatch(int frame) {
        return Objects.requireNonNull(plan.dispatches.get(frame));
    }

    /** How long after its ideal time the last tick entered its first task. On the loop's thread. */
    @Internal
    public long entryLatenessNs() {
        return tickStart.entryLatenessNs;
    }

    /** Works out the plan of this host, with its slots. {@code lateness} is as for {@link Planner}. */
    public Plan plan(List<Planner.Bus> buses, Duration lateness) {
        Map<String, Planner.FdBus> fdBuses = board.buses.stream()
                .filter(bus -> bus.port.dataBitrate() > 0)
                .collect(Collectors.toMap(
                        bus -> bus.name,
                        bus -> new Planner.FdBus(
                                bus.port.dataBitrate(), bus.port instanceof QueuedPort port && port.isIdeal())));
        return new Planner(plan.workload, buses, lateness, plan.slots, Planner.Services.NONE, fdBuses).plan();
    }

    /** Closes the modules, last first. The ports are the caller's to close. */
    @Override
    public void close() {
        if (!closed) {
            closed = true;
            watchdog().close();
            board.lines.forceLow();
            board.closeModules();
        }
    }
}
