package io.canticle.scheduler;

import io.canticle.Internal;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.agrona.collections.ArrayUtil;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** Fits the steps of {@link BackgroundWork} into the time between ticks, in turn. */
@Internal
public final class Background {
    /** How long before its last chance a port that gets bursts is looked at, so that the step still fits. */
    public static final long LOOK_EARLY_NS = 4000;

    private final NanoClock clock;
    private final Failures failures;
    private final PortsTurn portsTurn;
    private Entry[] entries = {};
    /** The entries as they take turns: first the ports that get bursts, the most endangered first. */
    private Entry[] order = {};

    private int bursty;
    private int turn;

    @Nullable
    TimedWork timed;

    Runnable warming = () -> {};
    Runnable betweenTickAndPorts = () -> {};
    boolean overslept;
    private boolean justTicked;
    private @Nullable WaitingClock sleeper;

    Background(NanoClock clock, Failures failures, long periodNs) {
        portsTurn = new PortsTurn(periodNs);
        this.clock = clock;
        this.failures = failures;
    }

    void add(String name, BackgroundWork work) {
        entries = ArrayUtil.add(
                entries, new Entry(name, work, work.isPort() ? portsTurn.add(work) : null, clock.nanoTime()));
        order = ArrayUtil.add(order, entries[entries.length - 1]);
        reserve();
        if (sleeper != null) {
            sleepOn(sleeper);
        }
    }

    /**
     * At set-up: this port can get more frames in a row than its device holds. It is then the last to be served before
     * each tick and slot, and the first after it. Ports that were named earlier go ahead of it.
     */
    public void expectBursts(BackgroundWork port) {
        int index = Arrays.stream(order).map(entry -> entry.work).toList().indexOf(port);
        order[index].getsBursts = true;
        Collections.rotate(Arrays.asList(order).subList(bursty++, index + 1), 1);
        reserve();
    }

    private void reserve() {
        long reserveNs = 0;
        for (Entry entry : order) {
            entry.reserveNs = reserveNs;
            reserveNs += entry.getsBursts ? entry.work.pollBudgetNs() : 0;
        }
    }

    /** Sets the work of the instants between ticks. At set-up. */
    public void setTimedWork(TimedWork work) {
        timed = work;
    }

    /** Sets what a {@link TickLoop} does after each tick, before any of the tick's frames leaves. At set-up. */
    public void beforePorts(Runnable action) {
        betweenTickAndPorts = action;
    }

    /** Sets brief work for the spin before a tick, to bring code into the caches. A late loop leaves it out. */
    public void whileSpinning(Runnable action) {
        warming = action;
    }

    /** Whether the last sleep ran past the tick or the slot that it was for. */
    public boolean hasOverslept() {
        return overslept;
    }

    /** Tells the clock that the loop sleeps on about each piece of work's interrupt. */
    void sleepOn(WaitingClock waiting) {
        sleeper = waiting;
        for (Entry entry : entries) {
            Interrupt interrupt = entry.interrupt;
            entry.wakesLoop = interrupt != null
                    && (interrupt.descriptor() == Interrupt.NO_DESCRIPTOR || waiting.wakeOn(interrupt));
        }
    }

    /** When a sleep that begins now must end: as {@link #poll} returned, or later where interrupts can end it. */
    long sleepEndNs(long nowNs, long deadlineNs) {
        long wakeNs = deadlineNs;
        for (Entry entry : entries) {
            long startNs = entry.wantedNs - nowNs > 0 ? entry.wantedNs : nowNs;
            if (entry.wakesLoop && startNs != nowNs) {
                startNs = nowNs + Math.max(startNs - nowNs, Math.min(entry.work.sleepNs(), deadlineNs - nowNs));
            }
            if (entry.roomNs(startNs, deadlineNs) >= entry.work.pollBudgetNs() && startNs - wakeNs < 0) {
                wakeNs = startNs;
            }
        }
        return wakeNs;
    }

    /** Work that the loop slept on is due now if its time has passed meanwhile, or if it may have ended the sleep. */
    void afterSleep(long nowNs, boolean interrupted) {
        for (Entry entry : entries) {
            if (entry.wakesLoop && (interrupted || nowNs - entry.wantedNs > 0)) {
                entry.wantedNs = nowNs;
            }
        }
    }

    void afterTick(long nowNs, long tookNs, long nextTickNs) {
        justTicked = true;
        portsTurn.afterTick(tookNs, nextTickNs - nowNs);
        for (Entry entry : entries) {
            entry.starved = !entry.polledSinceTick;
            entry.polledSinceTick = false;
            entry.wantedNs = nowNs;
        }
        afterPause(nowNs);
    }

    /** No work has been served for a while. */
    private void afterPause(long nowNs) {
        for (int i = 0; i < order.length && bursty > 0; i++) {
            turn = 0;
            order[i].servedSincePause = false;
            order[i].wantedNs = i < bursty && order[i].wantedNs - nowNs > 0 ? nowNs : order[i].wantedNs;
        }
    }

