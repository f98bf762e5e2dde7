package io.canticle.module;

import io.canticle.Internal;
import io.canticle.scheduler.Owner;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.agrona.collections.ArrayUtil;
import org.agrona.concurrent.NanoClock;

/**
 * Every call from the loop into a module passes here, to be timed and observed. That costs two readings of the clock.
 * For the loop's thread, but for {@link #running}, {@link #callbackOf} and {@link #abandon}.
 */
@Internal
public final class Calls {
    /** Is told of each call, on the loop's thread. Calls do not nest. */
    public interface Observer {
        Observer NONE = new Observer() {};

        default void before(Callback callback) {}

        /** The time is by the host's clock, which in virtual time stands still while code runs. */
        default void after(Callback callback, long tookNs, boolean threw) {}
    }

    /** From {@link #running()}: the loop is in no module's code. */
    public static final long NONE = 0;

    private static final long PAUSE_NS = 20_000_000;

    /** The scheduler's, once there is one. */
    Owner owner = new Owner();

    private final NanoClock clock;
    private final TimeBudget budget;
    private final List<Callback> all = new ArrayList<>();

    /** The count of calls in the upper half, and the callback's index in the lower. */
    private final AtomicLong running = new AtomicLong(NONE);

    private Observer observer = Observer.NONE;

    /** The threads that were left in a call. */
    private volatile Thread[] abandoned = {};

    private long count;
    private long beganNs;

    Calls(NanoClock clock, TimeBudget budget) {
        this.clock = clock;
        this.budget = budget;
    }

    Callback define(HostedModule module, int kind, String name) {
        all.add(new Callback(module, kind, name, all.size()));
        return all.getLast();
    }

    public List<Callback> all() {
        return List.copyOf(all);
    }

    /** At set-up. */
    public void observe(Observer newObserver) {
        observer = newObserver;
    }

    void begin(Callback callback) {
        observer.before(callback);
        count = count % Integer.MAX_VALUE + 1;
        running.setRelease((count << 32) | callback.index());
        beganNs = clock.nanoTime();
    }

    void end(Callback callback, boolean threw) {
        long tookNs = clock.nanoTime() - beganNs;
        if (!running.compareAndSet((count << 32) | callback.index(), NONE)) {
            stayIfAbandoned();
        }
        budget.charge(callback, tookNs);
        observer.after(callback, tookNs, threw);
    }

    /** Keeps the thread that was left in a call from ever touching the board again. */
    void stayIfAbandoned() {
        while (isAbandoned()) {
            Thread.interrupted();
            LockSupport.parkNanos(PAUSE_NS);
        }
    }

    private boolean isAbandoned() {
        for (Thread thread : abandoned) {
            if (thread.equals(Thread.currentThread())) {
                return true;
            }
        }
        return false;
    }

    /** A number for the call that is running, which differs from that of the call before; or {@link #NONE}. */
    public long running() {
        return running.get();
    }

    public Callback callbackOf(long call) {
        return all.get((int) call);
    }

    /**
     * Takes the board from this thread, if it is still in this call, and calls no module. Whichever thread next shuts
     * the host down sends the safe state, and that module is not called again.
     */
    public boolean abandon(Thread thread, long call) {
        Thread[] before = abandoned;
        abandoned = ArrayUtil.add(before, thread);
        if (!running.compareAndSet(call, NONE)) {
            abandoned = before;
            return false;
        }
        observer = Observer.NONE;
        // The stuck code may be a loop that sends. Its send of this moment ends long before this pause does.
        LockSupport.parkNanos(PAUSE_NS);
        owner.restore(Owner.NOBODY);
        callbackOf(call).module.neverReturned();
        return true;
    }

    /** Whether a thread was left in a module's code, where it may hold locks that others want. */
    boolean hasAbandoned() {
        return abandoned.length > 0;
    }
}
