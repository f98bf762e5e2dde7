package io.canticle.module;

import io.canticle.scheduler.WaitingClock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** What the modules of one host share. */
final class HostParts {
    /** The safe state gets half a period to leave in the middle of a tick, in this many rounds of the ports. */
    private static final int SENDING_ROUNDS = 200;

    final NanoClock clock;
    final TickTime time;
    final TimeBudget budget;
    final Calls calls;
    final Events events;
    final Interlocks interlocks = new Interlocks();
    final Lines lines;
    final Tap tap;
    final List<HostBus> buses = new ArrayList<>();
    final List<HostedModule> modules = new ArrayList<>();
    final List<ModuleTask> tasks = new ArrayList<>();
    final Map<String, ValueCell> values = new LinkedHashMap<>();
    final List<Tunable> tunables = new ArrayList<>();
    final List<LineUse> lineUses = new ArrayList<>();

    /** Of the modules that never returned, until that has been reported. */
    final Deque<ModuleHealth> stuck = new ArrayDeque<>();

    @Nullable
    SlotSender slots;

    /** Only on a host of simulated devices. */
    @Nullable
    IntToLongFunction ownTicks;

    /** The task that is running, if one is. */
    @Nullable
    ModuleTask running;

    /** How many modules' inverters have yet to say that they can give torque. */
    int invertersAwaited;

    /** Whether a gate has ever given less than it was asked for, in drive. */
    boolean torqueWasCut;

    /** Whether a module's {@code safeState} is being called on a tripped board. */
    boolean makingSafe;

    /** Whether that has sent frames since the ports were last served. */
    boolean safeFramesWait;

    /** Of the modules that are drives. */
    ValueCell[] driveStates = {};

    /** Whether all input comes from a recording or a log, so that no frame really leaves. */
    boolean replayed;

    /** What tripped the board. */
    @Nullable
    Event trippedBy;

    RuleBook ruleBook = RuleBook.NONE;

    volatile boolean started;
    volatile boolean tripped;

    HostParts(long periodNs, NanoClock clock, BoardIo io, Tap tap) {
        this.clock = clock;
        budget = new TimeBudget(periodNs);
        calls = new Calls(clock, budget);
        this.tap = tap;
        time = new TickTime(periodNs);
        events = new Events(time);
        lines = new Lines(io, tap);
    }

    /** A DBC's signal names cannot have dots, so an underscore stands for one. */
    ValueCell value(String name) {
        return values.computeIfAbsent(name.replace('.', '_'), _ -> new ValueCell(name, time));
    }

    boolean isBlocked() {
        return tripped || interlocks.blocking > 0;
    }

    /** A board with no drive of its own is taken to be driving. */
    boolean isDriving() {
        for (ValueCell state : driveStates) {
            if (state.get() == DriveState.DRIVE.code()) {
                return true;
            }
        }
        return driveStates.length == 0;
    }

    void trip(Event cause) {
        if (!tripped) {
            tripped = true;
            lines.forceLow();
            trippedBy = cause;
            cause.blocking = true;
            cause.report();
            if (slots != null) {
                slots.end();
            }
            makeSafe();
        }
    }

    /** Has each module send its safe state. Before the start no task has run, so {@code onWaitingTick} does that. */
    void makeSafe() {
        lines.waiting = !started;
        for (int i = 0; i < modules.size(); i++) {
            if (started) {
                makingSafe = true;
                modules.get(i).safeState();
                makingSafe = false;
            } else {
                modules.get(i).onWaitingTick();
            }
        }
    }

    /** Before more of the modules' code runs, which may be slow: lets the frames of the safe state leave. */
    void sendSafeFrames() {
        long endNs = clock.nanoTime() + time.periodNs / 2;
        for (int round = 0; round < SENDING_ROUNDS && safeFramesWait && endNs - clock.nanoTime() > 0; round++) {
            long roundEndNs = clock.nanoTime() + time.periodNs / 2 / SENDING_ROUNDS;
            safeFramesWait = false;
            for (int i = 0; i < buses.size(); i++) {
                safeFramesWait |= buses.get(i).serveSafeFrames();
            }
            if (safeFramesWait) {
                spinUntil(roundEndNs);
            }
        }
        // A blocked bus is waited for only once.
        for (int i = 0; i < buses.size(); i++) {
            buses.get(i).hasSafeFrames = false;
        }
        safeFramesWait = false;
    }

    void spinUntil(long timeNs) {
        if (clock instanceof WaitingClock waiting) {
            waiting.spinUntil(timeNs);
        }
    }

    /** Closes all modules in reverse order, even if some throw. */
    void closeModules() {
        modules.reversed().forEach(HostedModule::close);
    }
}
