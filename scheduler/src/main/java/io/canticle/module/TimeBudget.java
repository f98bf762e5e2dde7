package io.canticle.module;

import org.jspecify.annotations.Nullable;

/**
 * Finds the module that keeps making the board miss ticks.
 *
 * <p>A missed tick is the modules' fault only if they took over half of the time since the board was last on time. It
 * then counts against the one that went furthest past its budgets. If that excess explains little of the time lost, the
 * budgets themselves are too large, and it counts against the one that took the most. A host can freeze in the middle
 * of a module's code too, so only repeated cases convict.
 */
final class TimeBudget {
    private static final int STRIKES = 3;
    private static final long FORGIVEN_AFTER_NS = 10_000_000_000L;

    private final long periodNs;
    private long round;
    private long onTimeNs;
    private long takenNs;
    private long ticks;
    private @Nullable HostedModule worst;
    private @Nullable HostedModule longest;

    /** One module's part. */
    static final class Account {
        /** The kind of its callback that took the longest. */
        int worstKind;

        long takenNs;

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
            account.takenNs = 0;
            account.worstNs = -1;
        }
        takenNs += tookNs;
        account.takenNs += tookNs;
        account.excessNs += Math.max(tookNs - callback.budgetNs, 0);
        if (tookNs > account.worstNs) {
            account.worstNs = tookNs;
            account.worstKind = callback.kind;
        }
        if (worst == null || account.excessNs > worst.account.excessNs) {
            worst = callback.module;
        }
        if (longest == null || account.takenNs > longest.account.takenNs) {
            longest = callback.module;
        }
    }

    /** The module that has taken the most since the board was last on time. */
    @Nullable
    HostedModule longest() {
        return longest;
    }

    /** At the start of each tick. Returns the module that has now used up its strikes, if any. */
    @Nullable
    HostedModule judge(long nowNs, long latenessNs, boolean missed) {
        long lostNs = nowNs - onTimeNs - ++ticks * periodNs;
        HostedModule blamed = null;
        if (missed && 2 * takenNs > nowNs - onTimeNs) {
            blamed = worst != null && 4 * worst.account.excessNs > lostNs ? worst : longest;
        }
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
        ticks = 0;
        worst = null;
        longest = null;
    }
}
