package io.canticle.module;

/** An interlock that blocks until a device is first heard, and again whenever it has been silent for too long. */
public final class Silence {
    /** A device that has never been heard is reported only after at least this long. It blocks driving meanwhile. */
    private static final long FIRST_WORD_NS = 1_000_000_000;

    final Interlock interlock;
    final long timeoutNs;
    long deadlineNs;

    private final TickTime time;

    Silence(Interlock interlock, TickTime time, long timeoutNs) {
        this.interlock = interlock;
        this.time = time;
        this.timeoutNs = timeoutNs;
    }

    /** Clears the interlock and restarts the timeout. Call it from the handler of the device's frames. */
    public void heard() {
        // The frame may already be a tick old, so take a tick off the timeout.
        deadlineNs = time.nowNs + Math.max(timeoutNs - time.periodNs, 1);
        interlock.set(false);
    }

    /** Whether the device has not been heard yet, or not within the timeout. */
    public boolean isSilent() {
        return interlock.isRaisedByItsModule();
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
