package io.canticle.car.board;

import io.canticle.can.BusRate;
import io.canticle.can.CanPort;
import io.canticle.can.FrameListener;
import io.canticle.sim.SimulatedBus;
import org.jspecify.annotations.Nullable;

/**
 * One bus of a board that is switched on.
 *
 * @param wire null where the bus is real
 */
public record OpenBus(
        String name, BusRate rate, CanPort port, @Nullable SimulatedBus wire, CycleMeter meter) {
    public int bitrate() {
        return rate.bitrate();
    }

    /** Shows the listener the bus's frames. A simulated bus stamps their exact ends; a real port, when it saw them. */
    public void monitor(FrameListener listener) {
        if (wire != null) {
            wire.monitor(listener);
        } else {
            port.onSent(listener);
            port.onReceived(listener);
        }
    }
}
