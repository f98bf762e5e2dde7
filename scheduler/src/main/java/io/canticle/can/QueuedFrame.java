package io.canticle.can;

import io.canticle.Internal;
import org.jspecify.annotations.Nullable;

/** A frame in a {@link TransmitQueue}, or taken from it by a driver and not yet settled. For drivers only. */
@Internal
public final class QueuedFrame {
    /** Added to the rank of a frame of the safe state, which puts it ahead of every other. */
    static final long SAFE_STATE = -(1L << 40);

    final CanFrame frame = new CanFrame();
    long rank;
    long sequence;
    long deadlineNs;
    long offeredNs;
    boolean cyclic;

    /** Whether the next tick waits for it even while it is in the device. */
    boolean overdue;

    /** Until then it waits for a gap between slots. */
    long patientUntilNs;

    // While it is held for its slot: when to prepare it and when to start it, on the scheduler's clock.
    long prepareNs;
    long startNs;

    // For a FrameProbe.
    int sender;
    long madeNs;
    long runsLeftOut;
    long handedOverNs;

    /** Null while the frame is wanted. Otherwise the counter to add it to, unless it turns out to have been sent. */
    @Nullable
    PortCounter fate;

    QueuedFrame() {}

    public CanFrame frame() {
        return frame;
    }

    /** When its lifetime ends, on the port's clock. */
    public long deadlineNs() {
        return deadlineNs;
    }

    /** The rank of the frame's id. A remote frame gets that of a data frame, so that the two keep their order. */
    static long urgency(CanFrame frame) {
        return frame.rank() & ~(frame.isExtended() ? 1 : 1L << 20);
    }

    /** Whether this frame must leave before one that is offered now. */
    public boolean precedes(CanFrame newer) {
        return rank <= urgency(newer);
    }

    /** Whether this frame must leave before the other. */
    public boolean precedes(QueuedFrame other) {
        return rank != other.rank ? rank < other.rank : sequence - other.sequence < 0;
    }

    /** Whether it was replaced, cancelled or has expired, so that the driver should take it back from the device. */
    public boolean isUnwanted(long nowNs) {
        return fate != null || nowNs - deadlineNs >= 0;
    }
}
