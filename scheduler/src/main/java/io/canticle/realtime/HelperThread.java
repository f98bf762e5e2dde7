package io.canticle.realtime;

import io.canticle.Internal;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * An ordinary thread beside the loop, which does one round of work again and again. Closing it wakes it, and waits for
 * a last round however long that takes, so that nothing is left unwritten. It allocates nothing between rounds.
 *
 * <p>Agrona's {@code AgentRunner} would not do: closing one does not wake its thread, and interrupts it after 5 s,
 * which would cut a log short on a slow disk.
 */
@Internal
public final class HelperThread implements AutoCloseable {
    private final Thread thread;
    private volatile boolean closing;

    /** With the same pause after each round. */
    public HelperThread(String name, long pauseNs, Runnable round) {
        this(name, () -> {
            round.run();
            return pauseNs;
        });
    }

    /** Each round returns the pause that follows it, in nanoseconds. */
    public HelperThread(String name, LongSupplier round) {
        thread = Thread.ofPlatform().name("canticle-" + name).daemon().unstarted(() -> repeat(round));
    }

    public HelperThread start() {
        thread.start();
        return this;
    }

    private void repeat(LongSupplier round) {
        while (!closing) {
            long pauseNs = round.getAsLong();
            // A round that waits for something may have used up the wake-up from close().
            LockSupport.parkNanos(closing ? 0 : pauseNs);
        }
        long _ = round.getAsLong();
    }

    /** Does nothing if the thread was never started, or has ended. */
    @Override
    public void close() {
        closing = true;
        LockSupport.unpark(thread);
        Threads.join(thread);
    }
}
