package io.canticle.module;

import io.canticle.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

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

    private static final long ABANDONED = -1;

    private final NanoClock clock;
    private final TimeBudget budget;
    private final List<Callback> all = new ArrayList<>();

    /** The count of calls in the upper half, and the callback's index in the lower. */
    private final AtomicLong running = new AtomicLong(NONE);

    private Observer observer = Observer.NONE;
    private @Nullable Thread abandonedBy;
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
        if (abandonedBy == null) {
            count = count % Integer.MAX_VALUE + 1;
            running.setRelease((count << 32) | callback.index());
        }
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
        while (running.get() == ABANDONED && !Thread.currentThread().equals(abandonedBy)) {
            Thread.interrupted();
            LockSupport.park();
        }
    }

    /** A number for the call that is running, which differs from that of the call before; or {@link #NONE}. */
    public long running() {
        return Math.max(running.get(), NONE);
    }

    public Callback callbackOf(long call) {
        return all.get((int) call);
    }

    /**
     * Takes the board from the loop's thread, if that is still in this call. The caller then owns the host and its
     * ports, and that module is not called again.
     */
    public boolean abandon(long call) {
        if (!running.compareAndSet(call, ABANDONED)) {
            return false;
        }
        abandonedBy = Thread.currentThread();
        observer = Observer.NONE;
        // The stuck code may be a loop that sends. Its send of this moment ends long before this pause does.
        LockSupport.parkNanos(20_000_000);
        callbackOf(call).module.neverReturned();
        return true;
    }
}
