package io.canticle.driver.mcp2515;

import io.canticle.can.TransmitQueue;

/**
 * Chooses what one poll of a running chip does: read, send, check its health, clear a flag, change its mode or look at
 * its status. A poll has time for only one of these. The port's thread alone uses it.
 */
final class Poller {
    private final Mcp2515Port port;
    private final TransmitQueue queue;
    private final Chip chip;
    private final SetUp setUp;
    private final Modes modes;
    private final Receiver receiver;
    private final Transmitter transmitter;
    private final Mcp2515Pins pins;
    private final Health health;
    private final StatusTimer statusTimer;

    private boolean receivesFirst;
    private int readsInRow;
    private boolean looked;
    private boolean checked;
    private boolean overflowFlagged;

    /** The port has made its parts by now. */
    Poller(Mcp2515Port port, TransmitQueue queue) {
        this.port = port;
        this.queue = queue;
        chip = port.chip;
        setUp = port.setUp;
        modes = port.modes;
        receiver = port.receiver;
        transmitter = port.transmitter;
        pins = port.pins();
        health = port.health;
        statusTimer = port.statusTimer;
    }

    /** The next poll looks for a received frame before anything else. */
    void receiveFirst() {
        receivesFirst = true;
    }

    /** Whether the status shows an overflow that is new. A later poll clears the chip's flag. */
    boolean noteOverflow() {
        if ((chip.errors() & Registers.RX1OVR) == 0 || overflowFlagged) {
            return false;
        }
        overflowFlagged = true;
        return true;
    }

    /** A reset has cleared the chip's flag. */
    void forgetOverflow() {
        overflowFlagged = false;
    }

    /** Reads first, since the chip holds only two frames. After two reads in a row, other work gets a turn. */
    void serve(long nowNs) {
        boolean pressed = receivesFirst;
        receivesFirst = false;
        if (pressed && (receiver.hasFrame() || statusTimer.mayHaveFrame(nowNs))) {
            readsInRow = 0;
            if (receiver.hasFrame()) {
                read();
            } else {
                look();
            }
            return;
        }
        if (receiver.hasFrame() && readsInRow < 2) {
            read();
            return;
        }
        // On a busy bus, if a tick has delayed the status check, check for received frames before sending.
        if (readsInRow < 2 && !looked && queue.peek() != null && statusTimer.isStale(nowNs)) {
            looked = true;
            look();
            return;
        }
        looked = false;
        readsInRow = 0;
        // If polls are seldom, a check is due at each, so it takes turns with other work.
        checked = isTimeForHealth(nowNs) && !(checked && hasWorkBesidesHealth(nowNs));
        if (checked) {
            health.check(nowNs, modes.control & Registers.MODE_MASK);
        } else if (overflowFlagged) {
            overflowFlagged = false;
            chip.modify(Registers.EFLG, Registers.RX1OVR, 0);
            chip.transferWithStatus();
        } else if (receiver.hasErrorToClear()) {
            receiver.clearError();
        } else if (transmitter.step(nowNs) || pins.step()) {
            return;
        } else if (receiver.hasFrame()) {
            read();
        } else if (modes.changeWanted && transmitter.isEmpty()) {
            change(nowNs);
        } else if (statusTimer.isDue(nowNs)) {
            look();
        }
    }

    /** The health check waits for a quiet moment, but runs anyway once it is well overdue. */
    private boolean isTimeForHealth(long nowNs) {
        long overdueNs = nowNs - health.dueNs();
        return overdueNs >= (statusTimer.isWatching() ? 2 : 1) * Health.INTERVAL_NS
                || (overdueNs >= 0 && !receiver.hasFrame() && queue.peek() == null && statusTimer.isQuiet(nowNs));
    }

    private void look() {
        chip.transferWithStatus();
        port.absorbStatus();
        if (receiver.hasFrame() && !port.isFaulty()) {
            read();
        }
    }

    private void read() {
        readsInRow++;
        receiver.read();
    }

    /** Starts a change of mode or filters. It checks for frames first, since the change may empty the buffers. */
    private void change(long nowNs) {
        chip.transferWithStatus();
        port.absorbStatus();
        if (!receiver.hasFrame() && !port.isFaulty()) {
            setUp.change(nowNs, modes.isAsleep(), modes.imageChanged);
            modes.aim(setUp, receiver);
        }
    }

    long delayNs(long nowNs) {
        return hasWork(nowNs) ? 0 : statusTimer.delayNs(nowNs);
    }

    boolean hasWork(long nowNs) {
        return hasWorkBesidesHealth(nowNs) || isTimeForHealth(nowNs);
    }

    private boolean hasWorkBesidesHealth(long nowNs) {
        return receiver.hasFrame()
                || receiver.hasErrorToClear()
                || overflowFlagged
                || pins.hasWork()
                || transmitter.hasWork(nowNs)
                || (modes.changeWanted && transmitter.isEmpty())
                || !setUp.isDone();
    }
}
