package io.canticle.module;

/** An interlock that blocks until a device is first heard, and again whenever it has been silent for too long. */
public final class Silence {
    /** A device that has never spoken is given this long before that is reported. It blocks meanwhile. */
    private static final long FIRST_WORD_NS = 1_000_000_000;

    private final Interlock interlock;
    private final TickTime time;
    private final long timeoutNs;
    private long deadlineNs;

    Silence(Interlock interlock, TickTime time, long timeoutNs) {
        this.interlock = interlock;
        this.time = time;
        this.timeoutNs = timeoutNs;
    }

    /** Call it from the frame handler. */
    public void heard() {
        // The frame may be up to a tick old, and the limit must not be overshot.
        deadlineNs = time.nowNs + Math.max(timeoutNs - time.periodNs, 1);
        interlock.set(false);
    }

    public boolean isSilent() {
        return interlock.isBlocking();
    }

    void start() {
        deadlineNs = time.nowNs + Math.max(timeoutNs, FIRST_WORD_NS);
    }

    void check() {
        if (time.nowNs - deadlineNs >= 0) {
            interlock.set(true);
        }
    }
}
