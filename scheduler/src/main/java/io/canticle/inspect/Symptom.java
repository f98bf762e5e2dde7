package io.canticle.inspect;

import io.canticle.text.Quantities;
import java.util.Locale;

/** The calls of one callback that broke one rule. Adding a call does not allocate. */
final class Symptom {
    long count;

    /** Where in the code, if that was found. */
    String place = "";

    private long total;
    private long most;
    private long firstNs;
    private long states;

    /** The amount is in bytes or in nanoseconds. */
    void add(long amount, CarState state) {
        firstNs = count == 0 ? state.nowNs() : firstNs;
        total += amount;
        most = Math.max(most, amount);
        states |= state.bit();
        count++;
    }

    /** Whether it came too often for a busy machine to explain. */
    boolean isHabit(long calls) {
        return count >= 10 && 100 * count >= calls;
    }

    String bytes() {
        return total == most * count
                ? String.format(Locale.ROOT, "%,d bytes a call", most)
                : String.format(Locale.ROOT, "up to %,d bytes a call and %,d in all", most, total);
    }

    String time() {
        return (count > 1 ? "up to " : "") + Quantities.format(most);
    }

    /** Such as {@code in 20 of 1,000 calls from 3.50 s, in the state drive}. */
    String when(long calls, CarState state) {
        return String.format(Locale.ROOT, "in %,d of %,d calls from %.2f s", count, calls, firstNs / 1e9)
                + state.describe(states)
                + (place.isEmpty() ? "" : "; at " + place);
    }
}
