package io.canticle.driver.mcp2515;

import io.canticle.driver.gpio.InterruptLine;

/**
 * Decides when the chip's status is read. With no INT line that is once each poll interval. With one, it is when the
 * line is low, and when a frame of ours should have left.
 *
 * <p>While frames come back to back, the chip is polled even so: one status then often finds two frames, which leaves
 * SPI the time that other full buses need.
 */
final class StatusTimer {
    private static final long ASLEEP_POLL_NS = 1_000_000;

    private static final long TIMING_NS = 150_000;

    /** Frames that arrive within this many poll intervals of each other count as close together. */
    private static final int CLOSE = 4;

    private final Chip chip;
    private final Receiver receiver;
    private final Transmitter transmitter;
    private final InterruptPin pin;
    private final long pollNs;
    private long dueNs;
    private boolean polling = true;
    private boolean watching;
    private long watchUntilNs;
    private boolean calledInVain;
    private long arrivalNs;
    private boolean crowded;

    StatusTimer(Chip chip, Receiver receiver, Transmitter transmitter, InterruptPin pin, long pollIntervalNs) {
        this.chip = chip;
        this.receiver = receiver;
        this.transmitter = transmitter;
        this.pin = pin;
        pollNs = pollIntervalNs;
    }

    void restart(long nowNs) {
        dueNs = nowNs;
    }

    /** Until then, the status is read back to back. */
    void watch(boolean wanted, long untilNs) {
        watching = wanted;
        watchUntilNs = untilNs;
        if (wanted && !polling) {
            polling = true;
            dueNs = chip.statusNs();
        }
    }

    boolean isWatching() {
        return watching;
    }

    /**
     * Whether a SYNC of ours is about to end. Another chip's step would blur its timestamp, and so move every
     * follower's slots. The others wait about as long as for a slot.
     */
    boolean isTimingAnEnd(long nowNs) {
        long endNs = watching && transmitter.hasSlots() ? transmitter.endDelayNs(nowNs) : 0;
        return endNs > 0 && endNs <= TIMING_NS;
    }

    /** {@code mustPoll} if something is awaited that INT does not show. */
    void onStatus(boolean asleep, boolean mustPoll) {
        long nowNs = chip.statusNs();
        if (receiver.hasFrame()) {
            pin.verify(nowNs);
            calledInVain = false;
        }
        if (receiver.lastArrivalNs() != arrivalNs) {
            crowded = Math.abs(receiver.lastArrivalNs() - arrivalNs) < CLOSE * pollNs;
            arrivalNs = receiver.lastArrivalNs();
        }
        watching &= nowNs - watchUntilNs < 0;
        polling = asleep || watching || mustPoll || !pin.isUsable() || (crowded && hadFrameLately(nowNs));
        long intervalNs = asleep ? ASLEEP_POLL_NS : watching ? 0 : pollNs;
        if (!polling) {
            long endNs = transmitter.isEmpty() ? 2 * Health.INTERVAL_NS : transmitter.endDelayNs(nowNs);
            intervalNs = endNs > 0 ? endNs : pollNs;
        }
        dueNs = nowNs + transmitter.statusDelayNs(nowNs, intervalNs);
    }

    /** A slot's frame was started with no status, so the look at its end is planned here. */
    void onStarted(long nowNs) {
        long endNs = nowNs + Math.max(transmitter.endDelayNs(nowNs), 0);
        dueNs = endNs - dueNs < 0 ? endNs : dueNs;
    }

    /** A reset chip pulls no line low. So an old status is renewed when the loop is awake anyway, as before a tick. */
    boolean isDue(long nowNs) {
        return nowNs - dueNs >= 0 || nowNs - chip.statusNs() >= Health.INTERVAL_NS / 2 || (!polling && isCalled(nowNs));
    }

    /** Whether the status should be read before anything is sent, as when a tick has delayed it on a busy bus. */
    boolean isStale(long nowNs) {
        return hadFrameLately(nowNs) && nowNs - chip.statusNs() >= pollNs / 2 && (polling || isCalled(nowNs));
    }

    /** Only an INT line can tell that it has none. */
    boolean mayHaveFrame(long nowNs) {
        return pin.isUsable() ? isCalled(nowNs) : nowNs != chip.statusNs();
    }

    /** Whether there is time for another transfer before a frame needs the driver. */
    boolean isQuiet(long nowNs) {
        return polling ? dueNs - nowNs > pollNs / 3 : pin.showsNothing();
    }

    /** A line that stays low for no frame of ours, being shared or shorted, is answered once each poll interval. */
    private boolean isCalled(long nowNs) {
        if (pin.showsNothing()) {
            calledInVain = false;
            receiver.wasEmptyAt(nowNs);
            return false;
        }
        if (calledInVain && nowNs - chip.statusNs() < pollNs) {
            return false;
        }
        InterruptLine edges = pin.edges();
        if (edges != null) {
            receiver.wasEmptyAt(nowNs - edges.sinceFallNs());
        }
        calledInVain = true;
        return true;
    }

    private boolean hadFrameLately(long nowNs) {
        long quietNs = nowNs - receiver.lastArrivalNs();
        return quietNs >= 0 && quietNs < CLOSE * pollNs;
    }

    /** Until the next look, at the status or at the line, for a loop that stays awake. */
    long delayNs(long nowNs) {
        long untilDueNs = Math.max(dueNs - nowNs, 0);
        return polling ? untilDueNs : Math.min(untilDueNs, pollNs / 2);
    }

    /** The same for a loop that an edge can wake. The line is high now, so the next frame makes an edge. */
    long sleepNs(long nowNs) {
        InterruptLine edges = pin.edges();
        return polling || edges == null || !pin.showsNothing() ? 0 : Math.min(dueNs - nowNs, edges.quietNs());
    }
}
