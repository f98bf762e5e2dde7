package io.canticle.car.sim;

import io.canticle.can.CanFrame;
import io.canticle.can.PortState;
import io.canticle.can.QueuedFrame;
import io.canticle.can.QueuedPort;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedNode;
import java.util.function.LongUnaryOperator;
import org.agrona.collections.LongHashSet;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** A simulated device's port: an ideal controller, which takes the next frame as soon as the last has left. */
final class NodePort extends QueuedPort {
    private final SimulatedBus wire;
    private final SimulatedNode node;
    private final LongUnaryOperator notBefore;
    private final CanFrame arrived = new CanFrame();
    private LongHashSet leftOut = new LongHashSet();
    private @Nullable QueuedFrame leaving;

    /** The clock tells the age of the run. {@code notBefore} gives the bus's time at which a frame of a rank is due. */
    NodePort(SimulatedBus wire, NanoClock clock, LongUnaryOperator ageAtWireTime, LongUnaryOperator notBefore) {
        super(clock);
        this.wire = wire;
        this.notBefore = notBefore;
        node = new SimulatedNode(wire);
        node.onReceive(frame -> deliver(
                arrived.copyFrom(frame).timestampNs(Math.max(ageAtWireTime.applyAsLong(frame.timestampNs()), 0))));
        node.onSent(_ -> {
            if (leaving != null) {
                queue.sent(leaving, clock.nanoTime(), 0);
                leaving = null;
                load();
            }
        });
        enter(PortState.ACTIVE);
    }

    /** Frames of these ranks on this bus count as sent, and never reach it. */
    @SuppressWarnings("ReferenceEquality")
    void leaveOut(SimulatedBus bus, LongHashSet ranks) {
        leftOut = bus == wire ? ranks : leftOut;
    }

    @Override
    public int dataBitrate() {
        return wire.dataBitrate();
    }

    @Override
    public long poll() {
        wire.catchUp();
        load();
        return IDLE;
    }

    private void load() {
        queue.expire(clock.nanoTime());
        for (QueuedFrame next = queue.peek(); leaving == null && next != null; next = queue.peek()) {
            queue.take();
            if (leftOut.contains(next.frame().rank())) {
                queue.sent(next, clock.nanoTime(), 0);
            } else {
                leaving = next;
                node.sendAt(next.frame(), notBefore.applyAsLong(next.frame().rank()));
            }
        }
    }

    @Override
    public long pollBudgetNs() {
        return 0;
    }

    @Override
    protected void closeDevice() {
        leaving = null;
        node.setConnected(false);
    }
}
