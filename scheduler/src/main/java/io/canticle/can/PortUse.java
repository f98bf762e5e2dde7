package io.canticle.can;

import io.canticle.scheduler.Owner;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.WaitingClock;
import io.canticle.scheduler.WiringException;
import java.util.List;
import org.agrona.collections.ArrayUtil;
import org.agrona.concurrent.NanoClock;

/** Finds the mistakes in how a port is used. On the loop that serves the port, that costs one comparison. */
final class PortUse {
    private static final long LEAST_PATIENCE_NS = 100_000_000;
    private static final long MOST_PATIENCE_NS = 1L << 61;

    // A program that has polled the port may do so again. Until these uses are over, it pays for no look at the clock.
    private static final int USES_AFTER_A_POLL = 100;
    private static final long PATIENCE_AFTER_A_POLL_NS = 500_000_000;

    private final NanoClock clock;
    private final TransmitQueue queue;
    private Scheduler[] schedulers = {};
    private Owner owner = new Owner();
    private String name = "a port";
    private boolean used;
    private boolean suspect;
    private boolean served;
    private boolean unserved;
    private int freeUses;
    private long leastPatienceNs = LEAST_PATIENCE_NS;
    private long lookAtNs;
    private long ticksAtLook;

    PortUse(NanoClock clock, TransmitQueue queue) {
        this.clock = clock;
        this.queue = queue;
        // Links the checks now, which allocates.
        checkThread();
        owner.check(name);
    }

    /** A port may go from one scheduler to the next, and so belongs to whichever of them runs. */
    void attachTo(Scheduler scheduler) {
        if (WaitingClock.differ(clock, scheduler.clock())) {
            throw new IllegalArgumentException("the port and the scheduler are on different clocks; give"
                    + " Scheduler.builder().clock(...) the one that the port was opened with");
        }
        checkThread();
        if (!List.of(schedulers).contains(scheduler)) {
            schedulers = ArrayUtil.add(schedulers, scheduler);
        }
        name = schedulers.length > 1 ? "a port that was added to several schedulers" : "a port";
        owner = scheduler.owner();
    }

    void checkThread() {
        if (!owner.isCaller()) {
            for (Scheduler scheduler : schedulers) {
                scheduler.owner().check(name);
            }
        }
    }

    /** As {@link #checkThread}, and a running program must not use a port that is not polled, for this long. */
    void check(long patienceNs) {
        if (!owner.isCaller()) {
            checkThread();
            if (!served) {
                checkServed(patienceNs);
            }
        }
    }

    /** Use before the loop starts is no mistake, so the port must twice be found unserved while ticks run. */
    private void checkServed(long patienceNs) {
        if (queue.takePolled()) {
            // A poll at set-up says nothing of the loop.
            served = suspect;
            used = false;
            freeUses = USES_AFTER_A_POLL;
            leastPatienceNs = PATIENCE_AFTER_A_POLL_NS;
        }
        if (freeUses > 0) {
            freeUses--;
            return;
        }
        long nowNs = clock.nanoTime();
        if (!used || nowNs - lookAtNs >= 0) {
            long ticks = schedulers.length == 0 ? 0 : schedulers[schedulers.length - 1].ticks();
            boolean running = used && (ticks != ticksAtLook || WiringException.isInTheLoop());
            unserved = suspect && running;
            suspect = running;
            used = true;
            ticksAtLook = ticks;
            lookAtNs = nowNs + Math.clamp(patienceNs, leastPatienceNs, MOST_PATIENCE_NS);
        }
        if (unserved) {
            throw new WiringException("no loop serves this port, so nothing leaves or arrives; give it to"
                    + " scheduler.addBackground, and run the scheduler in a RealtimeThread or a TickLoop, since"
                    + " update() alone serves no port");
        }
    }
}
