package io.canticle.realtime;

import static java.util.Objects.requireNonNull;

import com.sun.management.ThreadMXBean;
import io.canticle.Internal;
import io.canticle.linux.Libc;
import io.canticle.linux.ThreadControl;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.scheduler.WiringException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;
import org.jspecify.annotations.Nullable;

/**
 * Runs a scheduler on a thread that is pinned to one CPU, in SCHED_FIFO, with memory locked and no timer slack. It
 * sleeps to an absolute time, and spins the last stretch.
 *
 * <p>From {@code start()} until it has stopped, the thread owns the scheduler and all that the tasks touch. A second,
 * ordinary thread puts failures and overload into words. Run the JVM with {@code --enable-native-access=ALL-UNNAMED}.
 */
public final class RealtimeThread implements AutoCloseable {
    /** No single wait is longer, so that a stop is prompt whatever the period. */
    private static final long LONGEST_WAIT_NS = 10_000_000;

    private static final int STACK_FRAMES = 2000;

    private static final long FOREVER_NS = 1L << 62;

    private final Scheduler scheduler;
    private final Builder settings;
    private final MonotonicClock monotonic = new MonotonicClock();
    private final WaitingClock clock;
    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final Preloader preloader = new Preloader("io.canticle", "org.HdrHistogram");
    private final CompletableFuture<ThreadStatus> tuned = new CompletableFuture<>();
    private final CountDownLatch cleared = new CountDownLatch(1);
    private final Thread loopThread = Thread.ofPlatform().name("canticle-loop").unstarted(this::run);
    private final Thread reportThread =
            Thread.ofPlatform().name("canticle-report").daemon().unstarted(this::report);
    private volatile boolean refused;
    private volatile boolean stopping;
    private volatile boolean ended;
    private volatile boolean abandoned;
    private volatile long allocatedAtStart = -1;
    private volatile long allocatedBytes;
    private volatile long throttleRests;
    private volatile double cpuShare;
    private volatile @Nullable Throwable crash;
    private volatile @Nullable WiringException mistake;

    private RealtimeThread(Builder settings) {
        this.settings = settings;
        scheduler = settings.scheduler;
        clock = scheduler.clock() instanceof WaitingClock own ? own : new SleepingOn(scheduler.clock(), monotonic);
    }

    public static Builder builder(Scheduler scheduler) {
        return new Builder(scheduler);
    }

    private void start() {
        scheduler.owner().check("the scheduler");
        preloader.load(RealtimeThread.class);
        settings.beforeHandover.run();
        scheduler.owner().giveTo(loopThread);
        loopThread.start();
        try {
            List<String> refusals = status().refusals();
            if (settings.strict && !refusals.isEmpty()) {
                throw new HostRefusedException(refusals);
            }
            refusals.forEach(settings.warnings);
            reportThread.start();
        } catch (RuntimeException | Error e) {
            refused = true;
            throw e;
        } finally {
            cleared.countDown();
            if (refused) {
                Threads.join(loopThread);
            }
        }
    }

    private void run() {
        try {
            Host host = settings.host.get();
            ThreadStatus status = new Tuning(settings.cpu, settings.priority, settings.lockMemory).apply(host);
            ThrottleGuard guard = host != null && status.fifo()
                    ? new ThrottleGuard(clock, monotonic::threadCpuNs, host.realtimeShare(), host.throttlePeriodNs())
                    : new ThrottleGuard(clock, monotonic::threadCpuNs, 1, 0);
            threads.getCurrentThreadAllocatedBytes();
            tuned.complete(status);
            cleared.await();
            if (!refused) {
                OtherThreads others = settings.exclusive && status.pinnedCpu().isPresent()
                        ? new OtherThreads(status.pinnedCpu().getAsInt(), status.fifo())
                        : null;
                touchStack(STACK_FRAMES);
                settings.beforeFirstTick.run();
                loop(guard);
                if (others != null) {
                    others.restore();
                }
            }
        } catch (Throwable e) {
            crash = e;
            tuned.completeExceptionally(e);
        } finally {
            scheduler.afterLoop();
            ended = true;
            LockSupport.unpark(reportThread);
        }
    }

