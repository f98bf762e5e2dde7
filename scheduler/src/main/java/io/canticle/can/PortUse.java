package io.canticle.can;

import io.canticle.scheduler.Owner;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.WaitingClock;
import io.canticle.scheduler.WiringException;
import org.agrona.concurrent.NanoClock;

/** Finds the mistakes in how a port is used. On the loop that serves the port, that costs one comparison. */
final class PortUse {
    private static final long LEAST_PATIENCE_NS = 100_000_000;
    private static final long MOST_PATIENCE_NS = 1L << 61;

    private final NanoClock clock;
    private final TransmitQueue queue;
    private Owner owner = new Owner();
    private boolean used;
    private boolean suspect;
    private boolean served;
    private boolean unserved;
    private long lookAtNs;

    PortUse(NanoClock clock, TransmitQueue queue) {
        this.clock = clock;
        this.queue = queue;
        // Links the check and its text now, which allocates.
        checkThread();
    }

    void attachTo(Scheduler scheduler) {
        if (WaitingClock.differ(clock, scheduler.clock())) {
            throw new IllegalArgumentException("the port and the scheduler are on different clocks; give"
                    + " Scheduler.builder().clock(...) the one that the port was opened with");
        }
        owner = scheduler.owner();
    }

    void checkThread() {
        owner.check("a port");
    }

    /** As {@link #checkThread}, and tasks must not go on using a port that is never polled, for this long. */
    void check(long patienceNs) {
        if (!owner.isCaller()) {
            checkThread();
            if (!served) {
                checkServed(Math.clamp(patienceNs, LEAST_PATIENCE_NS, MOST_PATIENCE_NS));
            }
        }
    }

    /** Use before the loop starts is no mistake, so the port must be found unserved in a task twice. */
    private void checkServed(long patienceNs) {
        long nowNs = clock.nanoTime();
        served = queue.takePolled() && used;
        if (served) {
            return;
        }
        if (!used || nowNs - lookAtNs >= 0) {
            boolean inATask = used && WiringException.isInATask();
            unserved = suspect && inATask;
            suspect = inATask;
            used = true;
            lookAtNs = nowNs + patienceNs;
        }
        if (unserved) {
            throw new WiringException("no loop serves this port, so nothing leaves or arrives; give it to"
                    + " scheduler.addBackground, and run the scheduler in a RealtimeThread or a TickLoop, since"
                    + " update() alone serves no port");
        }
    }
}
