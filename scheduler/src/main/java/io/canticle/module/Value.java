package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.Internal;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A number that one module publishes for the others and for telemetry. Only that module can change it. */
public final class Value {
    private final ValueCell cell;

    /** Set only for a value from {@code context.read}: the reading module, and the exception thrown if it writes. */
    private final @Nullable String reader;

    private final @Nullable IllegalStateException refusal;

    Value(ValueCell cell, @Nullable String reader) {
        this.cell = cell;
        this.reader = reader;
        refusal = reader == null
                ? null
                : new IllegalStateException(cell.name + " can be changed only by the module that publishes it");
    }

    /**
     * The value, or NaN if it was never set or is older than its age limit, so that a failed module leaves no stale
     * value. A value that was set in the last tick that ran is still valid, however many ticks were missed since.
     */
    public double get() {
        return reader == null ? cell.get() : cell.use();
    }

    /**
     * Sets the value and restarts its age; NaN means unknown. Call it on the loop's thread.
     *
     * @throws IllegalStateException if another module publishes this value
     */
    public void set(double value) {
        requireOwner();
        cell.set(value);
    }

    /** Names the values 0, 1 and so on, for display. Only the module that publishes the value may call it. */
    @CanIgnoreReturnValue
    public Value labelled(String... names) {
        requireOwner();
        cell.labels = List.of(names);
        return this;
    }

    /**
     * Says whether the module blocks driving when this value stops coming. By default a critical module is taken to.
     */
    @CanIgnoreReturnValue
    public Value critical(boolean isWatched) {
        requireOwner();
        cell.critical = isWatched;
        return this;
    }

    /**
     * Whether the driver's controls may rest on it: it is made on each tick from no value that is not critical, or a
     * critical module watches that it comes within 500 ms. Ask in {@link ModuleContext#onceSetUp}.
     */
    public boolean isCritical() {
        return cell.critical;
    }

    private void requireOwner() {
        if (refusal != null && !Objects.equals(cell.publisher, reader)) {
            throw refusal;
        }
    }

    /** After this time it reads as unknown. */
    @Internal
    public long maxAgeNs() {
        return cell.maxAgeNs;
    }

    /** The module's name, a dot, and the value's own. */
    public String name() {
        return cell.name;
    }

    public String unit() {
        return cell.unit;
    }

    public List<String> labels() {
        return cell.labels;
    }
}
