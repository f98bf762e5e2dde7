package io.canticle.car.board;

import io.canticle.can.CanPort;
import io.canticle.car.config.SyncConfig;
import io.canticle.car.support.Names;
import io.canticle.car.support.Units;
import io.canticle.module.Event;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.service.Muster;
import io.canticle.sync.SyncState;
import io.canticle.sync.TimeSync;
import java.util.Map;
import org.agrona.concurrent.NanoClock;

/** Lets a board's modules start when time sync allows it, and reports what becomes of the sync afterwards. */
public final class SyncCoordinator implements BackgroundWork {
    private static final long BUDGET_NS = 30_000;

    private final SyncConfig config;
    private final TimeSync sync;
    private final ModuleHost host;
    private final NanoClock clock;
    private final Muster muster;
    private final boolean awaitsBoards;
    private final Event[] entered = new Event[SyncState.values().length];
    private final Event[] missing;
    private final Event timedOut;
    private final Event allLocked;
    private final Event timeChanged;
    private final Event rival;
    private SyncState reported = SyncState.SEARCHING;
    private long timeChanges;
    private long deadlineNs;

    /** False for a twin, which is started with no master. */
    private boolean isOnSyncGrid;

    private long tickZeroNs;
    private volatile boolean gaveUp;
    private Runnable onGivingUp = () -> {};

    SyncCoordinator(SyncConfig config, TimeSync sync, ModuleHost host, CanPort port, NanoClock clock) {
        this.config = config;
        this.sync = sync;
        this.host = host;
        this.clock = clock;
        int[] awaited = config.master()
                ? config.waitFor().stream().mapToInt(address -> address).toArray()
                : new int[0];
        awaitsBoards = awaited.length > 0;
        muster = new Muster(port, awaited, SyncState.LOCKED.code(), clock.nanoTime());
        for (SyncState state : SyncState.values()) {
            boolean lost = state == SyncState.HOLDOVER;
            entered[state.code()] = host.event(
                    "sync: " + (lost ? "the master is silent; holding its last rate" : Names.words(state)), lost);
        }
        missing = config.waitFor().stream()
                .map(address -> host.event("sync: board " + address + " has not locked", true))
                .toArray(Event[]::new);
        timedOut = host.event(
                "sync: not in step after " + Units.time(config.timeout().toNanos()) + "; "
                        + Map.of("wait", "still waiting", "run", "running regardless", "stop", "stopping")
                                .get(config.onTimeout()),
                true);
        allLocked = host.event("sync: all awaited boards have locked", false);
        timeChanged = host.event("sync: the master's time has changed", true);
        rival = host.event("sync: there are two masters", true);
    }

    /** The action runs on the loop's thread, if time sync times out on a board that is set to stop then. */
    public void onGivingUp(Runnable action) {
        onGivingUp = action;
    }

    void begin() {
        deadlineNs = clock.nanoTime() + config.timeout().toNanos();
        if (config.master()) {
            sync.anchor();
        }
        startIfAllowed();
    }

    @Override
    public long poll() {
        long delayNs = sync.poll();
        if (!host.isStarted() && !gaveUp) {
            startIfAllowed();
        } else if (host.isStarted() && isOnSyncGrid && sync.tickZeroNs() != tickZeroNs) {
            tickZeroNs = sync.tickZeroNs();
            host.renumber(tickZeroNs);
        }
        if (sync.state() != reported) {
            reported = sync.state();
            entered[reported.code()].report();
        }
        if (sync.timeChanges() != timeChanges) {
            timeChanges = sync.timeChanges();
            timeChanged.report();
        }
        if (sync.rivalFrames() > 0 && rival.count() == 0) {
            rival.report();
        }
        return delayNs;
    }

    private void startIfAllowed() {
        long nowNs = clock.nanoTime();
        if (sync.isInStep() && (!awaitsBoards || (sync.canHaveFollowers() && muster.isComplete(nowNs)))) {
            start();
            if (awaitsBoards) {
                allLocked.report();
            }
        } else if (nowNs - deadlineNs >= 0 && timedOut.count() == 0) {
            onTimeout();
        }
    }

    private void start() {
        isOnSyncGrid = true;
        tickZeroNs = sync.tickZeroNs();
        host.start(tickZeroNs);
    }

    private void onTimeout() {
        for (int i = 0; i < missing.length; i++) {
            if (muster.isMissing(config.waitFor().get(i))) {
                missing[i].report();
            }
        }
        timedOut.report();
        if (config.onTimeout().equals("run")) {
            sync.anchor();
            start();
        } else if (config.onTimeout().equals("stop")) {
            gaveUp = true;
            onGivingUp.run();
        }
    }

    boolean hasGivenUp() {
        return gaveUp;
    }

    public TimeSync sync() {
        return sync;
    }

    @Override
    public long pollBudgetNs() {
        return BUDGET_NS;
    }
}
