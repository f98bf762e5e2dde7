package io.canticle.module;

import io.canticle.scheduler.Scheduler;

/**
 * The host's first task in each tick: it sets the modules' time, checks for a stall, hands out received frames, reads
 * the inputs, and beats the heartbeat. On the loop's thread, and it does not allocate.
 */
final class TickStart {
    private final HostParts board;
    private final Scheduler scheduler;
    private final Supervisor supervisor;
    private final Event inputsFailed;
    private final Event heartbeatFailed;
    long entryLatenessNs;
    private long startOriginNs;

    /** How far the modules' count of ticks is ahead of the scheduler's. */
    private long ticksAhead;

    /** The time of the last of the waiting ticks that came before the loop. The loop's own count on from it. */
    private long waitedNs;

    TickStart(HostParts board, Scheduler scheduler, Supervisor supervisor) {
        this.board = board;
        this.scheduler = scheduler;
        this.supervisor = supervisor;
        inputsFailed = board.events.define("an input could not be read", true);
        heartbeatFailed = board.events.define("the heartbeat's output could not be set", true);
    }

    void start(long originNs) {
        scheduler.synchronize(originNs);
        startOriginNs = originNs;
        ticksAhead = 0;
        board.time.nowNs = scheduler.tickNumber() * board.time.periodNs;
        board.time.startNs = board.time.nowNs;
        board.events.start();
        board.tap.onValue(Tap.START, 0, scheduler.tickNumber());
        board.interlocks.start();
        board.budget.restart(board.clock.nanoTime());
        dispatchWhileWaiting();
        board.lines.waiting = false;
        board.started = true;
    }

    void renumber(long originNs) {
        long before = moduleTick();
        scheduler.synchronize(originNs);
        ticksAhead = (originNs - startOriginNs) / board.time.periodNs;
        board.tap.onValue(Tap.RENUMBER, Math.clamp(moduleTick() - before, 0, 0xFFFF), ticksAhead);
    }

    private long moduleTick() {
        return scheduler.tickNumber() + ticksAhead;
    }

    private void dispatchWhileWaiting() {
        board.lines.waiting = true;
        for (int i = 0; i < board.buses.size(); i++) {
            board.buses.get(i).dispatchWhileWaiting();
        }
    }

    void tickBeforeLoop(long elapsedNs) {
        waitedNs = elapsedNs;
        waitAt(elapsedNs);
    }

    private void waitAt(long nowNs) {
        board.time.nowNs = nowNs;
        dispatchWhileWaiting();
        board.makeSafe();
    }

    void beginTick() {
        long enteredNs = scheduler.clock().nanoTime();
        if (!scheduler.isTicking()) {
            return;
        }
        entryLatenessNs = enteredNs - (scheduler.nextTickNs() - board.time.periodNs);
        if (board.slots != null) {
            board.slots.missOverdue(enteredNs);
        }
        if (!board.started) {
            waitAt(waitedNs + scheduler.tickNumber() * board.time.periodNs);
            beat();
            return;
        }
        board.time.previousNs = board.time.nowNs;
        board.time.nowNs = moduleTick() * board.time.periodNs;
        board.tap.onValue(Tap.TICK, 0, moduleTick());
        boolean trippedBefore = board.tripped;
        supervisor.beginTick(entryLatenessNs);
        readInputs();
        if (trippedBefore) {
            board.makeSafe();
        }
        for (int i = 0; i < board.modules.size() && !board.tripped; i++) {
            if (board.modules.get(i).isStopped()) {
                board.modules.get(i).safeState();
            }
        }
        beat();
    }

    /** Comes after the check for a stall, so that a loop that was frozen never beats again. */
    private void beat() {
        try {
            board.lines.beat();
        } catch (Throwable e) {
            board.trip(heartbeatFailed);
            throw e;
        }
    }

    private void readInputs() {
        board.time.inputsReadNs = board.clock.nanoTime();
        long offsetNs = board.time.nowNs - board.time.inputsReadNs;
        try {
            for (int i = 0; i < board.buses.size(); i++) {
                board.buses.get(i).checkState();
                board.buses.get(i).dispatch(offsetNs);
            }
            board.interlocks.checkSilences();
            board.lines.sample();
        } catch (Throwable e) {
            board.trip(inputsFailed);
            throw e;
        }
    }
}
