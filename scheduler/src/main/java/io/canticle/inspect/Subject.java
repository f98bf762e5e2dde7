package io.canticle.inspect;

import io.canticle.module.Callback;
import io.canticle.text.Quantities;

/** One callback under inspection, and the words for what was found. */
final class Subject {
    private static final long LEAST_EXCESS_NS = 200_000;

    final Symptom garbage = new Symptom();
    final Symptom waits = new Symptom();
    final Symptom time = new Symptom();
    final String name;

    /** A run that is longer than this is far past the plan. Interrupts and cold code stay below it. */
    final long farNs;

    CarState state;
    long calls;

    private final Callback callback;

    Subject(String name, Callback callback, CarState state) {
        this.name = name;
        this.callback = callback;
        this.state = state;
        farNs = callback.budgetNs() + Math.max(2 * callback.budgetNs(), LEAST_EXCESS_NS);
    }

    String describeGarbage() {
        return name + " makes garbage: " + garbage.bytes() + ", " + garbage.when(calls, state);
    }

    String describeWaits() {
        return name + " blocks: " + waits.time() + " a call, " + waits.when(calls, state);
    }

    /** The kind of time is such as "of processor time". */
    String describeTime(String kind) {
        return name + " is slow: " + time.time() + kind + " a call where the plan allows "
                + Quantities.format(callback.budgetNs()) + ", " + time.when(calls, state)
                + (callback.isTask() ? "; shorten it, or declare its budget" : "");
    }
}
