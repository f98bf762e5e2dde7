package io.canticle.analysis;

import io.canticle.Internal;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.driver.spi.SpiCosts;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A bus whose port can keep slots.
 *
 * @param spi null unless the port is an MCP2515
 * @param acceptsAll whether it receives frames that no module expects, so that it may be busy at any time
 * @param window null if the board may use the whole tick
 * @param syncPeriodNs 0 unless time sync runs on this bus
 */
@Internal
public record SlotBus(
        String name,
        BusRate rate,
        @Nullable SpiCosts spi,
        boolean acceptsAll,
        @Nullable Window window,
        long syncPeriodNs) {
    /** The time that the drivers take before a SYNC, and between it and its follow-up. */
    private static final long SYNC_PAUSES_NS = 500_000;

    /** The times that no slot may take: those of time sync, and of the event frames of boards that have windows. */
    List<Stretch> keptFree(long tickNs) {
        long frameNs = rate.longestNs(new CanFrame().standard(0).data(CanFrame.MAX_LENGTH, 0));
        Window shared = Window.shared(tickNs);
        long fromNs = shared.fromNs - Window.GUARD_NS;
        List<Stretch> kept = new ArrayList<>();
        if (window != null && shared.holds(shared.fromNs + Window.GUARD_NS, frameNs)) {
            kept.add(new Stretch(fromNs, shared.toNs + Window.GUARD_NS - fromNs, tickNs));
        }
        if (syncPeriodNs > 0) {
            kept.add(new Stretch(fromNs, 2 * frameNs + SYNC_PAUSES_NS, syncPeriodNs));
        }
        return kept;
    }

    /** The part of each tick in which one of several synchronized boards has the bus. */
    public record Window(long fromNs, long toNs) {
        /** Kept free at each end, for the error of time sync. */
        public static final long GUARD_NS = 25_000;

        private static final int PARTS = 8;

        /**
         * The eighth that begins in the middle of the tick. It is for time sync, and for every board's event frames.
         */
        public static Window shared(long tickNs) {
            return new Window(tickNs / 2, tickNs / 2 + tickNs / PARTS);
        }

        /** The other seven eighths go to addresses 1 to 7, and then round again. */
        public static Window ofAddress(int address, long tickNs) {
            int turn = (address - 1) % (PARTS - 1);
            int part = turn < PARTS / 2 ? turn : turn + 1;
            return new Window(tickNs * part / PARTS, tickNs * (part + 1) / PARTS);
        }

        /** Whether it holds this stretch, whose start is counted from the tick. */
        public boolean holds(long startNs, long lengthNs) {
            return startNs >= fromNs + GUARD_NS && startNs + lengthNs <= toNs - GUARD_NS;
        }
    }
}
