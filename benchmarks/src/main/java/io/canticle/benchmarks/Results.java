package io.canticle.benchmarks;

import io.canticle.car.board.Spread;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Every round's figures, by scenario (such as {@code 1ms/idle}), timer and metric. */
final class Results {
    static final List<String> METRICS = List.of("p50", "p99", "p999", "max", "period-error", "cpu");

    static final List<String> CAR_METRICS = List.of(
            "wire-p50", "wire-p90", "wire-p99", "wire-max", "pedal-to-torque", "first-task", "missed-slots", "cpu");
    private static final Map<String, Double> PERCENTILES = Map.of("p50", 50.0, "p99", 99.0, "p999", 99.9, "max", 100.0);

    private final Map<String, Map<String, List<Sample>>> samples = new LinkedHashMap<>();
    private final Map<List<String>, List<Double>> rounds = new HashMap<>();

    /** A share from 0 to 1, where the others are times. */
    static boolean isShare(String metric) {
        return metric.equals("cpu") || metric.equals("missed-slots");
    }

    static List<String> metricsOf(String family) {
        return switch (family) {
            case "dispatch" -> List.of("tick");
            case "car" -> CAR_METRICS;
            default -> METRICS;
        };
    }

    void add(String scenario, String timer, Sample sample) {
        samples.computeIfAbsent(scenario, _ -> new LinkedHashMap<>())
                .computeIfAbsent(timer, _ -> new ArrayList<>())
                .add(sample);
        add(scenario, timer, "period-error", (double) Sample.percentile(sample.periodErrorsNs(), 50));
        add(scenario, timer, "cpu", sample.cpuShare());
    }

    void add(String scenario, String timer, String metric, double value) {
        rounds.computeIfAbsent(List.of(scenario, timer, metric), _ -> new ArrayList<>())
                .add(value);
    }

    /** Every tick's lateness in all rounds, sorted. */
    long[] pooledNs(String scenario, String timer) {
        return samples.getOrDefault(scenario, Map.of()).getOrDefault(timer, List.of()).stream()
                .flatMapToLong(sample -> Arrays.stream(sample.latenessNs()))
                .sorted()
                .toArray();
    }

    /**
     * Lateness is pooled over the rounds, a maximum is that of all rounds, and anything else is their median. NaN if it
     * was not measured, or has too few samples.
     */
    double figure(String scenario, String timer, String metric) {
        Double percent = PERCENTILES.get(metric);
        if (percent != null) {
            long[] pooled = pooledNs(scenario, timer);
            boolean enough = percent == 100 ? pooled.length > 0 : Spread.isEnough(pooled.length, percent);
            return enough ? (double) Sample.percentile(pooled, percent) : Double.NaN;
        }
        List<Double> sorted = rounds.getOrDefault(List.of(scenario, timer, metric), List.of(Double.NaN)).stream()
                .sorted()
                .toList();
        return metric.equals("wire-max") ? sorted.getLast() : sorted.get(sorted.size() / 2);
    }

    boolean hasRun(String scenario, String timer) {
        return rounds.keySet().stream().anyMatch(key -> key.subList(0, 2).equals(List.of(scenario, timer)));
    }

    List<String> scenarios() {
        return rounds.keySet().stream().map(List::getFirst).distinct().sorted().toList();
    }

    /** The samples of the lateness scenarios, in the order in which they ran. */
    Map<String, Map<String, List<Sample>>> samples() {
        return samples;
    }
}
