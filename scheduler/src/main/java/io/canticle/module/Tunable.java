package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.Internal;
import java.util.Arrays;

/**
 * A setting that can be changed while the car runs, within its range. It changes only between ticks, so read it where
 * it is used, on the loop's thread. Get one from {@link ModuleContext#tunable}.
 */
public final class Tunable {

    /**
     * What a setting may be. A curve has two or more numbers, which begin at the minimum and never fall. Any other
     * setting has one.
     */
    public record Range(String unit, double min, double max, boolean curve) {
        /** The most numbers that a curve can be changed to. */
        public static final int MAX_NUMBERS = 64;

        /** Whether the first {@code count} numbers are allowed. Does not allocate. */
        @Internal
        public boolean allows(double[] numbers, int count) {
            if (curve ? count < 2 || count > MAX_NUMBERS || numbers[0] != min : count != 1) {
                return false;
            }
            for (int i = 0; i < count; i++) {
                if (!(numbers[i] >= (i == 0 ? min : numbers[i - 1]) && numbers[i] <= max)) {
                    return false;
                }
            }
            return true;
        }
    }

    private final String name;
    private final Range range;
    private final Event changed;
    private final double[] numbers;
    private int count;
    private boolean whileDriving;

    Tunable(String name, Range range, double[] configured, Event changed) {
        this.name = name;
        this.range = range;
        this.changed = changed;
        numbers = Arrays.copyOf(configured, Math.max(configured.length, range.curve ? Range.MAX_NUMBERS : 1));
        count = configured.length;
    }

    /** The present value, in the setting's unit. */
    public double get() {
        return numbers[0];
    }

    /**
     * Lets it change while the drive is on, which by default it cannot. Call it in {@code init}. It has no effect in a
     * critical module, nor in one whose values reach a critical module.
     */
    @CanIgnoreReturnValue
    public Tunable evenWhileDriving() {
        whileDriving = true;
        return this;
    }

    /** One of a curve's numbers. */
    public double get(int index) {
        return numbers[index];
    }

    /** How many numbers it has. */
    public int count() {
        return count;
    }

    /** The module's name, a dot, and the setting's key. */
    @Internal
    public String name() {
        return name;
    }

    @Internal
    public Range range() {
        return range;
    }

    @Internal
    public boolean mayChangeWhileDriving() {
        return whileDriving;
    }

    void onlyWhileOff() {
        whileDriving = false;
    }

    void set(double[] newNumbers, int newCount) {
        System.arraycopy(newNumbers, 0, numbers, 0, newCount);
        count = newCount;
        changed.report(range.curve ? Double.NaN : get());
    }
}
