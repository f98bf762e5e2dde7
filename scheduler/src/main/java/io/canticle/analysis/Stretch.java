package io.canticle.analysis;

import io.canticle.Internal;
import io.canticle.can.BusRate;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A span of time that recurs. Two overlap exactly when they do modulo the greatest common divisor of their periods, so
 * no hyperperiod is laid out.
 */
@Internal
public record Stretch(long startNs, long lengthNs, long periodNs) {
    /** The times for which a frame with this slot can be on the wire, widened by the margin at each end. */
    public static List<Stretch> onTheWire(Workload.Frame frame, Slot slot, long tickNs, BusRate rate, long marginNs) {
        int runs = slot.delaysNs().size();
        return IntStream.range(0, runs)
                .mapToObj(run -> new Stretch(
                        frame.offset() * tickNs + run * frame.periodNs() + slot.phaseNs(run) - marginNs,
                        rate.longestNs(frame.frame()) + 2 * marginNs,
                        runs * frame.periodNs()))
                .toList();
    }

    public boolean meetsAnyOf(List<Stretch> others) {
        return clear(others, startNs, lengthNs, periodNs) != startNs;
    }

    /** Moves a recurring stretch later, past each one that it overlaps. Returns its start, unchanged if it is clear. */
    static long clear(List<Stretch> taken, long fromNs, long lengthNs, long periodNs) {
        long startNs = fromNs;
        for (Stretch other : taken) {
            long cycleNs = Offsets.gcd(periodNs, other.periodNs);
            long sinceNs = Math.floorMod(startNs - other.startNs, cycleNs);
            if (lengthNs + other.lengthNs > cycleNs) {
                return startNs + periodNs;
            } else if (sinceNs < other.lengthNs) {
                startNs += other.lengthNs - sinceNs;
            } else if (sinceNs + lengthNs > cycleNs) {
                startNs += cycleNs - sinceNs + other.lengthNs;
            }
        }
        return startNs;
    }
}
