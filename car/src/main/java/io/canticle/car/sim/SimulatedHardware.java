package io.canticle.car.sim;

import static java.util.Objects.requireNonNull;

import io.canticle.can.BusRate;
import io.canticle.can.CanPort;
import io.canticle.car.board.BoardHardware;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.ports.PortSettings;
import io.canticle.car.ports.SpiMeter;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.mcp2515.Mcp2515Settings;
import io.canticle.module.BoardIo;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.DriftingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedFdPort;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A board's hardware in a {@link World}: the real drivers on simulated chips. In a real-time run, some of its parts may
 * be real ones.
 */
public final class SimulatedHardware implements BoardHardware {
    /** The parts below a simulated port, which faults act on. */
    public record Parts(SimulatedBus wire, SimulatedMcp2515 chip, SimulatedSpi spi, int crystalHz) {}

    public final SimulatedLines lines;
    public final SimulatedInterrupts interrupts;

    private final BoardConfig config;
    private final World world;
    private final WaitingClock trueClock;
    private final @Nullable BoardHardware real;
    private final Map<String, Parts> parts = new LinkedHashMap<>();
    private final Map<String, SimulatedBus> wires = new LinkedHashMap<>();
    private final List<CanPort> fdPorts = new ArrayList<>();
    private WaitingClock clock;
    private @Nullable ConfiguredDevices devices;

    /** With no real hardware, every part is simulated, whatever the configuration says. */
    SimulatedHardware(BoardConfig config, World world, WaitingClock trueClock, @Nullable BoardHardware real) {
        this.config = config;
        this.world = world;
        this.trueClock = trueClock;
        this.real = real;
        clock = trueClock;
        lines = new SimulatedLines(config, world, trueClock);
        interrupts = new SimulatedInterrupts(config.buses);
    }

    /** The simulated chips of the present boot, keyed by bus name. A CAN FD bus has none. */
    public Map<String, Parts> parts() {
        return parts;
    }

    @Override
    public WaitingClock trueClock() {
        return trueClock;
    }

    @Override
    public WaitingClock powerOn() {
        clock = config.clockErrorPpm == 0 ? trueClock : new DriftingClock(trueClock, config.clockErrorPpm, 0);
        return clock;
    }

    /** About what the board's own clock reads at a true time that is near. */
    long ownTime(long trueNs) {
        return clock.nanoTime() + (trueNs - trueClock.nanoTime());
    }

    @Override
    public CanPort openPort(BusConfig bus) {
        if (real != null && !bus.port().isSimulated()) {
            return real.openPort(bus);
        }
        PortSettings settings = bus.port().simulated(bus.portSettings());
        if (settings.isFd()) {
            fdPorts.add(new SimulatedFdPort(join(bus, settings.rate()), trueClock, clock));
            return fdPorts.getLast();
        }
        BitTiming timing = settings.timing();
        SimulatedBus wire = join(bus, new BusRate((int) Math.round(timing.bitrate()), 0));
        SimulatedMcp2515 chip = new SimulatedMcp2515(wire, timing.crystalHz());
        SimulatedSpi spi = new SimulatedSpi(trueClock, settings.spiCosts(), chip);
        parts.put(bus.name(), new Parts(wire, chip, spi, timing.crystalHz()));
        interrupts.plugIn(bus.name(), chip.interruptLine(trueClock, world::untouchedUntilNs));
        Mcp2515Settings driver = Mcp2515Port.builder(spi, timing);
        if (settings.interruptGpio() != null) {
            driver.interruptLine(interrupts.line(settings.interruptGpio()));
        }
        return driver.open(clock);
    }

    private SimulatedBus join(BusConfig bus, BusRate rate) {
        return wires.computeIfAbsent(bus.name(), _ -> world.wire(bus, rate));
    }

    @Override
    public @Nullable SimulatedBus wire(BusConfig bus) {
        return wireNamed(bus.name());
    }

    @Nullable
    SimulatedBus wireNamed(String bus) {
        return wires.get(bus);
    }

    @Override
    public @Nullable SpiMeter spiMeter(BusConfig bus) {
        return real == null ? null : real.spiMeter(bus);
    }

    @Override
    public BoardIo openLines() {
        return lines.open(real == null ? null : real.openLines());
    }

    @Override
    public void connect(ModuleHost host) {
        lines.connect(host);
        if (real != null) {
            real.connect(host);
        }
    }

    /** Once, after the board's first start. */
    void addConfiguredDevices() {
        if (!config.devices.isEmpty()) {
            Map<String, SimulatedBus> simulated = new LinkedHashMap<>();
            // A twin simulates the real buses too, and must refuse a device on one as the run would.
            config.buses.stream()
                    .filter(bus -> bus.port().isSimulated())
                    .forEach(bus -> simulated.put(bus.name(), requireNonNull(wire(bus))));
            devices = new ConfiguredDevices(
                    config, simulated, lines.farSide(), world.clock, world::ageNs, world::newDeviceClock);
            world.configuredDevices.add(devices);
        }
    }

    @Override
    public @Nullable ModuleHost devices() {
        return devices == null ? null : devices.host;
    }

    @Override
    public long deviceFramesDropped() {
        return devices == null ? 0 : devices.framesDropped();
    }

    void closeDevices() {
        if (devices != null) {
            devices.close();
        }
    }

    /** In virtual time it is the same in each run. */
    @Override
    public long nextSeed() {
        return trueClock instanceof VirtualClock ? world.nextSeed() : new SplittableRandom().nextLong();
    }

    @Override
    public boolean hasRealParts() {
        return real != null;
    }

    /** The chips leave their buses at once, even in the middle of a frame. */
    void cutPower() {
        parts.values().forEach(below -> below.chip().remove());
        fdPorts.forEach(CanPort::close);
        fdPorts.clear();
    }

    @Override
    public void powerOff() {
        cutPower();
        if (real != null) {
            real.powerOff();
        }
    }
}
