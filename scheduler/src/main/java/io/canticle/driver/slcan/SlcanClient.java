package io.canticle.driver.slcan;

import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.FrameRing;
import org.jspecify.annotations.Nullable;

/**
 * One seat at an {@link SlcanServer}, as the loop's thread sees it. Clients come and go; the seat stays. No method
 * blocks or allocates.
 */
@Internal
public final class SlcanClient {
    final FrameRing fromClient = new FrameRing(255);
    final FrameRing toClient = new FrameRing(4095);
    volatile boolean open;

    private final CanFrame taken = new CanFrame();
    private final FrameRing.Reader take = (_, frame) -> taken.copyFrom(frame);
    private volatile long dropped;

    SlcanClient() {}

    /** Shows the client a frame, if one is there with its channel open. If it is too slow, the frame is counted. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
    public void show(CanFrame frame) {
        if (open && !toClient.offer(0, frame)) {
            dropped++;
        }
    }

    /** The next frame that the client wants to send, valid until the next call. */
    public @Nullable CanFrame poll() {
        while (!fromClient.isEmpty()) {
            if (fromClient.drain(take, 1) == 1) {
                return taken;
            }
        }
        return null;
    }

    /** Frames that clients in this seat were too slow to be shown. */
    public long dropped() {
        return dropped;
    }
}
