package io.canticle.vcu.run;

import io.canticle.can.CanPort;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.SpiCosts;
import io.canticle.vcu.support.UsageException;

/** Opens the buses of one board on one clock. */
public final class Wiring {
    private static final int SIMULATED_CRYSTAL_HZ = 16_000_000;

    private final WaitingClock clock;

    Wiring(WaitingClock clock) {
        this.clock = clock;
    }

    public WaitingClock clock() {
        return clock;
    }

    /** The real driver on a simulated chip, with one other node on the bus to acknowledge. */
    Bus open(String name, int bitrate) {
        BitTiming timing;
        try {
            timing = BitTiming.of(SIMULATED_CRYSTAL_HZ, bitrate);
        } catch (IllegalArgumentException e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
        SimulatedBus wire = new SimulatedBus(clock, (int) Math.round(timing.bitrate()));
        SimulatedMcp2515 chip = new SimulatedMcp2515(wire, SIMULATED_CRYSTAL_HZ);
        SimulatedSpi spi = new SimulatedSpi(clock, SpiCosts.RASPBERRY_PI_3, chip);
        new SimulatedNode(wire).setConnected(true);
        CanPort port = Mcp2515Port.builder(spi, timing).open(clock);
        Bus bus = new Bus(name, bitrate, port, new Bus.Simulation(wire, chip, spi), new CycleMeter());
        bus.monitor(bus.meter());
        return bus;
    }
}
