package io.canticle.driver.socketcan;

import io.canticle.linux.CanInterface;
import io.canticle.realtime.Threads;
import java.util.concurrent.locks.LockSupport;

/** Waits, on a thread of its own, for a lost interface to return, and binds the socket to it again. */
final class InterfaceKeeper {
    private static final long RETRY_NS = 100_000_000;

    private final CanInterface link;
    private final Thread thread;
    private volatile boolean lost;
    private volatile boolean suspected;
    private volatile boolean closing;

    InterfaceKeeper(CanInterface link, String name) {
        this.link = link;
        thread = Thread.ofPlatform().name("canticle-" + name).daemon().unstarted(this::keep);
    }

    void start() {
        thread.start();
    }

    private void keep() {
        while (!closing) {
            LockSupport.parkNanos(RETRY_NS);
            if (lost || suspected) {
                suspected = false;
                boolean wasLost = lost;
                if (wasLost == (link.attach() == 0)) {
                    lost = !wasLost;
                }
            }
        }
    }

    void suspect() {
        suspected = true;
    }

    void setLost(boolean isLost) {
        lost = isLost;
    }

    boolean isLost() {
        return lost;
    }

    void close() {
        closing = true;
        LockSupport.unpark(thread);
        Threads.join(thread);
    }
}
