package io.canticle.inspect;

import com.sun.management.ThreadMXBean;
import io.canticle.module.Callback;
import io.canticle.module.Calls;
import io.canticle.module.Event;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Measures a host's modules on the real loop, and reports garbage and collections as events. On the loop's thread it
 * costs a reading or two of the JVM's count of bytes for each call, and allocates nothing.
 */
public final class LoopMeter implements Calls.Observer {
    private static final long LOOK_EVERY_NS = 50_000_000;
    private static final int MOST_WARMED = 64;

    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final GarbageCollectorMXBean[] collectors =
            ManagementFactory.getGarbageCollectorMXBeans().toArray(GarbageCollectorMXBean[]::new);
    private final ModuleHost host;
    private final Callback[] callbacks;
    private final Subject[] subjects;
    /** For each callback, its module's. */
    private final Cost[] costs;

    private final List<Cost> costsOfModules;
    private final boolean[] timed;
    private final boolean[] told;
    private final Event strayGarbage;
    private final Event collected;
    private boolean afterTask;
    private long bytesBefore;
    private long explainedBytes = -1;
    private long collections;
    private long collectingMs;
    private long lookedNs;
    private volatile int wasteful;
    private int toldOf;

    /** What one module's calls have cost so far. For the loop's thread. */
    public static final class Cost {
        public long totalNs;
        public long longestNs;
        public long bytes;
    }

    /** At set-up. Garbage is counted for every module, and time only for those that the test accepts. */
    public LoopMeter(ModuleHost host, Predicate<HostedModule> judgesTimeOf) {
        this.host = host;
        CarState state = new CarState(host);
        callbacks = host.calls().all().toArray(Callback[]::new);
        subjects = Arrays.stream(callbacks)
                .map(callback -> new Subject(callback.name(), callback, state))
                .toArray(Subject[]::new);
        costsOfModules = host.modules().stream().map(_ -> new Cost()).toList();
        costs = Arrays.stream(callbacks)
                .map(callback -> costsOfModules.get(host.modules().indexOf(callback.module())))
                .toArray(Cost[]::new);
        timed = new boolean[subjects.length];
        told = new boolean[subjects.length];
        Arrays.stream(callbacks).forEach(callback -> timed[callback.index()] = judgesTimeOf.test(callback.module()));
        strayGarbage = host.event("the loop made garbage outside its modules, in kB", true);
        collected = host.event("a garbage collection stopped the loop, in s", true);
    }

    /** On the loop's thread, just before its first tick. */
    public void begin() {
        host.calls().observe(this);
        host.scheduler().background().whileSpinning(this::warm);
        lookAtCollections();
        bytesBefore = threads.getCurrentThreadAllocatedBytes();
    }

    /** After a sleep this code takes microseconds to come back into the caches, so it is run while the loop spins. */
    private void warm() {
        for (int i = 0; i < Math.min(callbacks.length, MOST_WARMED); i++) {
            before(callbacks[i]);
            after(callbacks[i], 0, false);
            subjects[i].calls--;
        }
        afterTask = false;
        lookIfDue(LOOK_EVERY_NS);
    }

    @Override
    public void before(Callback callback) {
        // Only the scheduler runs between two tasks of a tick, so one reading serves both.
        if (!afterTask || !callback.isTask()) {
            bytesBefore = threads.getCurrentThreadAllocatedBytes();
        }
    }

    /** An exception is garbage too, but it has a report of its own. */
    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
    public void after(Callback callback, long tookNs, boolean threw) {
        long bytes = threads.getCurrentThreadAllocatedBytes() - bytesBefore;
        bytesBefore += bytes;
        afterTask = callback.isTask() && !threw;
        Subject subject = subjects[callback.index()];
        subject.calls++;
        Cost cost = costs[callback.index()];
        cost.totalNs += tookNs;
        cost.longestNs = Math.max(cost.longestNs, tookNs);
        cost.bytes += bytes;
        if (tookNs > subject.farNs) {
            subject.time.add(tookNs, subject.state);
        }
        if (bytes > 0) {
            explainedBytes += explainedBytes < 0 ? 0 : bytes;
            if (!threw) {
                subject.garbage.add(bytes, subject.state);
                wasteful += subject.garbage.count == 1 ? 1 : 0;
                callback.module().garbageEvent().reportOnceASecond(bytes / 1e3);
            }
        }
    }

    /** By the module's place in its host. It stays at 0 unless the meter has been begun. */
    public Cost costOf(int module) {
        return costsOfModules.get(module);
    }

    /** After each tick. A loop that has had no time to spin does its looking here. */
    public void afterTick() {
        afterTask = false;
        lookIfDue(2 * LOOK_EVERY_NS);
    }

    /** For garbage that no module made, and for collections. */
    private void lookIfDue(long everyNs) {
        if (Math.abs(host.nowNs() - lookedNs) < everyNs) {
            return;
        }
        lookedNs = host.nowNs();
        long bytes = threads.getCurrentThreadAllocatedBytes();
        if (bytes > explainedBytes && explainedBytes >= 0) {
            strayGarbage.reportOnceASecond((bytes - explainedBytes) / 1e3);
        }
        explainedBytes = bytes;
        long earlier = collections;
        long earlierMs = collectingMs;
        lookAtCollections();
        if (collections > earlier) {
            collected.report((collectingMs - earlierMs) / 1e3);
        }
    }

    private void lookAtCollections() {
        long count = 0;
        for (GarbageCollectorMXBean collector : collectors) {
            count += collector.getCollectionCount();
        }
        if (count != collections || explainedBytes < 0) {
            collections = count;
            collectingMs = 0;
            for (GarbageCollectorMXBean collector : collectors) {
                collectingMs += collector.getCollectionTime();
            }
        }
    }

    /** From one other thread: says which callbacks have made their first garbage. It allocates only if any have. */
    public void tellOfNewGarbage(Consumer<String> warnings) {
        int known = wasteful;
        for (int i = 0; i < subjects.length && known != toldOf; i++) {
            if (subjects[i].garbage.count > 0 && !told[i]) {
                told[i] = true;
                warnings.accept(subjects[i].describeGarbage());
            }
        }
        toldOf = known;
    }

    /** After the loop has stopped. A call that blocks cannot be told from one that computes here. */
    public List<String> findings() {
        List<String> found = new ArrayList<>();
        for (int i = 0; i < subjects.length; i++) {
            Subject subject = subjects[i];
            if (subject.garbage.count > 0) {
                found.add(subject.describeGarbage());
            }
            if (timed[i] && subject.time.isHabit(subject.calls)) {
                found.add(subject.describeTime(""));
            }
        }
        return found;
    }
}
