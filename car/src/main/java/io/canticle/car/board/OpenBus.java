package io.canticle.car.board;

import io.canticle.can.BusRate;
import io.canticle.can.CanPort;
import io.canticle.can.FrameListener;
import io.canticle.car.ports.SpiMeter;
import io.canticle.sim.SimulatedBus;
import org.jspecify.annotations.Nullable;

/**
 * One bus of a board that is switched on.
 *
 * @param wire null where the bus is real
 */
public record OpenBus(
        String name,
        BusRate rate,
        CanPort port,
        @Nullable SimulatedBus wire,
        CycleMeter meter,
        @Nullable SpiMeter spi) {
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

    /** How long the bus has been busy in this run. On a real bus, that is only as far as the port saw. */
    public long busyNs() {
        return wire == null ? meter.busyNs() : wire.busyNs() - meter.wireBusyBeforeNs;
    }

    /** What has been on the bus so far came before the run. */
    void forgetTraffic() {
        meter.forget(wire == null ? 0 : wire.busyNs());
        if (spi != null) {
            spi.forget();
        }
    }
}
