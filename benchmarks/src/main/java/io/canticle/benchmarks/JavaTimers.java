package io.canticle.benchmarks;

import io.canticle.linux.ThreadControl;
import io.canticle.realtime.RealtimeThread;
import io.canticle.realtime.Threads;
import io.canticle.scheduler.Scheduler;
import java.time.Duration;
import java.util.BitSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.agrona.DeadlineTimerWheel;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;

/** Runs the probe under each timer that lives in this JVM. */
record JavaTimers(int cpu, int priority) {
    /** Between starting a timer and its first tick. */
    private static final long LEAD_NS = 20_000_000;

    Sample canticle(long periodNs, int ticks) {
        Probe probe = new Probe(ticks, periodNs);
        Scheduler scheduler = Scheduler.builder()
                .period(Duration.ofNanos(periodNs))
                .spinThreshold(Duration.ofNanos(Timer.spinNs(periodNs)))
                .build();
        if (!scheduler.addTask(0, probe, 1)) {
            throw new IllegalStateException("the table is full");
        }
        try (RealtimeThread _ = RealtimeThread.builder(scheduler)
                .cpu(cpu)
                .priority(priority)
                .warnings(_ -> {})
                .beforeFirstTick(() -> {
                    scheduler.synchronize();
                    probe.firstNs = scheduler.nextTickNs();
                })
                .start()) {
            return probe.await();
        }
    }

    Sample executor(long periodNs, int ticks, boolean tuned) {
        Probe probe = new Probe(ticks, periodNs);
        try (ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1)) {
            CompletableFuture.runAsync(tuned ? this::tune : Thread::onSpinWait, executor)
                    .join();
            ScheduledFuture<?> task = executor.scheduleAtFixedRate(probe, LEAD_NS, periodNs, TimeUnit.NANOSECONDS);
            // Estimate the executor's own first deadline. Each estimate is a clock reading too late, so take the least.
            probe.firstNs = LongStream.generate(() -> task.getDelay(TimeUnit.NANOSECONDS) + System.nanoTime())
                    .limit(100)
                    .min()
                    .orElseThrow();
            return probe.await();
        }
    }

    Sample park(long periodNs, int ticks) {
        return onTunedThread(new Probe(ticks, periodNs), probe -> {
            for (long dueNs = probe.firstNs; !probe.isFull(); dueNs += periodNs) {
                for (long leftNs = dueNs - System.nanoTime(); leftNs > 0; leftNs = dueNs - System.nanoTime()) {
                    LockSupport.parkNanos(leftNs);
                }
                probe.run();
            }
        });
    }

    /** With 16 µs spokes, and a back-off that parks for 100 µs at most. */
    Sample wheel(long periodNs, int ticks) {
        return onTunedThread(new Probe(ticks, periodNs), probe -> {
            DeadlineTimerWheel wheel = new DeadlineTimerWheel(TimeUnit.NANOSECONDS, System.nanoTime(), 1 << 14, 4096);
            IdleStrategy idler = new BackoffIdleStrategy(100, 10, 1000, 100_000);
            long[] dueNs = {probe.firstNs};
            DeadlineTimerWheel.TimerHandler handler = (_, _, _) -> {
                probe.run();
                return true;
            };
            wheel.scheduleTimer(dueNs[0]);
            while (!probe.isFull()) {
                long nowNs = System.nanoTime();
                int fired = wheel.poll(nowNs, handler, 1);
                if (fired > 0) {
                    dueNs[0] += periodNs;
                    wheel.scheduleTimer(dueNs[0]);
                }
                if (fired > 0 || wheel.currentTickTime() > nowNs) {
                    idler.idle(fired);
                }
            }
        });
    }

    private Sample onTunedThread(Probe probe, Consumer<Probe> loop) {
        Thread thread = Thread.ofPlatform().daemon().start(() -> {
            tune();
            probe.firstNs = System.nanoTime() + LEAD_NS;
            loop.accept(probe);
        });
        Sample sample = probe.await();
        Threads.join(thread);
        return sample;
    }

    private void tune() {
        ThreadControl control = new ThreadControl();
        BitSet one = new BitSet();
        one.set(cpu);
        control.setAffinity(0, one);
        control.setTimerSlack(1);
        if (priority > 0) {
            control.setFifo(0, priority);
        }
    }
}
