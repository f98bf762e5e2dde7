package io.canticle.scheduler;

import io.canticle.Internal;
import java.time.Duration;

/**
 * The one loop: background work, sleep, spin, tick. It is the same in real and in virtual time.
 *
 * <p>If the scheduler has neither ticked nor been synchronized, its first tick falls one period after the loop is
 * made. Use the loop on the scheduler's own thread. It does not allocate.
 */
public final class TickLoop {
    /** A shorter sleep would cost more in switching than it frees. */
    private static final long MIN_SLEEP_NS = 20_000;

    private static final Duration FOREVER = Duration.ofNanos(1L << 62);
    private static final long WARMING_NS = 40_000;
    private static final long FINISHING_STEP_NS = 10_000_000;

    private final Scheduler scheduler;
    private final WaitingClock clock;
    private final long startNs;

    /** Whether the scheduler has a clock of its own, which may be steered away from this one. */
    private final boolean mayPart;

    private long warmedForNs;
    private Runnable whenLate = () -> {};

    /**
     * The clock must tell the same time as the scheduler's.
     *
     * @throws IllegalStateException if it does not, now or later
     */
    public TickLoop(Scheduler scheduler, WaitingClock clock) {
        this.scheduler = scheduler;
        this.clock = clock;
        mayPart = scheduler.clock() instanceof WaitingClock own && !own.equals(clock);
        checkOwner();
        checkClock();
        scheduler.background().sleepOn(clock);
        startNs = clock.nanoTime();
        scheduler.startGrid(startNs);
    }

    private void checkOwner() {
        scheduler.owner().check("the loop");
    }

    private void checkClock() {
        long toleranceNs = 100 * scheduler.getPeriodUs();
        long beforeNs = clock.nanoTime();
        long theirsNs = scheduler.clock().nanoTime();
        if (theirsNs - beforeNs < -toleranceNs
                || theirsNs - clock.nanoTime() > toleranceNs
                || WaitingClock.differ(clock, scheduler.clock())) {
            throw new IllegalStateException("the loop and the scheduler are on different clocks; give the loop the one"
                    + " that Scheduler.builder().clock(...) was given, which by default is real time");
        }
    }

    /** When the loop was made. */
    public long startNs() {
        return startNs;
    }

    /** Runs until the duration has passed, and includes a tick that falls exactly at its end. */
    public void runFor(Duration duration) {
        long endNs = clock.nanoTime() + (duration.compareTo(FOREVER) < 0 ? duration : FOREVER).toNanos();
        checkOwner();
        long before = scheduler.owner().take();
        try {
            while (hasWorkBy(endNs)) {
                stepAsOwner(endNs);
            }
        } finally {
            scheduler.owner().restore(before);
        }
    }

    /** Whether {@code endNs} is still to come, or a tick that is due by then has not run. */
    public boolean hasWorkBy(long endNs) {
        return endNs - scheduler.nextTickNs() >= 0 || endNs - clock.nanoTime() > 0;
    }

    /**
     * Does a round of background work, and then waits once or runs a tick. It does not wait past {@code limitNs},
     * but for the ports' turn before a tick that is due by then.
     *
     * @return whether a tick ran
     */
    public boolean step(long limitNs) {
        if (scheduler.owner().isCaller()) {
            return stepAsOwner(limitNs);
        }
        checkOwner();
        long before = scheduler.owner().take();
        try {
            return stepAsOwner(limitNs);
        } finally {
            scheduler.owner().restore(before);
        }
    }

    private boolean stepAsOwner(long limitNs) {
        long wantedNs = scheduler.pollBackground();
        // Read after the background work, which may have moved the grid.
        long tickNs = scheduler.background().tickNs(scheduler.nextTickNs());
        long deadlineNs = scheduler.background().deadlineNs(tickNs);
        long latestNs = limitNs - scheduler.nextTickNs() >= 0 ? tickNs : limitNs;
        long wakeNs = earlier(earlier(wantedNs, latestNs), deadlineNs);
        long spinFromNs = deadlineNs - scheduler.spinThresholdNs();
        long nowNs = clock.nanoTime();
        if (spinFromNs - nowNs <= 0 && deadlineNs == tickNs && tickNs != warmedForNs && tickNs - nowNs > WARMING_NS) {
            warmedForNs = tickNs;
            scheduler.background().warming.run();
        }
        if (spinFromNs - nowNs <= 0 && wakeNs == deadlineNs) {
            if (deadlineNs == tickNs) {
                beforeLateTick(nowNs);
                boolean ticked = scheduler.update();
                if (mayPart || !ticked) {
                    checkClock();
                }
                return ticked;
            }
            scheduler.background().runTimed(clock, deadlineNs);
            return false;
        }
        if (spinFromNs - nowNs > 0) {
            wakeNs = earlier(wakeNs, spinFromNs);
            long sleepEndNs =
                    earlier(earlier(scheduler.background().sleepEndNs(nowNs, deadlineNs), latestNs), spinFromNs);
            if (sleepEndNs - nowNs >= MIN_SLEEP_NS) {
                sleep(sleepEndNs, deadlineNs);
                return false;
            }
        }
        clock.spinUntil(wakeNs);
        return false;
    }

    private void beforeLateTick(long nowNs) {
        if (nowNs - scheduler.nextTickNs() > 0) {
            whenLate.run();
        }
    }

    /** Sets what is done just before a tick that is already late, once the ports have had their turn. */
    @Internal
    public void whenLate(Runnable action) {
        whenLate = action;
    }

    /** Whether frames are being held for their slots. */
    @Internal
    public boolean hasSlotsToCome() {
        TimedWork timed = scheduler.background().timed;
        return timed != null && timed.isPending();
    }

    /** When the loop must next be on time: for a slot, or else for the tick. */
    @Internal
    public long nextInstantNs() {
        return scheduler.background().deadlineNs(scheduler.nextTickNs());
    }

    /** After the last tick: one step towards the slots that it has filled. Returns false once there are none. */
    @Internal
    public boolean finishSlots() {
        Background background = scheduler.background();
        if (!hasSlotsToCome()) {
            return false;
        }
        long laterNs = clock.nanoTime() + FINISHING_STEP_NS;
        long wantedNs = background.poll(laterNs);
        long deadlineNs = background.deadlineNs(laterNs);
        if (deadlineNs != laterNs && wantedNs - deadlineNs >= 0) {
            background.runTimed(clock, deadlineNs);
        } else {
            clock.spinUntil(earlier(wantedNs, deadlineNs));
        }
        return true;
    }

    private void sleep(long endNs, long deadlineNs) {
        boolean interrupted = clock.sleepUntilInterrupt(endNs);
        long nowNs = clock.nanoTime();
        scheduler.background().overslept = nowNs - deadlineNs > 0;
        scheduler.spin().onWakeUp(nowNs - endNs);
        scheduler.background().afterSleep(nowNs, interrupted);
    }

    private static long earlier(long aNs, long bNs) {
        return aNs - bNs < 0 ? aNs : bNs;
    }
}
