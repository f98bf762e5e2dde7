package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import io.canticle.can.PortState;
import io.canticle.can.QueuedPort;
import org.agrona.concurrent.NanoClock;

/** A port that receives what a recording says, and sends into nothing. */
final class ReplayPort extends QueuedPort {
    private final int dataBitrate;

    ReplayPort(NanoClock clock, int dataBitrate) {
        super(clock);
        this.dataBitrate = dataBitrate;
        enter(PortState.ACTIVE);
    }

    void arrive(CanFrame frame) {
        deliver(frame);
    }

    void setOut(boolean out) {
        enter(out ? PortState.DOWN : PortState.ACTIVE);
    }

    @Override
    public int dataBitrate() {
        return dataBitrate;
    }

    /** What the modules send is taken from the tap. */
    @Override
    protected boolean maySend() {
        return false;
    }

    @Override
    public long poll() {
        // Without this the port would count as one that nobody serves.
        queue.expire(clock.nanoTime());
        return IDLE;
    }

    @Override
    public long pollBudgetNs() {
        return 0;
    }

    @Override
    protected void closeDevice() {}
}
