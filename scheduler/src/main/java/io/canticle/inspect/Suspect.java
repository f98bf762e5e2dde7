package io.canticle.inspect;

import java.util.Collections;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * What one run has shown of one symptom of one callback, and what a repeat of that run makes of it.
 *
 * <p>The JVM allocates and waits on its own account, as when it loads a class, and a busy machine stretches any call.
 * None of that comes again in the same call of a second run, and what the module itself does comes again.
 */
final class Suspect {
    private static final int MAX_CALLS = 4096;
    private static final int MAX_TRACES = 3;
    private static final int FREQUENT = 20;

    final Symptom symptom;

    /** The numbers of the calls that a repeat must look at, in order. */
    private final LongArrayList calls = new LongArrayList();

    private final @Nullable Suspect earlier;
    private final boolean comesAnywhere;
    private boolean repeated;
    private int traces;

    /** With {@code comesAnywhere}, the machine cannot cause it, so it need not come in the same calls again. */
    Suspect(Symptom symptom, @Nullable Suspect earlier, boolean comesAnywhere) {
        this.comesAnywhere = comesAnywhere;
        this.symptom = symptom;
        this.earlier = earlier;
    }

    /** Counts the present call, unless the earlier run shows that it is chance. */
    void add(Subject subject, long amount) {
        if (earlier == null || comesAnywhere || wasMarkedEarlier(subject.calls) || earlier.calls.size() == MAX_CALLS) {
            symptom.add(amount, subject.state);
        }
    }

    void mark(long call) {
        if (calls.size() < MAX_CALLS) {
            calls.addLong(call);
        }
        repeated |= wasMarkedEarlier(call) || (comesAnywhere && earlier != null && calls.size() > 1);
    }

    boolean wasMarkedEarlier(long call) {
        return earlier != null && Collections.binarySearch(earlier.calls, call) >= 0;
    }

    /** Whether it came too often to be what the JVM does the first time, even if a repeat shows nothing. */
    boolean isFrequent() {
        return calls.size() >= FREQUENT;
    }

    /** Whether the earlier run had it more than once, so that a repeat may show it in other calls. */
    boolean mayComeLater() {
        return comesAnywhere && earlier != null && earlier.calls.size() > 1;
    }

    int marks() {
        return calls.size();
    }

    boolean isMarked() {
        return !calls.isEmpty();
    }

    boolean hasRepeated() {
        return repeated;
    }

    /** Whether the earlier run marked a call that has yet to come. */
    boolean awaitsCallAfter(long call) {
        return earlier != null && earlier.isMarked() && earlier.calls.getLong(earlier.calls.size() - 1) > call;
    }

    /** Whether the place is still wanted of what the earlier run has proved. */
    boolean wantsPlace() {
        return earlier != null && earlier.repeated && earlier.symptom.place.isEmpty() && traces < MAX_TRACES;
    }

    /** For a run that cannot be repeated: whether this call is as far from the last as that was from the one before. */
    boolean isDue(long call) {
        int size = calls.size();
        return size >= 2
                && symptom.place.isEmpty()
                && traces < MAX_TRACES
                && call == 2 * calls.getLong(size - 1) - calls.getLong(size - 2);
    }

    void setPlace(String place) {
        traces++;
        (earlier == null ? symptom : earlier.symptom).place = place;
    }
}
