package io.canticle.vcu.html;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.car.support.Units;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleToLongFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times on a logarithmic scale, by percentile or along a run. */
public final class TimeChart {
    /** Where percentile curves are sampled: evenly in the number of nines, from the median to 99.99 %. */
    public static final List<Double> PERCENTILES = IntStream.rangeClosed(3, 40)
            .mapToObj(i -> 100 - 100 * Math.pow(10, -i / 10.0))
            .toList();

    private static final int LEFT = 52;
    private static final int RIGHT = Svg.WIDTH - 30;
    private static final int TOP = 10;
    private static final int BOTTOM = 210;
    private static final List<String> DASHES = List.of("", "", "7 3", "2 2", "", "7 3", "2 2", "9 2 2 2");

    private final String label;
    private final int points;
    private final Map<Double, String> marks;
    private final Map<String, long[]> series = new LinkedHashMap<>();
    private final Map<String, long[]> limits = new LinkedHashMap<>();

    private TimeChart(String label, int points, Map<Double, String> marks) {
        this.label = label;
        this.points = points;
        this.marks = new TreeMap<>(marks);
    }

    /** A chart whose series have a value for each of {@link #PERCENTILES}, as far as they have enough samples. */
    public static TimeChart byPercentile(String label) {
        return new TimeChart(
                label,
                PERCENTILES.size(),
                Map.of(0.0, "50 %", 7 / 37.0, "90 %", 17 / 37.0, "99 %", 27 / 37.0, "99.9 %", 1.0, "99.99 %"));
    }

    public static long[] sample(long count, DoubleToLongFunction atPercentile) {
        return PERCENTILES.stream()
                .filter(percent -> count * (100 - percent) >= 99)
                .mapToLong(atPercentile::applyAsLong)
                .toArray();
    }

    public static TimeChart alongRun(String label, int points, long durationNs) {
        return new TimeChart(
                label, points, Map.of(0.0, "0", 0.5, Units.time(durationNs / 2), 1.0, Units.time(durationNs)));
    }

    @CanIgnoreReturnValue
    public TimeChart add(String name, long[] valuesNs) {
        series.put(name, valuesNs);
        return this;
    }

    /** A level line, such as a budget. */
    @CanIgnoreReturnValue
    public TimeChart limit(String name, long valueNs) {
        limits.put(name, new long[] {valueNs});
        return this;
    }

    public Svg draw() {
        long highestNs = Stream.concat(series.values().stream(), limits.values().stream())
                .flatMapToLong(Arrays::stream)
                .max()
                .orElse(1);
        int decades = Math.max((int) Math.ceil(Math.log10(Math.max(highestNs, 10) * 1.5)) - 1, 2);
        LongToDoubleFunction y =
                nanos -> BOTTOM - (BOTTOM - TOP) * (Math.log10((double) Math.max(nanos, 10)) - 1) / decades;
        Svg svg = new Svg(BOTTOM + 30 + 17 * (series.size() + limits.size()), label);
        for (int decade = 1; decade <= decades + 1; decade++) {
            long nanos = (long) Math.pow(10, decade);
            svg.line(Svg.GRID, 1, "", LEFT, y.applyAsDouble(nanos), RIGHT, y.applyAsDouble(nanos));
            svg.text(LEFT - 5, y.applyAsDouble(nanos) + 4, "end", Units.time(nanos));
        }
        marks.forEach((share, text) -> {
            svg.line(Svg.GRID, 1, "", x(share), TOP, x(share), BOTTOM);
            svg.text(x(share), BOTTOM + 15, "middle", text);
        });
        int legendRow = series.size();
        for (Map.Entry<String, long[]> limit : limits.entrySet()) {
            double level = y.applyAsDouble(limit.getValue()[0]);
            svg.line(Svg.ALERT, 1, "4 3", LEFT, level, RIGHT, level);
            addToLegend(svg, legendRow++, limit.getKey(), Svg.ALERT, 1, "4 3");
        }
        List<String> names = List.copyOf(series.keySet());
        for (int i = 0; i < names.size(); i++) {
            long[] values = requireNonNull(series.get(names.get(i)));
            String colour = Svg.COLOURS.get(i % Svg.COLOURS.size());
            String dashes = DASHES.get(i % DASHES.size());
            double width = i == 0 && names.size() > 1 ? 3 : 1.5;
            svg.line(
                    colour,
                    width,
                    dashes,
                    IntStream.range(0, 2 * values.length)
                            .mapToDouble(n ->
                                    n % 2 == 0 ? x(n / 2.0 / Math.max(points - 1, 1)) : y.applyAsDouble(values[n / 2]))
                            .toArray());
            addToLegend(svg, i, names.get(i), colour, width, dashes);
        }
        return svg;
    }

    private static void addToLegend(Svg svg, int row, String name, String colour, double width, String dashes) {
        int y = BOTTOM + 34 + 17 * row;
        svg.line(colour, width, dashes, LEFT, y, LEFT + 26, y);
        svg.text(LEFT + 32, y + 4, "start", name);
    }

    private static double x(double share) {
        return LEFT + (RIGHT - LEFT) * share;
    }
}
