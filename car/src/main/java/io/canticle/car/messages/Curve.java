package io.canticle.car.messages;

import io.canticle.module.Settings;
import java.util.List;
import java.util.stream.IntStream;

/** Straight lines between points. Beyond the first and the last it stays level. */
public final class Curve {
    private final double[] xs;
    private final double[] ys;

    private Curve(double[] xs, double[] ys) {
        this.xs = xs;
        this.ys = ys;
    }

    /** Points that are evenly spaced from 0 to 100. */
    public static Curve even(double... ys) {
        return new Curve(
                IntStream.range(0, ys.length)
                        .mapToDouble(i -> 100.0 * i / (ys.length - 1))
                        .toArray(),
                ys);
    }

    /** The key holds pairs, such as {@code [[150, 100], [900, 0]]}. */
    public static Curve read(Settings table, String key) {
        List<double[]> points = table.anyValue(key) instanceof List<?> list
                ? list.stream().map(point -> numbers(table, key, point)).toList()
                : List.of();
        if (points.size() < 2
                || points.stream().anyMatch(point -> point.length != 2)
                || IntStream.range(1, points.size()).anyMatch(i -> points.get(i)[0] <= points.get(i - 1)[0])) {
            throw table.error(key, "give two or more pairs whose first numbers rise, such as [[150, 100], [900, 0]]");
        }
        return new Curve(
                points.stream().mapToDouble(point -> point[0]).toArray(),
                points.stream().mapToDouble(point -> point[1]).toArray());
    }

    /** What the key holds, or a part of that, as a list of numbers. */
    public static double[] numbers(Settings table, String key, Object written) {
        if (!(written instanceof List<?> list)
                || !list.stream()
                        .allMatch(item -> item instanceof Number number && Double.isFinite(number.doubleValue()))) {
            throw table.error(key, "this takes numbers in square brackets, with no units or quotes");
        }
        return list.stream().mapToDouble(item -> ((Number) item).doubleValue()).toArray();
    }

    public double first() {
        return xs[0];
    }

    public double last() {
        return xs[xs.length - 1];
    }

    /** NaN for NaN. */
    public double at(double x) {
        int below = 0;
        while (below < xs.length - 2 && x > xs[below + 1]) {
            below++;
        }
        double share = Math.max(Math.min((x - xs[below]) / (xs[below + 1] - xs[below]), 1), 0);
        return ys[below] + share * (ys[below + 1] - ys[below]);
    }

    /** For the simulator: where it has this value. One that it never has lies beyond the nearer end. */
    public double where(double y) {
        for (int i = 1; i < xs.length; i++) {
            if ((y - ys[i - 1]) * (y - ys[i]) <= 0) {
                return ys[i] == ys[i - 1]
                        ? xs[i]
                        : xs[i - 1] + (xs[i] - xs[i - 1]) * (y - ys[i - 1]) / (ys[i] - ys[i - 1]);
            }
        }
        double span = (last() - first()) * 0.3;
        return Math.abs(y - ys[0]) < Math.abs(y - ys[ys.length - 1]) ? first() - span : last() + span;
    }
}