    private void loop(ThrottleGuard guard) {
        TickLoop loop = new TickLoop(scheduler, clock);
        loop.whenLate(() -> guard.restIfOwed(true, scheduler.nextTickNs()));
        long endNs = loop.startNs() + settings.durationNs;
        long cpuAtStartNs = monotonic.threadCpuNs();
        allocatedAtStart = threads.getCurrentThreadAllocatedBytes();
        while (step(loop, guard, endNs)) {
            throttleRests = guard.rests();
        }
        while (!stopping && loop.finishSlots()) {
            throttleRests = guard.rests();
        }
        allocatedBytes = threads.getCurrentThreadAllocatedBytes() - allocatedAtStart;
        cpuShare = (double) (monotonic.threadCpuNs() - cpuAtStartNs) / Math.max(clock.nanoTime() - loop.startNs(), 1);
    }

    /** Touches the stack in advance. Pages are locked only once touched, so a task's first deep call would fault. */
    private static void touchStack(int frames) {
        if (frames > 0) {
            touchStack(frames - 1);
        }
    }

    /** A method of its own, so that it is compiled early and whole, rather than with the endless loop around it. */
    private boolean step(TickLoop loop, ThrottleGuard guard, long endNs) {
        if (stopping || !loop.hasWorkBy(endNs)) {
            return false;
        }
        long nowNs = clock.nanoTime();
        boolean ticked = true;
        try {
            ticked = loop.step(nowNs + Math.min(endNs - nowNs, LONGEST_WAIT_NS));
        } catch (WiringException e) {
            // The other ports go on. The reporter says it now, and await() later.
            mistake = e;
        }
        // After a tick that has overrun, its frames leave first.
        boolean overran = ticked && scheduler.nextTickNs() - clock.nanoTime() < 0;
        guard.restIfOwed(ticked && !overran && !loop.hasSlotsToCome(), loop.nextInstantNs());
        return true;
    }

    private void report() {
        Reporter reporter = new Reporter(scheduler, loopThread, settings.warnings);
        boolean last;
        do {
            last = ended;
            reporter.look(throttleRests);
            if (!last) {
                LockSupport.parkNanos(Reporter.LOOK_EVERY_NS);
            }
        } while (!last);
        if (crash != null) {
            settings.warnings.accept("the loop has stopped: " + crash);
        }
    }

    /** What the operating system granted the loop's thread, and what it refused. Any thread may call it. */
    public ThreadStatus status() {
        return tuned.join();
    }

    /** Bytes that the loop's thread has allocated since just before its first tick, as the JVM counts them. */
    public long allocatedBytes() {
        long start = allocatedAtStart;
        long total = start < 0 ? -1 : threads.getThreadAllocatedBytes(loopThread.threadId());
        return total < 0 || ended ? allocatedBytes : total - start;
    }

    /** The share of one core that the loop took, once it has stopped. */
    public double cpuShare() {
        return cpuShare;
    }

    /** Asks the loop to stop after the present step. Any thread may call it, a task too. */
    public void stop() {
        stopping = true;
    }

    /**
     * Waits until the loop has stopped, on request or because its duration is over. The scheduler is then the caller's.
     *
     * @throws IllegalStateException if the loop itself failed or a port was not served; a task that throws does not
     *     stop it
     */
    public void await() {
        if (!abandoned) {
            Threads.join(loopThread);
        }
        Threads.join(reportThread);
        Throwable failure = crash;
        if (failure != null) {
            crash = null;
            throw new IllegalStateException("the loop failed", failure);
        }
        WiringException found = mistake;
        if (found != null) {
            mistake = null;
            throw found;
        }
    }

    /** The loop's own thread, to wait for and to look at. */
    @Internal
    public Thread thread() {
        return loopThread;
    }

    /** Takes the loop as ended, although its thread goes on. The caller knows that it will touch nothing more. */
    @Internal
    public void abandon() {
        allocatedBytes = allocatedBytes();
        abandoned = true;
        ended = true;
        LockSupport.unpark(reportThread);
    }

    /** Stops the loop and waits for it. Called from a task or from the warnings' consumer, it does not wait. */
    @Override
    public void close() {
        stop();
        long caller = Thread.currentThread().threadId();
        if (caller != loopThread.threadId() && caller != reportThread.threadId()) {
            await();
        }
    }