    /** When the tick that is due at this time may begin: then, or later if a port has yet to have its turn. */
    long tickNs(long dueNs) {
        if (justTicked) {
            justTicked = false;
            betweenTickAndPorts.run();
            portsTurn.begin(clock.nanoTime(), dueNs);
        }
        return portsTurn.tickNs(dueNs);
    }

    /** Gives one step to each piece of work that is due and fits. Returns when the next is due, or {@code tickNs}. */
    long poll(long tickNs) {
        if (entries.length == 0) {
            return tickNs;
        }
        long nowNs = clock.nanoTime();
        long wakeNs = tickNs;
        long deadlineNs = deadlineNs(tickNs);
        int first = turn;
        for (int i = 0; i < entries.length; i++) {
            int index = (first + i) % entries.length;
            Entry entry = order[index];
            long budgetNs = entry.work.pollBudgetNs();
            boolean lastChance = entry.port != null && !entry.polledSinceTick && tickNs - nowNs < budgetNs;
            if (entry.getsBursts) {
                entry.aimAtLastLook(nowNs, deadlineNs - budgetNs);
            }
            if (entry.starved
                    || lastChance
                    || (nowNs - entry.wantedNs >= 0 && entry.roomNs(nowNs, deadlineNs) >= budgetNs)) {
                do {
                    nowNs = step(entry, nowNs, budgetNs, tickNs);
                    deadlineNs = deadlineNs(tickNs);
                } while (entry.wantedNs == nowNs && deadlineNs - nowNs >= budgetNs && entry.work.keepsLoop());
                turn = index + 1;
                if (entry.getsBursts) {
                    entry.aimAtLastLook(nowNs, deadlineNs - budgetNs);
                }
            }
            long startNs = entry.wantedNs - nowNs > 0 ? entry.wantedNs : nowNs;
            if (entry.roomNs(startNs, deadlineNs) >= budgetNs && startNs - wakeNs < 0) {
                wakeNs = startNs;
            }
        }
        return wakeNs;
    }

    /** The next instant of the timed work, or the tick if that comes first. */
    long deadlineNs(long tickNs) {
        return timed == null ? tickNs : timed.nextNs(tickNs);
    }

    /** Spins until the timed work's instant, and runs it. */
    void runTimed(WaitingClock waiting, long instantNs) {
        long nowNs = waiting.spinUntil(instantNs);
        if (timed != null && !timed.run(waiting)) {
            for (Entry entry : entries) {
                entry.wantedNs = nowNs - entry.wantedNs < 0 ? nowNs : entry.wantedNs;
            }
        }
        afterPause(nowNs);
    }

    private long step(Entry entry, long startNs, long budgetNs, long tickNs) {
        long delayNs = BackgroundWork.IDLE;
        entry.tally.runs++;
        try {
            if (entry.getsBursts && (!entry.servedSincePause || entry.lastLookNs - startNs < budgetNs)) {
                entry.work.receiveFirst();
            }
            delayNs = entry.work.poll();
        } catch (Throwable failure) {
            failures.report(entry.work, failure, entry.tally);
        }
        long endNs = clock.nanoTime();
        entry.tally.timed(startNs - entry.wantedNs, endNs - startNs, budgetNs);
        if (entry.port != null) {
            entry.port.afterStep(endNs, delayNs);
        }
        entry.starved = false;
        entry.servedSincePause = true;
        entry.steppedNs = startNs;
        entry.polledSinceTick = true;
        entry.wantedNs = endNs + Math.min(delayNs, tickNs - endNs);
        return endNs;
    }

    void snapshot(List<TaskStatistics> into) {
        for (Entry entry : entries) {
            into.add(entry.tally.snapshot(entry.name, TaskStatistics.BACKGROUND));
        }
    }

    private static final class Entry {
        final String name;
        final BackgroundWork work;
        final @Nullable Interrupt interrupt;
        final PortsTurn.@Nullable Port port;
        final Tally tally = new Tally();
        long wantedNs;
        boolean polledSinceTick = true;
        boolean starved;
        boolean wakesLoop;
        boolean getsBursts;
        boolean servedSincePause;
        long steppedNs;
        long lastLookNs;

        /** The time before each tick and slot that belongs to ports that are more endangered. */
        long reserveNs;

        Entry(String name, BackgroundWork work, PortsTurn.@Nullable Port port, long wantedNs) {
            this.port = port;
            this.name = name;
            this.work = work;
            this.interrupt = work.interrupt();
            this.wantedNs = wantedNs;
            steppedNs = wantedNs;
        }

        /** Its first step after a pause need leave nothing to others, or a short gap would starve it. */
        long roomNs(long fromNs, long deadlineNs) {
            return deadlineNs - fromNs - (servedSincePause ? reserveNs : 0);
        }

        /** {@code latestNs} is the last start of a step that ends in time. */
        void aimAtLastLook(long nowNs, long latestNs) {
            lastLookNs = latestNs - reserveNs - LOOK_EARLY_NS;
            if (steppedNs - lastLookNs < 0 && wantedNs - lastLookNs > 0) {
                wantedNs = lastLookNs - nowNs > 0 ? lastLookNs : nowNs;
            }
        }
    }
}
