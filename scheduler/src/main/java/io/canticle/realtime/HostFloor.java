package io.canticle.realtime;

import io.canticle.Internal;
import io.canticle.scheduler.Scheduler;
import java.time.Duration;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;

/**
 * What no program can beat on this host: the share of instants that a thread misses although it does nothing but spin
 * on the clock, pinned and at the loop's priority.
 */
@Internal
public final class HostFloor {
    /** One bit at 500 kbit/s. */
    private static final long LATE_NS = 2000;

    private static final Duration TICK = Duration.ofMillis(10);

    /** Of each tick. It sleeps for the rest, as the loop does. */
    private static final long SPIN_NS = 2_000_000;

    private long spunNs;
    private long lateNs;

    HostFloor() {}

    /** From 0 to 1. It takes this long. */
    public static double measure(Duration length) {
        HostFloor floor = new HostFloor();
        Scheduler scheduler = Scheduler.builder().period(TICK).build();
        if (!scheduler.addTask(0, () -> floor.spin(SystemNanoClock.INSTANCE), 1)) {
            throw new IllegalStateException("the table is full");
        }
        try (RealtimeThread thread = RealtimeThread.builder(scheduler)
                .lockMemory(false)
                .warnings(_ -> {})
                .duration(length)
                .start()) {
            thread.await();
        }
        return floor.share();
    }

    /** An instant is missed if it falls in a gap between two readings, and more than a bit before its end. */
    void spin(NanoClock clock) {
        long startNs = clock.nanoTime();
        long nowNs = startNs;
        while (nowNs - startNs < SPIN_NS) {
            long beforeNs = nowNs;
            nowNs = clock.nanoTime();
            lateNs += Math.max(nowNs - beforeNs - LATE_NS, 0);
        }
        spunNs += nowNs - startNs;
    }

    double share() {
        return (double) lateNs / Math.max(spunNs, 1);
    }
}
