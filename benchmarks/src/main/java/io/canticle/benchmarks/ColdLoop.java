package io.canticle.benchmarks;

import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Scheduler;
import java.time.Duration;
import java.util.Arrays;

/**
 * The ticks of {@link DispatchBenchmark} as a car has them: on the real loop, 10 ms apart, each after a sleep and a
 * spin. A tick is timed from the end of the spin to the end of its last task.
 */
final class ColdLoop {
    private static final Duration PERIOD = Duration.ofMillis(10);
    private static final int WARM_UP_TICKS = 50_000;

    private final long[] tookNs;
    private int count;

    private ColdLoop(int ticks) {
        tookNs = new long[ticks];
    }

    /** The medians of Canticle and of the scan, over rounds in which they take turns. */
    static long[] measure(int rounds, int ticks) {
        DispatchBenchmark scanning = withTasks();
        scanning.setUp();
        for (int i = 0; i < WARM_UP_TICKS; i++) {
            scanning.canticle();
            scanning.scan();
        }
        ColdLoop canticle = new ColdLoop(rounds * ticks);
        ColdLoop scan = new ColdLoop(rounds * ticks);
        for (int round = 0; round < rounds; round++) {
            run(withTasks().setUp(Scheduler.builder().period(PERIOD).onTick((_, runNs) -> canticle.add(runNs))), ticks);
            Scheduler timer = Scheduler.builder().period(PERIOD).build();
            Runnable timedScan = () -> {
                long startNs = System.nanoTime();
                scanning.scan();
                scan.add(System.nanoTime() - startNs);
            };
            if (!timer.addTask(0, timedScan, 1)) {
                throw new IllegalStateException("the table is full");
            }
            run(timer, ticks);
        }
        return new long[] {canticle.medianNs(), scan.medianNs()};
    }

    private static DispatchBenchmark withTasks() {
        DispatchBenchmark dispatch = new DispatchBenchmark();
        dispatch.tasks = 24;
        return dispatch;
    }

    private static void run(Scheduler scheduler, int ticks) {
        try (RealtimeThread thread = RealtimeThread.builder(scheduler)
                .warnings(_ -> {})
                .duration(PERIOD.multipliedBy(ticks))
                .start()) {
            thread.await();
        }
    }

    private void add(long nanos) {
        if (count < tookNs.length) {
            tookNs[count++] = nanos;
        }
    }

    private long medianNs() {
        return Sample.percentile(Arrays.stream(tookNs, 0, count).sorted().toArray(), 50);
    }
}
