package io.canticle.benchmarks;

import static java.util.Objects.requireNonNull;

import io.canticle.realtime.HostFloor;
import io.canticle.realtime.RealtimeThread;
import io.canticle.realtime.ThreadStatus;
import io.canticle.scheduler.Scheduler;
import io.canticle.text.Quantities;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Runs every timer at every period under every load, round after round, so that changes in the machine's load affect
 * all timers equally. It stays in one JVM, since a fork for each of some 400 short runs would take longer than the
 * runs.
 */
final class Suite {
    /**
     * The ticks in a run of length 1. Canticle and the C loop have more: over five rounds, enough for p99 at 10 ms and
     * for p99.9 at the other periods.
     */
    private record Period(int micros, int peerTicks, int ownTicks) {
        int ticks(Timer timer) {
            return timer == Timer.CANTICLE || timer == Timer.C_LOOP ? ownTicks : peerTicks;
        }
    }

    private static final List<Period> PERIODS =
            List.of(new Period(10_000, 40, 201), new Period(1000, 300, 2001), new Period(250, 1000, 2001));

    private static final long CAR_MILLISECONDS = 5000;

    /** The peer of the car's missed slots: the host's floor, measured before each run. */
    static final String SPINNER = "spinner";

    /** The median cost of a tick with cold caches. No budget applies to it. */
    record ColdTick(String scenario, double canticleNs, double scanNs) {}

    final Results results = new Results();
    final List<RunResult> raw = new ArrayList<>();
    final List<String> skipped = new ArrayList<>();
    final List<ColdTick> coldTicks = new ArrayList<>();
    final ThreadStatus thread;

    private final Path folder;
    private final int cpu;
    private final int priority;
    private final List<Timer> timers = new ArrayList<>();
    private final List<Load> loads = new ArrayList<>(List.of(Load.values()));

    Suite(Path folder, List<Timer> wanted, Consumer<String> warnings) {
        this.folder = folder;
        Scheduler trial = Scheduler.builder().period(Duration.ofMillis(1)).build();
        try (RealtimeThread started =
                RealtimeThread.builder(trial).warnings(warnings).start()) {
            thread = started.status();
        }
        cpu = thread.pinnedCpu().orElse(0);
        priority = thread.fifo() ? 80 : 0;
        OutsideTimers outside = new OutsideTimers(folder, cpu, priority);
        for (Timer timer : wanted) {
            outside.prepare(timer)
                    .ifPresentOrElse(why -> skipped.add(timer.key + " (" + why + ")"), () -> timers.add(timer));
        }
        try {
            outside.run("stress-ng", "--version");
        } catch (UncheckedIOException e) {
            loads.remove(Load.STRESS);
            skipped.add("the stress load (needs stress-ng)");
        }
    }

    /** So that every Java timer's code is compiled before it is measured. */
    void warmUp(double length) throws RunnerException {
        for (Timer timer : List.of(Timer.CANTICLE, Timer.EXECUTOR, Timer.PARK, Timer.WHEEL)) {
            measure(timer, Load.IDLE, 250, (int) Math.max(2000 * Math.min(length, 1), 5));
        }
    }

    void round(double length, Predicate<String> wanted) throws RunnerException, IOException {
        for (Load load : loads) {
            Runnable stop = PERIODS.stream().anyMatch(period -> wanted.test(scenario(period.micros, load)))
                    ? load.start()
                    : () -> {};
            try {
                for (Period period : PERIODS) {
                    for (Timer timer : wanted.test(scenario(period.micros, load)) ? timers : List.<Timer>of()) {
                        raw.add(measure(timer, load, period.micros, (int) Math.max(period.ticks(timer) * length, 5)));
                        results.add(
                                scenario(period.micros, load), timer.key, requireNonNull(LatenessBenchmark.LAST.get()));
                    }
                }
            } finally {
                stop.run();
            }
        }
        for (String variant : CarBenchmark.VARIANTS) {
            if (wanted.test("car/" + variant)) {
                results.add("car/" + variant, SPINNER, "missed-slots", HostFloor.measure(Duration.ofMillis((long)
                        Math.max(2000 * length, 50))));
                raw.add(run(new OptionsBuilder()
                        .include(CarBenchmark.class.getName())
                        .param("variant", variant)
                        .param("milliseconds", "" + (long) Math.max(CAR_MILLISECONDS * length, 100))
                        .param("folder", folder.toString())));
                raw.getLast()
                        .getSecondaryResults()
                        .forEach((counter, result) -> results.add(
                                "car/" + variant,
                                Timer.CANTICLE.key,
                                counter.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT),
                                result.getScore()));
            }
        }
        for (String tasks : Stream.of("24", "240")
                .filter(count -> wanted.test("dispatch/" + count))
                .toList()) {
            for (String side : List.of("canticle", "scan")) {
                raw.add(run(new OptionsBuilder()
                        .include(DispatchBenchmark.class.getName() + "." + side)
                        .param("tasks", tasks)));
                results.add(
                        "dispatch/" + tasks,
                        side,
                        "tick",
                        raw.getLast().getPrimaryResult().getScore());
            }
        }
    }

    /** Call it after the last round: the coolers keep 128 MB of the heap, which the other scenarios should not have. */
    void cold(int ticks, Predicate<String> wanted) throws RunnerException {
        if (wanted.test("cold/loop")) {
            long[] mediansNs = ColdLoop.measure(5, ticks);
            coldTicks.add(new ColdTick("cold/loop", (double) mediansNs[0], (double) mediansNs[1]));
        }
        cold("cold/sleep", "PAUSE10", ticks, wanted);
        cold("cold/copy", "MEMORY_COPY", ticks, wanted);
    }

    private void cold(String scenario, String cooler, int ticks, Predicate<String> wanted) throws RunnerException {
        if (wanted.test(scenario)) {
            coldTicks.add(new ColdTick(scenario, coldNs("canticle", cooler, ticks), coldNs("scan", cooler, ticks)));
        }
    }

    private double coldNs(String side, String cooler, int ticks) throws RunnerException {
        raw.add(run(new OptionsBuilder()
                .include(ColdDispatchBenchmark.class.getName() + "." + side)
                .param("cooler", cooler)
                .warmupIterations(2)
                .measurementIterations(ticks)));
        return raw.getLast().getPrimaryResult().getStatistics().getPercentile(50);
    }

    private static String scenario(int periodUs, Load load) {
        return Quantities.format(1000L * periodUs).replace(" ", "") + "/" + load.key;
    }

    private RunResult measure(Timer timer, Load load, int periodUs, int ticks) throws RunnerException {
        // The harness's own garbage must not be collected in the middle of a run.
        System.gc();
        return run(new OptionsBuilder()
                .include("LatenessBenchmark")
                .param("timer", timer.name())
                .param("load", load.name())
                .param("periodUs", "" + periodUs)
                .param("ticks", "" + ticks)
                .param("cpu", "" + cpu)
                .param("priority", "" + priority)
                .param("folder", folder.toString()));
    }

    private static RunResult run(ChainedOptionsBuilder options) throws RunnerException {
        return new Runner(options.forks(0)
                        .syncIterations(false)
                        .verbosity(VerboseMode.SILENT)
                        .shouldFailOnError(true)
                        .build())
                .runSingle();
    }
}
