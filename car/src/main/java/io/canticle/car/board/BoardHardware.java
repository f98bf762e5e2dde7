package io.canticle.car.board;

import io.canticle.can.CanPort;
import io.canticle.car.config.BusConfig;
import io.canticle.car.ports.SpiMeter;
import io.canticle.module.BoardIo;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedBus;
import org.jspecify.annotations.Nullable;

/**
 * All that a board reaches outside itself: its clock, ports and lines. They are real, simulated or replayed, and the
 * board does not know which.
 *
 * <p>Each start of the board begins with {@link #powerOn} and ends with {@link #powerOff}.
 */
public interface BoardHardware {
    /** The true time. The board's own clock may run at another rate. */
    WaitingClock trueClock();

    /** Returns the board's own clock. */
    WaitingClock powerOn();

    /** Opens the port of a bus. The caller closes it. */
    CanPort openPort(BusConfig bus);

    /** The simulated bus behind this port, or null if there is none. */
    default @Nullable SimulatedBus wire(BusConfig bus) {
        return null;
    }

    /** What times the real SPI device behind this port, or null if nothing does. */
    default @Nullable SpiMeter spiMeter(BusConfig bus) {
        return null;
    }

    /** Called after the ports have been opened. */
    BoardIo openLines();

    /** Called once the modules are set up, and before they run. */
    default void connect(ModuleHost host) {}

    /** The host of the simulated devices that the configuration puts around the board, if there are any. */
    default @Nullable ModuleHost devices() {
        return null;
    }

    /** Frames that those devices could not send, or did not read in time. */
    default long deviceFramesDropped() {
        return 0;
    }

    /** A number that differs between boards, and between starts. */
    long nextSeed();

    /** Whether any port or line is a real one. */
    boolean hasRealParts();

    /** Whether all input comes from a recording. If so, there is no time sync and no check for stalls. */
    default boolean isReplayed() {
        return false;
    }

    /** Frees what was opened, after the ports have been closed. */
    void powerOff();
}
