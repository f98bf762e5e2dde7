package io.canticle.realtime;

import io.canticle.Internal;
import io.canticle.linux.Libc;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * Acts when a loop has stopped ticking, without any help from that loop's thread. It fires once.
 *
 * <p>It is a Java thread, so it cannot act during a garbage collection, or if the process is frozen or killed.
 */
public final class StallWatchdog implements AutoCloseable {
    private static final int CHECKS_PER_TIMEOUT = 10;

    private final NanoClock clock;
    private final long timeoutNs;
    private final Runnable action;
    private final LongConsumer park;
    private final Thread thread =
            Thread.ofPlatform().name("canticle-watchdog").daemon().unstarted(this::watch);
    private final CompletableFuture<List<String>> refusals = new CompletableFuture<>();
    private volatile long fedNs;
    private volatile boolean armed;
    private volatile boolean fired;
    private volatile boolean closing;
    private int priority;
    private int loopPriority;
    private @Nullable Host host;

    /** The action runs on the watchdog's thread. The clock must be one that any thread may read. */
    public StallWatchdog(NanoClock clock, Duration timeout, Runnable action) {
        this(clock, timeout, action, LockSupport::parkNanos);
    }

    StallWatchdog(NanoClock clock, Duration timeout, Runnable action, LongConsumer park) {
        this.park = park;
        this.clock = clock;
        this.timeoutNs = timeout.toNanos();
        this.action = action;
    }

    /** For the loop to call on each tick. The first call arms the watchdog. It neither allocates nor locks. */
    public void feed() {
        fedNs = clock.nanoTime();
        armed = true;
    }

    /** Fires if the timeout has passed. The watchdog's thread calls this; in virtual time, call it during the stall. */
    public void check() {
        checkAt(clock.nanoTime());
    }

    /** As {@link #check()}, for a simulation in which a slow task has put the clock ahead of this time. */
    @Internal
    public void checkAt(long nowNs) {
        if (armed && !fired && nowNs - fedNs >= timeoutNs) {
            fire();
        }
    }

    /** Acts as if the loop had stalled. */
    @Internal
    public void fire() {
        fired = true;
        action.run();
    }

    public boolean hasFired() {
        return fired;
    }

    /**
     * Starts the thread, at this SCHED_FIFO priority if the host grants it. Make that higher than the loop's, so that a
     * task that spins cannot keep the watchdog off the processor. If the host grants only the priority below, a
     * warning goes to standard error.
     */
    public void start(int fifoPriority) {
        start(realHost(fifoPriority), fifoPriority, fifoPriority - 1)
                .forEach(line -> System.err.println("canticle: warning: " + line));
    }

    /**
     * Starts the thread one priority above a loop's. It warns if the host would grant the loop its priority, but
     * refuses the watchdog's. If the host refuses both, the loop's own warning has the remedy.
     *
     * @throws HostRefusedException in place of that warning, if {@code strict}. The watchdog is then closed.
     */
    @Internal
    public void startAbove(int loopFifoPriority, boolean strict, Consumer<String> warnings) {
        startAbove(realHost(loopFifoPriority), loopFifoPriority, strict, warnings);
    }

    void startAbove(@Nullable Host on, int loopFifoPriority, boolean strict, Consumer<String> warnings) {
        List<String> refused = start(on, Tuning.watchdogPriority(loopFifoPriority), loopFifoPriority);
        if (strict && !refused.isEmpty()) {
            close();
            throw new HostRefusedException(refused);
        }
        refused.forEach(warnings);
    }

    private static @Nullable Host realHost(int fifoPriority) {
        return fifoPriority > 0 && Libc.AVAILABLE ? new LinuxHost() : null;
    }

    private List<String> start(@Nullable Host on, int fifoPriority, int loopFifoPriority) {
        host = on;
        priority = fifoPriority;
        loopPriority = loopFifoPriority;
        thread.start();
        return refusals.join();
    }

    /** If its own priority is refused, it takes the loop's, which still puts it ahead of all ordinary threads. */
    private List<String> takePriority() {
        if (host == null || priority <= 0) {
            return List.of();
        }
        int result = host.takeFifo(priority);
        if ((result == 0 && host.isFifo()) || loopPriority <= 0 || host.takeFifo(loopPriority) < 0 || !host.isFifo()) {
            return List.of();
        }
        return List.of("the stall watchdog cannot take SCHED_FIFO priority " + priority + " (" + Tuning.reason(result)
                + "), so a task that spins could keep it from acting: " + Tuning.remedy(priority));
    }

    private void watch() {
        try {
            refusals.complete(takePriority());
        } catch (RuntimeException | Error e) {
            refusals.completeExceptionally(e);
        }
        while (!closing) {
            check();
            park.accept(timeoutNs / CHECKS_PER_TIMEOUT);
        }
    }

    @Override
    public void close() {
        closing = true;
        LockSupport.unpark(thread);
        Threads.join(thread);
    }
}
