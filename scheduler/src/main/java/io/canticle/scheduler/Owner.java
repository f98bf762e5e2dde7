package io.canticle.scheduler;

import io.canticle.Internal;
import java.util.concurrent.atomic.AtomicLong;

/** The thread that a scheduler and its ports belong to while a loop runs them. At other times any one may use them. */
@Internal
public final class Owner {
    public static final long NOBODY = 0;

    private final AtomicLong threadId = new AtomicLong(NOBODY);

    /** Whether a loop is running on the calling thread. */
    public boolean isCaller() {
        return threadId.get() == Thread.currentThread().threadId();
    }

    /** Throws if a loop is running on another thread. {@code what} is such as "a port". */
    public void check(String what) {
        long id = threadId.get();
        if (id != Thread.currentThread().threadId() && id != NOBODY) {
            throw new IllegalStateException(what + " was used from the thread "
                    + Thread.currentThread().getName() + " while the loop runs on another; use it from a task, hand the"
                    + " work over with scheduler.submit(s -> ...), or stop the loop first");
        }
    }

    /** Gives them to the calling thread, and returns what {@link #restore} must be given. */
    long take() {
        return giveTo(Thread.currentThread());
    }

    public long giveTo(Thread thread) {
        long before = threadId.get();
        threadId.setRelease(thread.threadId());
        return before;
    }

    public void restore(long before) {
        threadId.setRelease(before);
    }
}
