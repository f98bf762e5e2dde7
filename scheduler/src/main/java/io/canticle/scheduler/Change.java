package io.canticle.scheduler;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A change that another thread handed to {@link Scheduler#submit}. Any thread may read its outcome. */
public final class Change {
    /** What became of a change. */
    public enum Outcome {
        /** The loop has not come to it yet. */
        PENDING,
        /** It ran and returned true. */
        APPLIED,
        /** It ran and returned false, or it never ran because too many changes were waiting. */
        REFUSED,
        /** It threw. The scheduler's {@link FailureHandler} was told. */
        FAILED
    }

    final Predicate<Scheduler> edit;

    @Nullable
    Change link;

    int depth;
    volatile Outcome outcome = Outcome.PENDING;

    Change(Predicate<Scheduler> edit) {
        this.edit = edit;
    }

    public Outcome outcome() {
        return outcome;
    }
}
