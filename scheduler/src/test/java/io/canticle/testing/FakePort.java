package io.canticle.testing;

import static io.canticle.testing.Frames.frame;

import io.canticle.can.CanFrame;
import io.canticle.can.PortState;
import io.canticle.can.QueuedFrame;
import io.canticle.can.QueuedPort;
import org.agrona.concurrent.NanoClock;

/** The least that a driver can be. Each poll sends all that waits, and the test does the rest of the device's part. */
public class FakePort extends QueuedPort {
    public int closings;

    public FakePort(NanoClock clock) {
        super(clock);
        enter(PortState.ACTIVE);
    }

    public void arrive(String text) {
        feed(frame(text).timestampNs(clock.nanoTime()));
    }

    public void feed(CanFrame frame) {
        deliver(frame);
    }

    @Override
    public long poll() {
        queue.expire(clock.nanoTime());
        for (QueuedFrame next = queue.peek(); next != null; next = queue.peek()) {
            queue.take();
            queue.sent(next, clock.nanoTime(), 0);
        }
        return IDLE;
    }

    @Override
    public long pollBudgetNs() {
        return 1000;
    }

    @Override
    protected void closeDevice() {
        closings++;
    }
}
