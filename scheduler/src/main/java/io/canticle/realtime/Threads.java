package io.canticle.realtime;

import io.canticle.Internal;
import java.time.Duration;

/** Waiting for the library's own threads. Not for users. */
@Internal
public final class Threads {
    private Threads() {}

    /** Waits for the thread to end even if interrupted, since what it owns is about to change hands. */
    public static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Waits no longer than this, and returns whether the thread has ended. An interrupt is ignored. */
    public static boolean join(Thread thread, Duration limit) {
        try {
            return thread.join(limit);
        } catch (InterruptedException e) {
            return false;
        }
    }
}
