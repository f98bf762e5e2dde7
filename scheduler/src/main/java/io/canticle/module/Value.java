package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.List;

/** A number that one module publishes for the others and for telemetry. */
public final class Value {
    private final TickTime time;
    private volatile double number = Double.NaN;
    private long setNs;
    String name;
    String unit = "";
    List<String> labels = List.of();
    long maxAgeNs;
    boolean published;

    Value(String name, TickTime time) {
        this.name = name;
        this.time = time;
    }

    /**
     * NaN if it was never set, or not within its age limit, so a module that has died cannot leave a value standing.
     * One that was set in the last tick that ran still holds, however many were missed since.
     */
    public double get() {
        return time.nowNs - setNs <= maxAgeNs || setNs == time.previousNs ? number : Double.NaN;
    }

    /** For the module that published it. NaN means unknown. */
    public void set(double value) {
        setNs = time.nowNs;
        number = value;
    }

    /** Gives the values 0, 1 and so on names, for display. */
    @CanIgnoreReturnValue
    public Value labelled(String... names) {
        labels = List.of(names);
        return this;
    }

    /** The module's name, a dot, and the value's own. */
    public String name() {
        return name;
    }

    public String unit() {
        return unit;
    }

    public List<String> labels() {
        return labels;
    }
}
