package io.canticle.module;

import org.jspecify.annotations.Nullable;

/**
 * Finds the module that keeps making the board miss ticks.
 *
 * <p>A missed tick is the modules' fault only if they took over half of the time since the board was last on time. It
 * then counts against the one that went furthest past its budgets, and not against one that was merely held up. A host
 * can freeze in the middle of a module's code too, so only repeated cases convict.
 */
final class TimeBudget {
    private static final int STRIKES = 3;
    private static final long FORGIVEN_AFTER_NS = 10_000_000_000L;

    /** Time within a budget counts this much less. It decides only if no module went past its own. */
    private static final int WITHIN_BUDGET = 1024;

    private final long periodNs;
    private long round;
    private long onTimeNs;
    private long takenNs;
    private @Nullable HostedModule worst;

    /** One module's part. */
    static final class Account {
        /** The kind of its callback that went furthest past its budget. */
        int worstKind;

        private long round = -1;
        private long excessNs;
        private long worstNs;
        private int strikes;
        private long struckNs;
    }

    TimeBudget(long periodNs) {
        this.periodNs = periodNs;
    }

    void charge(Callback callback, long tookNs) {
        Account account = callback.module.account;
        if (account.round != round) {
            account.round = round;
            account.excessNs = 0;
            account.worstNs = -1;
        }
        long excessNs = Math.max(tookNs - callback.budgetNs, 0) + tookNs / WITHIN_BUDGET;
        takenNs += tookNs;
        account.excessNs += excessNs;
        if (excessNs > account.worstNs) {
            account.worstNs = excessNs;
            account.worstKind = callback.kind;
        }
        if (worst == null || account.excessNs > worst.account.excessNs) {
            worst = callback.module;
        }
    }

    /** At the start of each tick. Returns the module that has now used up its strikes, if any. */
    @Nullable
    HostedModule judge(long nowNs, long latenessNs, boolean missed) {
        HostedModule blamed = missed && 2 * takenNs > nowNs - onTimeNs ? worst : null;
        if (missed || latenessNs < periodNs / 4) {
            restart(nowNs);
        }
        if (blamed == null) {
            return null;
        }
        Account account = blamed.account;
        account.strikes = nowNs - account.struckNs > FORGIVEN_AFTER_NS ? 1 : account.strikes % STRIKES + 1;
        account.struckNs = nowNs;
        return account.strikes == STRIKES ? blamed : null;
    }

    void restart(long nowNs) {
        round++;
        onTimeNs = nowNs;
        takenNs = 0;
        worst = null;
    }
}
