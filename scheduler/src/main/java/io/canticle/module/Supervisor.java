package io.canticle.module;

import io.canticle.Internal;
import io.canticle.realtime.StallWatchdog;
import io.canticle.text.Quantities;
import java.time.Duration;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Acts on a loop that has stalled, and on a module that keeps it from its ticks. On the loop's thread. */
@Internal
public final class Supervisor {
    final StallWatchdog watchdog;

    private final HostParts board;
    private final Event stalled;
    private final long stallTimeoutNs;
    private @Nullable HostedModule injected;
    private int injectedKind;

    Supervisor(HostParts board, Duration stallTimeout) {
        this.board = board;
        stallTimeoutNs = stallTimeout.toNanos();
        watchdog = new StallWatchdog(board.clock, stallTimeout, board.lines::forceLow);
        stalled = board.events.define(
                "the loop stalled for " + Quantities.format(stallTimeout.toNanos()) + " or more", true);
    }

    void beginTick(long latenessNs) {
        // Check here too: if the whole process was frozen, the watchdog's thread could not notice the stall.
        tripIfStalled(Tap.STALL);
        watchdog.feed();
        boolean missed = board.time.nowNs - board.time.previousNs > board.time.periodNs;
        HostedModule slow = board.budget.judge(board.clock.nanoTime(), latenessNs, missed);
        if (slow != null) {
            convict(slow, slow.account.worstKind);
        } else if (injected != null) {
            convict(injected, injectedKind);
            injected = null;
        }
    }

    /** A tick that was itself the stall must not send what it worked out before that. */
    public void afterTick() {
        if (board.started) {
            tripIfStalled(Tap.STALL_IN_TICK);
        }
    }

    private void tripIfStalled(int tapKind) {
        watchdog.check();
        if (watchdog.hasFired() && !board.tripped) {
            board.tap.onValue(tapKind, 0, 0);
            HostedModule longest = board.budget.longest();
            long takenNs = longest == null ? 0 : longest.account.takenNs;
            board.trip(stalled);
            if (longest != null && takenNs > stallTimeoutNs / 2) {
                longest.health.stalledFor(takenNs);
            }
        }
    }

    private void convict(HostedModule module, int kind) {
        board.tap.onValue(Tap.TOO_SLOW, board.modules.indexOf(module), kind);
        module.tookTooLong(kind);
    }

    /** Whether a gate has cut any request. For replays of what was recorded before there were gates. */
    public boolean wasTorqueCut() {
        return board.torqueWasCut;
    }

    /** Makes the next check find that the loop has stalled. For replays, in which code takes no time. */
    public void injectStall() {
        watchdog.fire();
    }

    /** Likewise makes the next tick find this module too slow, in this kind of callback. */
    public void injectTooSlow(int module, int kind) {
        injected = board.modules.get(module);
        injectedKind = kind;
    }

    /** Likewise says whether this bus's torque frames have stopped leaving. */
    public void injectTorqueHeld(String bus, boolean held) {
        board.buses.stream()
                .filter(each -> each.name.equals(bus))
                .flatMap(each -> Stream.ofNullable(each.torque))
                .forEach(watch -> watch.held = held);
    }
}
