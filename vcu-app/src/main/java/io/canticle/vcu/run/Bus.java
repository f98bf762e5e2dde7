package io.canticle.vcu.run;

import io.canticle.can.CanPort;
import io.canticle.can.FrameListener;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedSpi;
import org.jspecify.annotations.Nullable;

/** One open bus of a board, and the cyclic messages that the board sends on it. */
public record Bus(
        String name, int bitrate, CanPort port, @Nullable Simulation simulation, CycleMeter meter) {
    /** The parts below a simulated port. */
    public record Simulation(SimulatedBus wire, SimulatedMcp2515 chip, SimulatedSpi spi) {}

    /** A simulated bus gives each frame's exact end. A real port gives the time at which it found out. */
    void monitor(FrameListener listener) {
        if (simulation != null) {
            simulation.wire().monitor(listener);
        } else {
            port.monitor(listener);
        }
    }
}
