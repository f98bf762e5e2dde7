package io.canticle.vcu.run;

import io.canticle.can.CanPort;
import io.canticle.can.FrameListener;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedSpi;
import org.jspecify.annotations.Nullable;

/** One open bus of a rig, and the cyclic messages that the rig sends on it. */
record Bus(String name, int bitrate, CanPort port, @Nullable Parts simulation, CycleMeter meter) {
    /** The parts below a simulated port. */
    record Parts(SimulatedBus wire, SimulatedMcp2515 chip, SimulatedSpi spi) {}

    /** A simulated bus gives each frame's exact end. A real port gives the time at which it found out. */
    void monitor(FrameListener listener) {
        if (simulation != null) {
            simulation.wire().monitor(listener);
        } else {
            port.onSent(listener);
            port.onReceived(listener);
        }
    }
}
