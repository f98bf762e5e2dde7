package io.canticle.sync;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.FrameFifo;
import io.canticle.can.QueuedPort;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.WaitingClock;

/**
 * Keeps a board's clock in step with a master's. Build the scheduler on {@link #clock()} and add this as background
 * work. Once {@link #isAnchored()}, call {@code scheduler.synchronize(tickZeroNs())}: tick n then falls at master time
 * n times the period on every board.
 *
 * <p>The clock never jumps or runs backwards, and its rate changes by 1 % at most. So when a master comes back with
 * another time, a follower slews until its ticks are in step again and their numbers agree within each second.
 * {@link SyncSettings#renumberTicks()} makes that much quicker.
 *
 * <p>A master that hears another gives way and follows it, unless its own time is the later one and it has been
 * sending. It takes over again if the other goes silent.
 *
 * <p>For the loop's thread. Nothing but {@link #statistics()} allocates.
 */
public final class TimeSync implements BackgroundWork {
    private static final long BUDGET_NS = 20_000;

    /** A master listens for this many periods before it first sends. */
    private static final int LISTEN_PERIODS = 3;

    private static final long IN_STEP_NS = 30_000;
    private static final long TIME_CHANGE_NS = 1_000_000;

    private final SyncSettings settings;
    private final CanPort port;
    private final WaitingClock local;
    private final SteeredClock clock;
    private final SyncSender sender;
    private final SyncReceiver receiver;
    private final MasterEstimate estimate = new MasterEstimate();
    private final FrameFifo arrived = new FrameFifo(16);
    private final CanFrame frame = new CanFrame();
    private final long tickNs;
    private final long cycleNs;

    private volatile SyncState state = SyncState.SEARCHING;
    private boolean anchored;
    private boolean polled;
    private long firstPollNs;
    private boolean aligned;
    private boolean everLocked;

    /** The master's time minus the steered clock's time. */
    private long offsetNs;

    private long sendAtNs;
    private long measuredNs;
    private long errorNs;
    private long samples;
    private long outliers;
    private long masterLosses;
    private long timeChanges;

    TimeSync(SyncSettings settings, CanPort port, WaitingClock local, long tickNs) {
        this.settings = settings;
        this.port = port;
        this.local = local;
        this.tickNs = tickNs;
        cycleNs = settings.renumbers ? tickNs : tickNs * Math.max(SyncFormat.SECOND_NS / tickNs, 1);
        clock = new SteeredClock(local);
        SyncFormat format = new SyncFormat(settings);
        sender = new SyncSender(port, format, settings);
        receiver = new SyncReceiver(port, format);
        port.onSent(sent -> {
            if (format.hasOurId(sent)) {
                sender.onSent(sent);
            }
        });
        port.onReceived(received -> {
            if (format.hasOurId(received)) {
                port.watchClosely(0);
                receiver.rejected += arrived.offer(received) ? 0 : 1;
            }
        });
    }

    /** Begins the settings for a master, or for a follower if {@code master} is false. */
    public static SyncSettings builder(boolean master) {
        return new SyncSettings(master);
    }

    /** The clock that follows the master. Build the scheduler on it, and use it only on the loop's thread. */
    public WaitingClock clock() {
        return clock;
    }

    /**
     * On a master, starts its time now, which it otherwise does once it has heard no other for half a second or more.
     * On a follower, stops waiting for a master; it slews to one that comes later.
     */
    public void anchor() {
        if (!anchored) {
            anchored = true;
            offsetNs = settings.startNs - clock.nanoTime();
            if (settings.master) {
                lead();
            }
        }
    }

    /** Whether {@link #tickZeroNs()} is known: after {@link #anchor()}, or once a follower has locked. */
    public boolean isAnchored() {
        return anchored;
    }

    /** The reading of {@link #clock()} at which master time was 0. */
    public long tickZeroNs() {
        return -offsetNs;
    }

    @Override
    public long poll() {
        while (arrived.poll(frame)) {
            if (receiver.accept(frame)) {
                onMeasurement();
            }
        }
        long localNs = local.nanoTime();
        if (state == SyncState.MASTER) {
            return send(localNs);
        }
        if (state != SyncState.SEARCHING
                && state != SyncState.HOLDOVER
                && localNs - measuredNs > receiver.silenceNs()) {
            state = SyncState.HOLDOVER;
            masterLosses++;
        }
        if (samples == 0 && port instanceof QueuedPort queued) {
            queued.checkServed();
        }
        firstPollNs = polled ? firstPollNs : localNs;
        polled = true;
        long patienceNs = receiver.silenceNs() + settings.address * settings.periodNs;
        if (settings.master && anchored && localNs - receiver.heardNs() > patienceNs) {
            lead();
        } else if (settings.master && samples == 0 && localNs - firstPollNs > patienceNs) {
            anchor();
        }
        return receiver.watch(localNs);
    }

