package io.canticle.vcu.run;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.can.PortException;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.mcp2515.Mcp2515Settings;
import io.canticle.module.HostSettings;
import io.canticle.module.ModuleHost;
import io.canticle.module.Tap;
import io.canticle.module.Value;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.DriftingClock;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedSpi;
import io.canticle.sim.VirtualClock;
import io.canticle.text.Text;
import io.canticle.vcu.config.BoardConfig;
import io.canticle.vcu.config.BusConfig;
import io.canticle.vcu.ports.Hardware;
import io.canticle.vcu.ports.PortSettings;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One board of a run. It outlasts the board's reboots, each of which makes a new {@link Rig}. */
final class Station implements AutoCloseable {
    /** Time enough for filters to be set, and polls enough for each real port's code to be compiled. */
    private static final long SETTLING_NS = 4_000_000;

    private static final int OPENING_POLLS = 600;

    final BoardConfig config;
    final World world;

    /** The time of the world. The board's own may differ from it. */
    final WaitingClock trueClock;

    final BoardLines lines;

    Tap tap = Tap.NONE;

    int starts;

    private final List<Consumer<Rig>> rebootListeners = new ArrayList<>();
    private final Map<String, CycleMeter> meters = new HashMap<>();
    private volatile @Nullable Rig rig;
    private WaitingClock clock;
    private final boolean twin;
    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    /** A twin has a simulated part in place of every real one. */
    Station(BoardConfig config, World world, WaitingClock trueClock, boolean twin) {
        this.config = config;
        this.world = world;
        this.trueClock = trueClock;
        this.clock = trueClock;
        this.twin = twin;
        lines = new BoardLines(config, world, trueClock);
    }

    Rig rig() {
        return Objects.requireNonNull(rig);
    }

    /** The listener is given each later rig, before that runs. */
    void onReboot(Consumer<Rig> listener) {
        rebootListeners.add(listener);
    }

    /** Opens the ports and sets the modules up. They do not run yet. */
    void boot() {
        clock = config.clockErrorPpm == 0 ? trueClock : new DriftingClock(trueClock, config.clockErrorPpm, 0);
        Hardware hardware = closeLater(new Hardware(clock));
        List<Bus> buses = new ArrayList<>();
        for (BusConfig bus : config.buses) {
            buses.add(
                    twin || bus.port().isSimulated()
                            ? simulate(bus)
                            : new Bus(bus.name(), bus.port().bitrate(), hardware.open(bus.port()), null, meter(bus)));
            closeLater(buses.getLast().port());
        }
        lines.open(twin ? null : hardware);
        HostSettings settings = Hosts.describe(
                        config, clock, buses.stream().map(Bus::port).toList(), lines)
                .tap(tap);
        Network network = new Network(config, buses, clock);
        network.reserve(settings);
        TickHistory history = new TickHistory();
        settings.scheduler().onTick(history);
        ModuleHost host = closeLater(settings.build());
        network.join(host, trueClock instanceof VirtualClock ? world.nextSeed() : new SplittableRandom().nextLong());
        lines.connectPedals(host);
        Workload workload = host.workload();
        for (Bus bus : buses) {
            bus.meter().watch(workload, bus.name());
            // Only simulated boards reboot, and their buses outlast that.
            if (starts == 0) {
                bus.monitor(bus.meter());
            }
        }
        if (!twin) {
            config.buses.forEach(bus -> hardware.claimIds(bus.port().name(), sentOn(bus, workload)));
        }
        history.watch(host);
        rig = new Rig(host, buses, network, history, host.values());
        starts++;
        rebootListeners.forEach(listener -> listener.accept(rig()));
    }

    private CycleMeter meter(BusConfig bus) {
        return meters.computeIfAbsent(bus.name(), _ -> new CycleMeter());
    }

    private static List<CanFrame> sentOn(BusConfig bus, Workload workload) {
        return workload.frames().stream()
                .filter(frame -> frame.isOwn() && frame.bus().equals(bus.name()))
                .map(Workload.Frame::frame)
                .toList();
    }

    /** The real driver on a simulated chip. */
    private Bus simulate(BusConfig bus) {
        PortSettings settings = bus.port().simulated();
        BitTiming timing = settings.timing();
        SimulatedBus wire = world.wire(bus, timing);
        SimulatedMcp2515 chip = new SimulatedMcp2515(wire, timing.crystalHz());
        closeLater(chip::remove);
        SimulatedSpi spi = new SimulatedSpi(trueClock, PortSettings.spiCosts(settings.spiClockHz()), chip);
        Mcp2515Settings driver = Mcp2515Port.builder(spi, timing);
        if (settings.interruptGpio() != null) {
            driver.interruptLine(chip::isInterruptHigh);
        }
        return new Bus(
                bus.name(), bus.port().bitrate(), driver.open(clock), new Bus.Parts(wire, chip, spi), meter(bus));
    }

    /** What came while the program was starting is no part of the run. */
    void settle() {
        long endNs = trueClock.nanoTime() + SETTLING_NS;
        int polls = twin || config.isSimulated() ? 0 : OPENING_POLLS;
        while (polls-- > 0 || endNs - trueClock.nanoTime() > 0) {
            long delayNs = rig().pollPorts();
            trueClock.spinUntil(trueClock.nanoTime() + Math.min(delayNs, 10_000));
        }
        rig().buses().forEach(bus -> bus.port().reset());
    }

    void begin() {
        Coordinator coordinator = rig().network().coordinator();
        if (coordinator != null) {
            coordinator.begin();
        }
        // A twin has no master to wait for.
        if (coordinator == null || (twin && !rig().host().isStarted())) {
            rig().host().start();
        }
    }

    /** Whether time sync has timed out, on a board that is set to stop then. */
    boolean hasGivenUp() {
        Coordinator coordinator = rig().network().coordinator();
        return coordinator != null && coordinator.hasGivenUp();
    }

    /** The values that the configuration wants on the status line. */
    List<Value> shownValues() {
        List<Value> all = rig().host().values();
        return config.shown.stream()
                .map(name -> all.stream()
                        .filter(value -> value.name().equals(name))
                        .findFirst()
                        .orElseThrow(() -> config.board.error(
                                "show",
                                "no module publishes " + Text.quote(name)
                                        + Text.didYouMean(
                                                name,
                                                all.stream().map(Value::name).toList()))))
                .toList();
    }

    private <T extends AutoCloseable> T closeLater(T resource) {
        open.push(resource);
        return resource;
    }

    /** Closes all, last opened first, even if some of it fails. */
    @Override
    public void close() {
        RuntimeException failure = null;
        while (!open.isEmpty()) {
            try {
                open.pop().close();
            } catch (Exception e) {
                failure = failure != null ? failure : new PortException("could not close a device: " + e, e);
            }
        }
        if (failure != null) {
            throw failure;
        }
    }
}
