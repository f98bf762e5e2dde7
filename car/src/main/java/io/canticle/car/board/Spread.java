package io.canticle.car.board;

import io.canticle.car.support.Units;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Some measured times. A percentile is null unless there are {@linkplain #isEnough enough} samples for it. */
public record Spread(
        long samples,
        @Nullable Long p50Ns,
        @Nullable Long p90Ns,
        @Nullable Long p99Ns,
        @Nullable Long p999Ns,
        @Nullable Long maxNs) {

    public static Spread of(Histogram timesNs, long maxNs) {
        long samples = timesNs.getTotalCount();
        return new Spread(
                samples,
                at(timesNs, 50, maxNs),
                at(timesNs, 90, maxNs),
                at(timesNs, 99, maxNs),
                at(timesNs, 99.9, maxNs),
                samples == 0 ? null : maxNs);
    }

    static Spread ofMaximum(long samples, long maxNs) {
        return new Spread(samples, null, null, null, null, samples == 0 ? null : maxNs);
    }

    /** Whether ten samples lie beyond the percentile. With fewer, it says little more than the maximum does. */
    public static boolean isEnough(long samples, double percent) {
        return samples * (100 - percent) / 100 >= 10 - 1e-6;
    }

    private static @Nullable Long at(Histogram timesNs, double percent, long maxNs) {
        return isEnough(timesNs.getTotalCount(), percent)
                ? Math.min(timesNs.getValueAtPercentile(percent), maxNs)
                : null;
    }

    /** Such as "p50 12 ns, p90 1 us, max 3 us". */
    public String describe() {
        if (maxNs != null && maxNs == 0) {
            return "nothing, in " + Units.count(samples, "sample");
        }
        List<String> parts = new ArrayList<>();
        add(parts, "p50", p50Ns);
        add(parts, "p90", p90Ns);
        add(parts, "p99", p99Ns);
        add(parts, "p99.9", p999Ns);
        add(parts, "max", maxNs);
        return parts.isEmpty() ? "no samples" : String.join(", ", parts);
    }

    private static void add(List<String> parts, String name, @Nullable Long timeNs) {
        if (timeNs != null) {
            parts.add(name + " " + Units.time(timeNs));
        }
    }
}
