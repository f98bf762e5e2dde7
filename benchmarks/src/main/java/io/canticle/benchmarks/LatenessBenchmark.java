package io.canticle.benchmarks;

import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Change;
import io.canticle.scheduler.Scheduler;
import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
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
@Warmup(iterations = 1, time = 1, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 1, time = 1, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
public class LatenessBenchmark {
    private static final long PERIOD_NS = 1_000_000;

    @Param("3000")
    public int ticks;

    /** Lateness in nanoseconds. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Lateness {
        public long p50;
        public long p99;
        public long max;

        void set(long[] sorted) {
            p50 = sorted[sorted.length / 2];
            p99 = sorted[sorted.length * 99 / 100];
            max = sorted[sorted.length - 1];
        }
    }

    @Benchmark
    public void canticle(Lateness lateness) throws InterruptedException {
        LatenessProbe probe = new LatenessProbe(ticks);
        Scheduler scheduler =
                Scheduler.builder().period(Duration.ofNanos(PERIOD_NS)).build();
        long[] firstNs = new long[1];
        Change change = scheduler.submit(started -> {
            firstNs[0] = started.nextTickNs();
            return started.addTask(0, probe, 1);
        });
        RealtimeThread thread = RealtimeThread.builder(scheduler).start();
        try (thread) {
            probe.awaitFull();
        }
        if (change.outcome() != Change.Outcome.APPLIED) {
            throw new IllegalStateException("the probe was not added");
        }
        lateness.set(probe.sortedLateness(firstNs[0], PERIOD_NS));
    }

    /** As it is normally used: an ordinary thread that is not pinned. */
    @Benchmark
    public void executor(Lateness lateness) throws InterruptedException {
        LatenessProbe probe = new LatenessProbe(ticks);
        long firstNs;
        try (ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1)) {
            ScheduledFuture<?> task =
                    executor.scheduleAtFixedRate(probe, 50 * PERIOD_NS, PERIOD_NS, TimeUnit.NANOSECONDS);
            firstNs = dueNs(task);
            probe.awaitFull();
            task.cancel(false);
        }
        lateness.set(probe.sortedLateness(firstNs, PERIOD_NS));
    }

    /** The executor's own deadline, to within a clock reading. Each estimate is too late, so the least is best. */
    private static long dueNs(ScheduledFuture<?> task) {
        long dueNs = Long.MAX_VALUE;
        for (int i = 0; i < 1000; i++) {
            dueNs = Math.min(dueNs, task.getDelay(TimeUnit.NANOSECONDS) + System.nanoTime());
        }
        return dueNs;
    }
}
