package io.canticle.module;

import org.agrona.collections.ArrayUtil;
import org.jspecify.annotations.Nullable;

/** What has gone wrong with one module, and what follows from that for its interlocks and its board. */
final class ModuleHealth {
    final RuntimeException injected = new IllegalStateException("an injected failure");
    final Event allocated;

    private final String name;
    private final HostParts board;
    private final Event threw;
    private final Event tooSlow;
    private final Event stuck;
    private final Event stalled;
    Interlock[] interlocks = {};

    private @Nullable Event unguarded;
    private volatile @Nullable Throwable firstFailure;
    private boolean failed;
    private int tasksToRun;

    ModuleHealth(String name, HostParts board) {
        this.name = name;
        this.board = board;
        threw = board.events.define(name + ": threw an exception", true);
        tooSlow = board.events.define(name + ": keeps making the board miss ticks", true);
        stuck = board.events.define(name + ": never returned from a call", true);
        stalled = board.events.define(name + ": the loop stalled in its code, for this many s", true);
        allocated = board.events.define(name + ": made garbage on the loop, in kB", true);
    }

    Interlock add(Interlock interlock) {
        interlocks = ArrayUtil.add(interlocks, interlock);
        return interlock;
    }

    /**
     * After {@code init}. An interlock that was cleared there has not yet looked at anything, unless its module listens
     * for frames, which it does from the first tick.
     */
    void finishSetUp(int tasks, boolean listens, boolean critical) {
        tasksToRun = tasks;
        for (Interlock interlock : interlocks) {
            interlock.hold(tasks > 0 && !listens && !interlock.isRaisedByItsModule());
        }
        if (!critical && interlocks.length > 0) {
            unguarded = board.events.define(name + ": has failed, so its interlocks stay raised", true);
        }
    }

    void afterFirstRunOfATask() {
        if (--tasksToRun == 0 && !failed) {
            hold(false);
        }
    }

    void threw(Throwable failure, boolean trips) {
        // An injected failure must not hide a real one that follows it.
        if (firstFailure == null || injected.equals(firstFailure)) {
            firstFailure = failure;
        }
        if (threw.count() == 0) {
            fail(threw, trips);
        }
    }

    void tookTooLong(boolean trips) {
        fail(tooSlow, trips);
    }

    /** For a module that is named and goes on. */
    void takesTooLong() {
        tooSlow.reportOnceASecond();
    }

    void neverReturned() {
        fail(stuck, true);
    }

    /** It is only named, since a host can freeze in any code. */
    void stalledFor(long nanos) {
        stalled.report(Math.round(nanos / 1e6) / 1e3);
    }

    private void fail(Event cause, boolean trips) {
        if (trips && !board.tripped) {
            board.trip(cause);
        } else {
            cause.report();
        }
        if (unguarded != null && !failed) {
            for (Interlock interlock : interlocks) {
                interlock.moduleFailed = unguarded;
            }
            hold(true);
            unguarded.standing = true;
            unguarded.blocking = true;
            unguarded.report();
        }
        failed = true;
    }

    private void hold(boolean held) {
        for (Interlock interlock : interlocks) {
            interlock.hold(held);
        }
    }

    @Nullable
    Throwable failure() {
        return firstFailure;
    }

    boolean wasTooSlow() {
        return tooSlow.count() > 0;
    }
}
