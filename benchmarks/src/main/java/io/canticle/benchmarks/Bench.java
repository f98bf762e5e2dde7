package io.canticle.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Locale;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** {@code vcu bench}: runs both timers in turn, round after round, and compares their medians. */
public final class Bench {
    private static final int ROUNDS = 5;
    private static final int REQUIRED_RATIO = 100;

    private Bench() {}

    public static void main(String[] args) throws RunnerException {
        System.out.println("Lateness on entry to the task at a 1 ms period, in ns");
        System.out.println("round  timer            p50         p99         max");
        double[] ratios = new double[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            double own = medianNs(round, "canticle");
            ratios[round] = medianNs(round, "executor") / Math.max(own, 1);
        }
        Arrays.sort(ratios);
        System.out.printf(
                Locale.ROOT,
                "The median is %.0f times lower than the executor's (rounds: %.0f to %.0f; required: %d).%n",
                ratios[ROUNDS / 2],
                ratios[0],
                ratios[ROUNDS - 1],
                REQUIRED_RATIO);
        System.exit(ratios[ROUNDS / 2] >= REQUIRED_RATIO ? 0 : 1);
    }

    private static double medianNs(int round, String timer) throws RunnerException {
        RunResult result = new Runner(new OptionsBuilder()
                        .include("LatenessBenchmark." + timer)
                        .verbosity(VerboseMode.SILENT)
                        .shouldFailOnError(true)
                        .build())
                .runSingle();
        System.out.printf(
                Locale.ROOT,
                "%5d  %-8s %,11.0f %,11.0f %,11.0f%n",
                round + 1,
                timer,
                score(result, "p50"),
                score(result, "p99"),
                score(result, "max"));
        return score(result, "p50");
    }

    private static double score(RunResult result, String name) {
        return requireNonNull(result.getSecondaryResults().get(name)).getScore();
    }
}