    /**
     * Adds sleeping to a scheduler's clock that cannot sleep. That clock's origin may differ from the monotonic one.
     */
    private record SleepingOn(NanoClock own, MonotonicClock monotonic) implements WaitingClock {
        @Override
        public long nanoTime() {
            return own.nanoTime();
        }

        @Override
        public void sleepUntil(long timeNs) {
            monotonic.sleepUntil(own instanceof SystemNanoClock ? timeNs : timeNs - own.nanoTime() + System.nanoTime());
        }
    }

    /** Every setting has a default. */
    public static final class Builder {
        private final Scheduler scheduler;
        private int cpu = Tuning.BEST_CPU;
        private int priority = 80;
        private boolean lockMemory = true;
        private boolean strict;
        private boolean exclusive;
        private long durationNs = FOREVER_NS;
        private Runnable beforeHandover = () -> {};
        private Runnable beforeFirstTick = () -> {};
        private Consumer<String> warnings = line -> System.err.println("canticle: warning: " + line);
        private Supplier<@Nullable Host> host = () -> Libc.AVAILABLE ? new LinuxHost() : null;

        private Builder(Scheduler scheduler) {
            this.scheduler = requireNonNull(scheduler);
        }

        /** Default: the last isolated CPU, or else the last one that the process may use. */
        public Builder cpu(int number) {
            if (number < 0 || number >= ThreadControl.MAX_CPUS) {
                throw new IllegalArgumentException("a CPU number is from 0 to 1023, not " + number);
            }
            cpu = number;
            return this;
        }

        /** The SCHED_FIFO priority from 1 to 99, or 0 to stay in the normal class. Default: 80. */
        public Builder priority(int fifoPriority) {
            if (fifoPriority < 0 || fifoPriority > 99) {
                throw new IllegalArgumentException("a priority is from 0 to 99, not " + fifoPriority);
            }
            priority = fifoPriority;
            return this;
        }

        /** Whether to lock memory. The lock covers the whole process, and outlasts the thread. Default: true. */
        public Builder lockMemory(boolean lock) {
            lockMemory = lock;
            return this;
        }

        /**
         * Whether the process's other threads are moved off the pinned CPU while the loop runs, and the garbage
         * collector's are put ahead of ordinary processes. Default: false.
         */
        public Builder exclusive(boolean alone) {
            exclusive = alone;
            return this;
        }

        /** Whether a refusal by the host is an error, rather than a warning. Default: false. */
        public Builder strict(boolean refusalIsError) {
            strict = refusalIsError;
            return this;
        }

        /**
         * Stops by itself after this long, with a tick that falls exactly at the end. Default: it runs until closed.
         */
        public Builder duration(Duration duration) {
            if (duration.isNegative()) {
                throw new IllegalArgumentException("a duration must not be negative: " + duration);
            }
            durationNs = duration.compareTo(Duration.ofNanos(FOREVER_NS)) < 0 ? duration.toNanos() : FOREVER_NS;
            return this;
        }

        /** Receives each warning as one line, never on the loop's thread. Default: standard error. */
        public Builder warnings(Consumer<String> consumer) {
            warnings = requireNonNull(consumer);
            return this;
        }

        /** Runs on the tuned thread just before the loop begins, even if it is stopped at once. It may allocate. */
        public Builder beforeFirstTick(Runnable action) {
            beforeFirstTick = requireNonNull(action);
            return this;
        }

        /** Runs in {@link #start()}, at the last moment at which other threads may use the scheduler and its ports. */
        @Internal
        public Builder beforeHandover(Runnable action) {
            beforeHandover = requireNonNull(action);
            return this;
        }

        Builder host(Host other) {
            host = () -> other;
            return this;
        }

        /**
         * Starts the thread, and returns once it is tuned. A scheduler that has neither ticked nor been synchronized
         * has its first tick one period later.
         *
         * @throws HostRefusedException in strict mode, before any task has run
         */
        public RealtimeThread start() {
            RealtimeThread thread = new RealtimeThread(this);
            thread.start();
            return thread;
        }
    }
}
