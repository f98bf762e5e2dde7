package io.canticle.vcu.watch;

import io.canticle.realtime.Threads;
import io.canticle.vcu.feed.FeedReader;
import java.util.concurrent.Semaphore;

/** Follows a car's feed on a thread of its own for as long as {@code vcu set} needs its answers. */
public final class TuningSession implements AutoCloseable {
    private final LiveSettings tuning;
    private final Thread thread;
    private volatile boolean closing;

    /** Returns once it has read what the feed holds, and so knows the present settings. */
    public TuningSession(FeedReader car) {
        tuning = new LiveSettings(car);
        Semaphore caughtUp = new Semaphore(0);
        thread = Thread.ofPlatform().name("canticle-set").daemon().start(() -> {
            try {
                car.follow(tuning, () -> {
                    caughtUp.release();
                    return !closing;
                });
            } finally {
                caughtUp.release();
            }
        });
        caughtUp.acquireUninterruptibly();
    }

    public LiveSettings tuning() {
        return tuning;
    }

    @Override
    public void close() {
        closing = true;
        Threads.join(thread);
    }
}
