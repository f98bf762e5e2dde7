package io.canticle.benchmarks;

import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** How late a periodic task is entered. One invocation is a whole run of ticks; the result is in the counters. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 0)
@Measurement(iterations = 1, time = 1, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class LatenessBenchmark {
    /** JMH passes on only numbers, and the chart needs the whole distribution. */
    static final AtomicReference<@Nullable Sample> LAST = new AtomicReference<>();

    @Param("CANTICLE")
    public Timer timer;

    /** Only a label: the caller makes the load. */
    @Param("IDLE")
    public Load load;

    @Param("1000")
    public long periodUs;

    @Param("1000")
    public int ticks;

    @Param("0")
    public int cpu;

    @Param("80")
    public int priority;

    @Param(".")
    public String folder;

    /** In nanoseconds. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Counters {
        public long p50;
        public long p99;
        public long p999;
        public long max;
        public long periodError;
    }

    @Benchmark
    public void lateness(Counters counters) {
        long periodNs = 1000 * periodUs;
        JavaTimers java = new JavaTimers(cpu, priority);
        OutsideTimers outside = new OutsideTimers(Path.of(folder), cpu, priority);
        Sample sample =
                switch (timer) {
                    case CANTICLE -> java.canticle(periodNs, ticks);
                    case EXECUTOR, PLAIN_EXECUTOR -> java.executor(periodNs, ticks, timer == Timer.EXECUTOR);
                    case PARK -> java.park(periodNs, ticks);
                    case WHEEL -> java.wheel(periodNs, ticks);
                    case C_LOOP -> outside.cLoop(periodNs, ticks);
                    case CYCLICTEST -> outside.cyclictest(periodNs, ticks);
                    case PYTHON_CAN -> outside.pythonCan(periodNs, ticks);
                };
        LAST.set(sample);
        counters.p50 = Sample.percentile(sample.latenessNs(), 50);
        counters.p99 = Sample.percentile(sample.latenessNs(), 99);
        counters.p999 = Sample.percentile(sample.latenessNs(), 99.9);
        counters.max = Sample.percentile(sample.latenessNs(), 100);
        counters.periodError = Sample.percentile(sample.periodErrorsNs(), 50);
    }
}
