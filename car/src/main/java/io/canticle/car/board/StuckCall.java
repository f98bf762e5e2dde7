package io.canticle.car.board;

import io.canticle.car.support.Units;
import io.canticle.module.Calls;
import io.canticle.module.ModuleHost;
import io.canticle.text.Places;
import java.time.Duration;

/**
 * Tells from another thread that a call of a module has not returned. It counts looks and not time, so that a machine
 * that was frozen whole is not taken for a stuck module.
 */
public final class StuckCall {
    public static final Duration LOOK_EVERY = Duration.ofMillis(50);

    private final Calls calls;
    private final Thread thread;
    private final Duration limit;
    private long call;
    private long looks;

    public StuckCall(ModuleHost host, Thread thread, Duration limit) {
        calls = host.calls();
        this.thread = thread;
        this.limit = limit;
    }

    /** Call it once each {@link #LOOK_EVERY}. Returns whether one call has lasted for the limit. Does not allocate. */
    public boolean look() {
        long running = calls.running();
        looks = running == call && running != Calls.NONE ? looks + 1 : 0;
        call = running;
        return looks * LOOK_EVERY.toNanos() >= limit.toNanos();
    }

    public String describe() {
        return calls.callbackOf(call).name() + " has not returned for " + Units.time(limit.toNanos()) + "; it is at "
                + Places.describe(thread.getStackTrace());
    }

    /** Takes the host and its ports from the stuck thread. False if the call has just returned. */
    public boolean takeOver() {
        return calls.abandon(thread, call);
    }
}
