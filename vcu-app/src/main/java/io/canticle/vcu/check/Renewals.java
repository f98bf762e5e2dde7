package io.canticle.vcu.check;

import io.canticle.car.messages.UnitNames;
import io.canticle.module.Playback;
import io.canticle.module.Value;
import io.canticle.text.Text;
import java.util.List;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** When a module renewed one of its silences or values, and the numbers that a value had. */
final class Renewals {
    final Playback.Timeout timeout;
    final Gaps gaps;
    /** What any electric car could show in the value's unit. A wrong scale or byte order often lies outside. */
    final double least;

    final double most;
    /** Tasks run only as often as the log has frames, so the gaps of what they set mean nothing. */
    boolean setByTask;

    long known;
    long unbelievable;
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;
    /** Is given each known number. */
    DoubleConsumer observer = _ -> {};

    private final @Nullable Value value;
    private long stamp;

    Renewals(Playback.Timeout timeout, long tickNs) {
        this.timeout = timeout;
        value = timeout.value();
        stamp = timeout.stamp().getAsLong();
        // A silence takes a tick off its timeout, since a frame may be that old when it is handled.
        gaps = new Gaps(isSilence() ? Math.max(timeout.nanos() - tickNs, timeout.nanos() / 2) : timeout.nanos());
        String unit = UnitNames.usual(unit());
        most = switch (unit) {
            case "V" -> 1100;
            case "A" -> 2500;
            case "C" -> 250;
            case "%" -> 200;
            case "rpm" -> 30_000;
            default -> Double.POSITIVE_INFINITY;
        };
        least = unit.equals("C") ? -45 : unit.equals("V") ? -100 : -most;
    }

    /** Call it after the module has run. Returns whether that renewed it. */
    boolean look(long logNs) {
        long before = stamp;
        stamp = timeout.stamp().getAsLong();
        if (stamp == before) {
            return false;
        }
        gaps.add(logNs);
        double number = now();
        if (!Double.isNaN(number)) {
            known++;
            lowest = Math.min(lowest, number);
            highest = Math.max(highest, number);
            unbelievable += number < least || number > most ? 1 : 0;
            observer.accept(number);
        }
        return true;
    }

    double now() {
        return value != null ? value.get() : Double.NaN;
    }

    boolean isSilence() {
        return value == null;
    }

    String name() {
        return timeout.name();
    }

    String unit() {
        return value != null ? value.unit() : "";
    }

    /** What happens when it is not renewed. */
    String outcome() {
        return isSilence() ? "driving is blocked with " + Text.quote(name()) : name() + " is unknown";
    }

    /** Such as "12 to 80.5 V", or "standby to running". */
    String range() {
        List<String> labels = value != null ? value.labels() : List.of();
        if (known > 0 && lowest >= 0 && highest < labels.size()) {
            return labels.get((int) lowest) + (lowest == highest ? "" : " to " + labels.get((int) highest));
        }
        return known == 0 ? "never known" : Remarks.range(lowest, highest, unit());
    }
}
