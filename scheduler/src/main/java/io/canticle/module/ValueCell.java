package io.canticle.module;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The one store behind a published value. Its publisher and each of its readers hold a {@link Value} on it. */
final class ValueCell {
    String name;
    String unit = "";
    List<String> labels = List.of();
    long maxAgeNs;
    boolean critical = true;
    long setNs;

    /** A module's name, or null while none publishes it. */
    @Nullable
    String publisher;

    /** What it was before the tick in which it was last set. */
    double before = Double.NaN;

    private final TickTime time;
    private volatile double number = Double.NaN;

    private long readNs = TickTime.NO_READING;

    ValueCell(String name, TickTime time) {
        this.name = name;
        this.time = time;
    }

    boolean isPublished() {
        return publisher != null;
    }

    double get() {
        return time.nowNs - setNs <= maxAgeNs || setNs == time.previousNs ? number : Double.NaN;
    }

    /** As {@link #get}, for a module on the loop's thread. It passes on when the pedals were read for it. */
    double use() {
        double value = get();
        if (!Double.isNaN(value)) {
            time.torqueReadNs = Math.max(time.torqueReadNs, readNs);
        }
        return value;
    }

    void set(double value) {
        before = setNs == time.nowNs ? before : get();
        setNs = time.nowNs;
        readNs = time.torqueReadNs;
        number = value;
    }
}