    /** Becomes the master. SYNCs are sent midway between two ticks, where neither side's polling is interrupted. */
    private void lead() {
        state = SyncState.MASTER;
        long masterNs = clock.nanoTime() + offsetNs;
        sendAtNs = (masterNs / tickNs) * tickNs + tickNs / 2 + LISTEN_PERIODS * settings.periodNs;
        sender.pairs = 0;
    }

    private long send(long localNs) {
        long masterNs = clock.at(localNs) + offsetNs;
        if (masterNs - sendAtNs >= 0) {
            sender.sendSync(masterNs, localNs);
            sendAtNs += ((masterNs - sendAtNs) / settings.periodNs + 1) * settings.periodNs;
        }
        return Math.min(sender.followUp(clock, offsetNs, localNs), sendAtNs - masterNs);
    }

    private void onMeasurement() {
        if (state == SyncState.MASTER) {
            receiver.rivalFrames++;
            if (sender.pairs > 0 && receiver.masterNs < clock.at(receiver.localNs) + offsetNs) {
                return;
            }
            state = SyncState.SEARCHING;
            estimate.forget();
        }
        if (receiver.takeChangeOfMaster()) {
            estimate.forget();
        }
        samples++;
        boolean believed = estimate.add(receiver.localNs, receiver.masterNs, receiver.windowNs);
        outliers += believed ? 0 : 1;
        if (!estimate.isFitted()) {
            aligned = false;
            // The lock was to a time that the master no longer has.
            state = state == SyncState.LOCKED ? SyncState.CATCHING_UP : state;
        } else if (believed) {
            follow();
        }
    }

    private void follow() {
        measuredNs = local.nanoTime();
        long aheadNs = estimate.at(measuredNs) - clock.at(measuredNs);
        if (!anchored) {
            anchored = true;
            offsetNs = aheadNs;
        } else if (!aligned) {
            timeChanges += everLocked && Math.abs(aheadNs - offsetNs) > TIME_CHANGE_NS ? 1 : 0;
            offsetNs += Math.floorDiv(aheadNs - offsetNs + cycleNs / 2, cycleNs) * cycleNs;
        }
        aligned = true;
        everLocked = true;
        errorNs = aheadNs - offsetNs;
        clock.steer(estimate.drift(), errorNs);
        state = Math.abs(errorNs) <= IN_STEP_NS + 4 * estimate.scatterNs() ? SyncState.LOCKED : SyncState.CATCHING_UP;
    }

    @Override
    public long pollBudgetNs() {
        return BUDGET_NS;
    }

    /** The present state. Any thread may call it. */
    public SyncState state() {
        return state;
    }

    /**
     * False for a master that has not yet sent enough for a follower to lock. A follower that reports a lock at that
     * point is still locked to the time from before the master restarted.
     */
    @Internal
    public boolean canHaveFollowers() {
        return state != SyncState.MASTER || sender.pairs >= MasterEstimate.ENOUGH;
    }

    /** Whether it leads, or follows closely enough for the board to begin its work. */
    @Internal
    public boolean isInStep() {
        return settings.master ? state == SyncState.MASTER || state == SyncState.LOCKED : anchored;
    }

    /** Whether it was set up as a master. */
    @Internal
    public boolean isMaster() {
        return settings.master;
    }

    @Internal
    public int id() {
        return settings.id;
    }

    @Internal
    public int address() {
        return settings.address;
    }

    @Internal
    public long periodNs() {
        return settings.periodNs;
    }

    /** How often the master came back with another time. Does not allocate. */
    public long timeChanges() {
        return timeChanges;
    }

    /** The number of frames from a second master. Does not allocate. */
    public long rivalFrames() {
        return receiver.rivalFrames;
    }

    /** A snapshot, which allocates. Call it on the loop's thread, or after the loop has stopped. */
    public SyncStatistics statistics() {
        return new SyncStatistics(
                state,
                errorNs,
                1e6 * estimate.drift(),
                samples + sender.pairs,
                receiver.rejected,
                outliers,
                masterLosses,
                timeChanges,
                receiver.rivalFrames);
    }
}
