package io.canticle.testing;

import io.canticle.can.CanFrame;
import io.canticle.can.PortState;
import io.canticle.can.QueuedFrame;
import io.canticle.can.QueuedPort;
import org.agrona.concurrent.NanoClock;

/** A port with no device: it receives what a test feeds it, and whatever is sent leaves at the next poll. */
public final class FedPort extends QueuedPort {
    public FedPort(NanoClock clock) {
        super(clock);
        enter(PortState.ACTIVE);
    }

    public void feed(CanFrame frame) {
        deliver(frame);
    }

    @Override
    public long poll() {
        for (QueuedFrame next = queue.peek(); next != null; next = queue.peek()) {
            queue.take();
            queue.sent(next, clock.nanoTime(), 0);
        }
        return IDLE;
    }

    @Override
    public long pollBudgetNs() {
        return 0;
    }

    @Override
    protected void closeDevice() {}
}
