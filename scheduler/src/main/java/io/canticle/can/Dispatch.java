package io.canticle.can;

import io.canticle.Internal;

/** How and when one frame is to leave. The caller fills it in and reuses it, as with a frame. */
@Internal
public final class Dispatch {
    public enum When {
        /** In a gap between slots, if the port has slots and a gap comes soon enough. */
        IN_A_GAP,
        AT_ONCE,
        IN_ITS_SLOT
    }

    public When when = When.IN_A_GAP;
    public boolean cyclic;

    /**
     * Whether it leaves before all other frames, and replaces those of its id that were not marked so. Once an id has
     * been marked, all its later frames must be, or they would lose their order.
     */
    public boolean safeState;

    public long lifetimeNs;

    // For IN_ITS_SLOT, on the scheduler's clock: when to begin loading the device, and when to tell it to start.
    public long prepareNs;
    public long startNs;

    // Passed on to the FrameProbe.
    public int sender = FrameProbe.NO_SENDER;
    public long madeNs;
    public long runsLeftOut;

    /** How often the sender's task has sent it as its cyclic frame. */
    public long offers;
}
