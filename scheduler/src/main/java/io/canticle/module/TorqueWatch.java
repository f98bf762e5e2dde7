package io.canticle.module;

import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;

/**
 * Ends the drive when a bus's torque frames stop leaving. The inverter would otherwise hold an old torque, and take the
 * next in one step.
 */
final class TorqueWatch implements FrameListener {
    private static final long LONGEST_GAP_NS = 50_000_000;
    private static final int LEAST_LOST = 3;

    /** Measured, or in a replay as it was recorded. */
    boolean held;

    private final HostParts board;
    private final int bus;
    private final Outbox[] outboxes;
    private final Interlock interlock;

    TorqueWatch(HostBus watched, HostParts board) {
        this.board = board;
        bus = watched.index;
        outboxes = watched.outboxes.stream().filter(outbox -> outbox.first).toArray(Outbox[]::new);
        interlock = board.interlocks.add(board.events.define(watched.name + ": torque frames are not leaving", true));
        interlock.set(false);
        watched.port.onSent(this);
    }

    /** Is shown each frame that the port has sent. */
    @Override
    public void onFrame(CanFrame frame) {
        for (Outbox outbox : outboxes) {
            outbox.unsent = outbox.frame().rank() == frame.rank() ? 0 : outbox.unsent;
        }
    }

    /**
     * At the start of each tick. It counts frames and not time, so that missed ticks are not taken for a blocked bus.
     */
    void check() {
        if (!board.replayed && isAnyHeld() != held) {
            held = !held;
            board.tap.onValue(Tap.TORQUE_HELD, bus, held ? 1 : 0);
        }
        // An inverter that is switched off acknowledges nothing, so this begins only in drive.
        interlock.set(held && (interlock.isBlocking() || (board.isDriving() && !board.tripped)));
    }

    private boolean isAnyHeld() {
        for (Outbox outbox : outboxes) {
            if (outbox.unsent > Math.max(LEAST_LOST, LONGEST_GAP_NS / outbox.periodNs())) {
                return true;
            }
        }
        return false;
    }
}
