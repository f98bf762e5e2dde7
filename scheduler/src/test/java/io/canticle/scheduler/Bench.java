package io.canticle.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A scheduler on a virtual clock with a 1 ms period, and tasks that note when they run. */
final class Bench {
    static final long PERIOD_NS = 1_000_000;

    final long startNs;
    final VirtualClock clock;
    final Scheduler scheduler;
    final List<String> ran = new ArrayList<>();

    Bench() {
        this(0, builder -> builder);
    }

    Bench(long startNs, UnaryOperator<Scheduler.Builder> settings) {
        this.startNs = startNs;
        clock = new VirtualClock(startNs);
        scheduler = settings.apply(Scheduler.builder()
                        .period(Duration.ofNanos(PERIOD_NS))
                        .spinThreshold(Duration.ofNanos(100_000))
                        .controllers(3)
                        .tasksPerController(4)
                        .clock(clock))
                .build();
    }

    Runnable add(int controller, String name, long interval) {
        return add(controller, name, TaskOptions.every(interval), () -> {});
    }

    Runnable add(int controller, String name, TaskOptions options, Runnable body) {
        Runnable task = () -> {
            ran.add(name);
            body.run();
        };
        assertThat(scheduler.addTask(controller, task, options.named(name))).isTrue();
        return task;
    }

    /** Runs the next tick on time, and returns the names of the tasks that ran. */
    String tick() {
        return tickLate(0);
    }

    String tickLate(long lateNs) {
        ran.clear();
        clock.sleepUntil(scheduler.nextTickNs() + lateNs);
        assertThat(scheduler.update()).isTrue();
        return String.join(" ", ran);
    }

    /** Since the clock began. */
    long nowUs() {
        return (clock.nanoTime() - startNs) / 1000;
    }

    /** On the whole loop, which includes a tick that is due at that time. */
    void runUntilUs(long endUs) {
        new TickLoop(scheduler, clock).runFor(Duration.ofNanos(startNs + 1000 * endUs - clock.nanoTime()));
    }

    List<String> ticks(int count) {
        return IntStream.range(0, count).mapToObj(i -> tick()).toList();
    }

    TaskStatistics statistics(String name) {
        return scheduler.taskStatistics().stream()
                .filter(task -> task.name().equals(name))
                .findFirst()
                .orElseThrow();
    }
}
