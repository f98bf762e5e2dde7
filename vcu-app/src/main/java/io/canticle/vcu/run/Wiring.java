package io.canticle.vcu.run;

import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.mcp2515.Mcp2515Settings;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.vcu.ports.Hardware;
import io.canticle.vcu.ports.PortSettings;
import java.util.ArrayList;
import java.util.List;

/** Opens the buses of a board on one clock, and closes them again. */
public final class Wiring implements AutoCloseable {
    private final WaitingClock clock;
    private final boolean twin;
    private final Hardware hardware;
    private final List<Bus> buses = new ArrayList<>();

    /** A twin has a simulated bus in place of every real one. */
    Wiring(WaitingClock clock, boolean twin) {
        this.clock = clock;
        this.twin = twin;
        hardware = new Hardware(clock);
    }

    public WaitingClock clock() {
        return clock;
    }

    Bus open(String name, PortSettings settings) {
        Bus bus = twin || settings.isSimulated()
                ? simulate(name, settings.simulated())
                : new Bus(name, settings.bitrate(), hardware.open(settings), null, new CycleMeter());
        buses.add(bus);
        bus.monitor(bus.meter());
        return bus;
    }

    /** The real driver on a simulated chip, with one other node on the bus to acknowledge. */
    private Bus simulate(String name, PortSettings settings) {
        BitTiming timing = settings.timing();
        SimulatedBus wire = new SimulatedBus(clock, (int) Math.round(timing.bitrate()));
        SimulatedMcp2515 chip = new SimulatedMcp2515(wire, timing.crystalHz());
        SimulatedSpi spi = new SimulatedSpi(clock, settings.spiCosts(), chip);
        new SimulatedNode(wire).setConnected(true);
        Mcp2515Settings driver = Mcp2515Port.builder(spi, timing);
        if (settings.interruptGpio() != null) {
            driver.interruptLine(chip::isInterruptHigh);
        }
        return new Bus(
                name, settings.bitrate(), driver.open(clock), new Bus.Simulation(wire, chip, spi), new CycleMeter());
    }

    @Override
    public void close() {
        try (hardware) {
            buses.forEach(bus -> bus.port().close());
        }
    }
}
