package io.canticle.benchmarks;

import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The cost of one tick with trivial tasks on three controllers and a clock that costs nothing, beside a plain scan. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 1, time = 100, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 1, time = 150, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class DispatchBenchmark {
    private static final int CONTROLLERS = 3;
    private static final int[] INTERVALS = {1, 2, 5, 10, 10, 20, 50, 100};

    @Param({"24", "240"})
    public int tasks;

    public long runs;

    private final VirtualClock clock = new VirtualClock();
    private Scheduler scheduler;
    private Runnable[][] table;
    private int[][] intervals;
    private int[][] counters;

    @Setup
    public void setUp() {
        setUp(Scheduler.builder().period(Duration.ofMillis(1)).clock(clock));
    }

    Scheduler setUp(Scheduler.Builder timing) {
        int each = tasks / CONTROLLERS;
        scheduler = timing.controllers(CONTROLLERS)
                .tasksPerController(each)
                .taskTiming(false)
                .build();
        table = new Runnable[CONTROLLERS][each];
        intervals = new int[CONTROLLERS][each];
        counters = new int[CONTROLLERS][each];
        // Three kinds, so that neither side can inline its call.
        List<Runnable> kinds = List.of(() -> runs++, () -> runs += 2, () -> runs += 3);
        for (int i = 0; i < tasks; i++) {
            int interval = INTERVALS[i % INTERVALS.length];
            table[i / each][i % each] = kinds.get(i % kinds.size());
            intervals[i / each][i % each] = interval;
            counters[i / each][i % each] = 1 + i % interval;
            if (!scheduler.addTask(
                    i / each,
                    kinds.get(i % kinds.size()),
                    TaskOptions.every(interval).offset(i % interval))) {
                throw new IllegalStateException("the table is full");
            }
        }
        return scheduler;
    }

    @Benchmark
    public boolean canticle() {
        clock.advance(1_000_000);
        return scheduler.update();
    }

    @Benchmark
    public void scan() {
        clock.advance(1_000_000);
        for (int slot = 0; slot < table[0].length; slot++) {
            for (int controller = 0; controller < CONTROLLERS; controller++) {
                if (--counters[controller][slot] == 0) {
                    counters[controller][slot] = intervals[controller][slot];
                    table[controller][slot].run();
                }
            }
        }
    }
}
