package io.canticle.scheduler;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Carries changes from any thread to the loop's. Senders push onto a lock-free stack, and the loop takes the whole
 * stack in one atomic swap. Agrona's queues would need a JVM flag, which the bare scheduler does without.
 */
final class Handover {
    private final AtomicReference<@Nullable Change> newest = new AtomicReference<>();
    private final int limit;
    private final Failures failures;

    Handover(int limit, Failures failures) {
        this.limit = limit;
        this.failures = failures;
        // The first swap links a VarHandle, which allocates. Do it here, so that the loop's thread does not.
        newest.getAndSet(null);
    }

    void push(Change change) {
        Change top;
        do {
            top = newest.get();
            change.link = top;
            change.depth = top == null ? 1 : top.depth + 1;
            if (change.depth > limit) {
                change.link = null;
                change.outcome = Change.Outcome.REFUSED;
                return;
            }
        } while (!newest.compareAndSet(top, change));
    }

    void applyTo(Scheduler scheduler) {
        if (newest.get() == null) {
            return;
        }
        Change change = reverse(newest.getAndSet(null));
        while (change != null) {
            Change next = change.link;
            change.link = null;
            try {
                change.outcome = change.edit.test(scheduler) ? Change.Outcome.APPLIED : Change.Outcome.REFUSED;
            } catch (Throwable failure) {
                failures.report(change, failure, null);
                change.outcome = Change.Outcome.FAILED;
            }
            change = next;
        }
    }

    private static @Nullable Change reverse(@Nullable Change top) {
        Change reversed = null;
        Change change = top;
        while (change != null) {
            Change older = change.link;
            change.link = reversed;
            reversed = change;
            change = older;
        }
        return reversed;
    }
}
