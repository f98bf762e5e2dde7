package io.canticle.vcu.html;

import io.canticle.car.support.Units;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Values along a run, one figure each on the same time axis, with a red line at each fault. */
public record TraceChart(long stepNs, int points, List<Long> faultsNs) {
    private static final int LEFT = 62;
    private static final int RIGHT = Svg.WIDTH - 14;
    private static final int HEIGHT = 64;
    private static final int BAND = 16;
    private static final int LEGEND_COLUMNS = 4;
    private static final List<String> STATE_COLOURS =
            List.of("#c3c9d1", "#f0c419", "#e07b00", "#009e73", "#0072b2", "#cc79a7");

    /** For a value whose numbers have names, such as a state: a band of colours. */
    public Svg band(String name, List<String> labels, List<Double> numbers) {
        List<Double> seen = numbers.stream()
                .filter(number -> !number.isNaN())
                .distinct()
                .sorted()
                .limit(12)
                .toList();
        int top = Svg.heightOfName(name) + 4;
        int legendTop = top + BAND + 22;
        Svg svg = new Svg(legendTop + 16 * Math.ceilDiv(seen.size(), LEGEND_COLUMNS) + 4, name);
        svg.name(0, name);
        for (int from = 0, to = 1; to <= points; to++) {
            if (to == points || !numbers.get(to).equals(numbers.get(from))) {
                if (seen.contains(numbers.get(from))) {
                    svg.box(colourOf(numbers.get(from)), x(from), top, x(to) - x(from), BAND);
                }
                from = to;
            }
        }
        for (int i = 0; i < seen.size(); i++) {
            int index = seen.get(i).intValue();
            int left = LEFT + i % LEGEND_COLUMNS * 88;
            int y = legendTop + i / LEGEND_COLUMNS * 16;
            svg.box(colourOf(seen.get(i)), left, y + 1, 10, 10);
            svg.text(
                    left + 13,
                    y + 10,
                    "start",
                    Svg.shorten(index >= 0 && index < labels.size() ? labels.get(index) : "" + index, 11));
        }
        finish(svg, top, top + BAND);
        return svg;
    }

    private static String colourOf(double number) {
        return STATE_COLOURS.get(Math.floorMod((int) number, STATE_COLOURS.size()));
    }

    /** Each point is a stroke from its least to its most. The line is broken where the value is unknown. */
    public Svg line(String name, String unit, List<Double> least, List<Double> most) {
        String title = unit.isEmpty() ? name : name + ", " + unit;
        int top = Svg.heightOfName(title) + 10;
        Svg svg = new Svg(top + HEIGHT + 22, title);
        svg.name(0, title);
        DoubleSummaryStatistics range = Stream.of(least, most, List.of(0.0))
                .flatMap(List::stream)
                .filter(Double::isFinite)
                .collect(Collectors.summarizingDouble(number -> number));
        double low = rounded(range.getMin());
        double high = range.getMax() == low ? 1 : rounded(range.getMax());
        DoubleUnaryOperator y = number -> top + HEIGHT * (high - number) / (high - low);
        for (double level : new double[] {low, (low + high) / 2, high}) {
            svg.line(Svg.GRID, 1, "", LEFT, y.applyAsDouble(level), RIGHT, y.applyAsDouble(level));
            String text = Units.number(level);
            svg.text(
                    LEFT - 5,
                    y.applyAsDouble(level) + 4,
                    "end",
                    text.length() > 8 ? String.format(Locale.ROOT, "%.1e", level) : text);
        }
        DoubleStream.Builder run = DoubleStream.builder();
        for (int i = 0; i <= points; i++) {
            if (i < points && Double.isFinite(least.get(i) + most.get(i))) {
                run.add(x(i + 0.5))
                        .add(y.applyAsDouble(least.get(i)))
                        .add(x(i + 0.5))
                        .add(y.applyAsDouble(most.get(i)));
            } else {
                svg.line(Svg.COLOURS.getFirst(), 1.5, "", run.build().toArray());
                run = DoubleStream.builder();
            }
        }
        finish(svg, top, top + HEIGHT);
        return svg;
    }

    /** Away from 0, to two digits. */
    private static double rounded(double number) {
        return BigDecimal.valueOf(number)
                .round(new MathContext(2, RoundingMode.UP))
                .doubleValue();
    }

    private void finish(Svg svg, int top, int bottom) {
        svg.text(LEFT, bottom + 15, "start", "0");
        svg.text(x(points / 2.0), bottom + 15, "middle", Units.time(points * stepNs / 2));
        svg.text(RIGHT, bottom + 15, "end", Units.time(points * stepNs));
        for (long timeNs : faultsNs) {
            double x = x((double) timeNs / stepNs);
            svg.line(Svg.ALERT, 1, "3 2", x, top - 3, x, bottom + 3);
        }
    }

    private double x(double point) {
        return LEFT + (RIGHT - LEFT) * point / points;
    }
}
