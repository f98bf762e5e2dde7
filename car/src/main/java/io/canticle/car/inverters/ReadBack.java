package io.canticle.car.inverters;

import io.canticle.module.ModuleContext;

/** Reads one of an inverter's settings until it is right: on request, and after each silence. */
final class ReadBack {
    static final long ASK_EVERY_NS = 100_000_000;

    /** Shorter than the shortest buzzer time, so that an inverter that was silent is never enabled unconfirmed. */
    private static final long ANSWER_WITHIN_NS = 500_000_000;

    /** Is told each time that the setting is found right, or else wrong or unanswered. */
    interface Verdict {
        void set(boolean unconfirmed);
    }

    private final ModuleContext context;
    private final Verdict verdict;
    private boolean begun;
    private boolean awaited;
    private long awaitedSinceNs;
    private long askAtNs = Long.MIN_VALUE;

    ReadBack(ModuleContext context, Verdict verdict) {
        this.context = context;
        this.verdict = verdict;
    }

    void request() {
        awaitedSinceNs = awaited ? awaitedSinceNs : context.nowNs();
        awaited = true;
    }

    void onReply(boolean right) {
        awaited = !right;
        verdict.set(!right);
    }

    /** Call it on each run of a task. */
    void check(boolean inverterSilent) {
        // After a reboot the inverter is still reporting, and may be heard before the first run.
        if (inverterSilent || !begun) {
            begun = true;
            awaited = true;
            awaitedSinceNs = context.nowNs();
            askAtNs = context.nowNs() + 1;
        } else if (awaited && context.nowNs() - awaitedSinceNs >= ANSWER_WITHIN_NS) {
            verdict.set(true);
        }
    }

    /** Whether it is time to read the setting. If this returns true, the caller must send the request. */
    boolean takeTurn() {
        boolean due = awaited && context.nowNs() >= askAtNs;
        askAtNs = due ? context.nowNs() + ASK_EVERY_NS : askAtNs;
        return due;
    }
}
