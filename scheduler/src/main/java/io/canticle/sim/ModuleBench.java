package io.canticle.sim;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.driver.mcp2515.BitTiming;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.inspect.Inspection;
import io.canticle.module.HostSettings;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import io.canticle.module.VehicleModule;
import io.canticle.scheduler.TickLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs modules in virtual time for a test: a 10 ms tick, one simulated MCP2515 on a 500 kbit/s bus named {@code can0},
 * and inputs that the test sets. It also {@link #warnings() finds} code that would hold up the car's loop.
 */
public final class ModuleBench {
    private static final int CRYSTAL_HZ = 16_000_000;

    private static final int TASKS = 64;

    private final VirtualClock clock = new VirtualClock();
    private final SimulatedBus bus;
    private final SimulatedNode peer;
    private final SimulatedIo io = new SimulatedIo();
    private final HostSettings settings =
            ModuleHost.builder(Duration.ofMillis(10), clock).tasksPerBus(TASKS).io(io);
    private final List<CanFrame> sent = new ArrayList<>();
    private final Inspection inspection = Inspection.once(ModuleBench.class);
    private final Set<String> printed = new HashSet<>();
    private @Nullable ModuleHost host;

    public ModuleBench() {
        this(0);
    }

    /** With a data bit rate other than 0, the bus carries CAN FD, through a {@link SimulatedFdPort}. */
    public ModuleBench(int dataBitrate) {
        bus = new SimulatedBus(clock, 500_000, dataBitrate);
        peer = new SimulatedNode(bus);
        settings.bus(
                "can0",
                dataBitrate > 0
                        ? new SimulatedFdPort(bus, clock)
                        : Mcp2515Port.builder(
                                        new SimulatedSpi(
                                                clock, SpiCosts.RASPBERRY_PI_3, new SimulatedMcp2515(bus, CRYSTAL_HZ)),
                                        BitTiming.of(CRYSTAL_HZ, bus.bitrate()))
                                .open(clock));
        peer.onReceive(frame -> sent.add(new CanFrame().copyFrom(frame)));
    }

    /** Adds a module, before the first run. Settings are as in a configuration: {@code Map.of("limit", "80 %")}. */
    @CanIgnoreReturnValue
    public ModuleBench add(String name, VehicleModule module, Map<String, ?> values) {
        return add(name, module, Settings.of(values));
    }

    @CanIgnoreReturnValue
    @Internal
    public ModuleBench add(String name, VehicleModule module, Settings values) {
        if (host != null) {
            throw new IllegalStateException("the bench has started");
        }
        settings.module(name, module, values);
        return this;
    }

    /** The host. The first call sets the modules up and starts them, after which no module can be added. */
    public ModuleHost host() {
        if (host == null) {
            host = settings.build();
            inspection.watch(host, "", _ -> true);
            long settledNs = clock.nanoTime() + 5_000_000;
            new TickLoop(host.scheduler(), clock).runFor(Duration.ofNanos(settledNs - clock.nanoTime()));
            host.start();
        }
        return host;
    }

    /** Runs for this long, and returns the frames that the modules put on the bus meanwhile. */
    @CanIgnoreReturnValue
    public List<CanFrame> run(Duration duration) {
        sent.clear();
        TickLoop loop = new TickLoop(host().scheduler(), clock);
        inspection.resume();
        loop.runFor(duration);
        bus.catchUp();
        warnings().stream()
                .filter(warning -> printed.add(warning.replaceFirst(": .*", "")))
                .forEach(warning -> System.err.println("canticle: warning: " + warning));
        return List.copyOf(sent);
    }

    /**
     * A sentence for each task or handler that has made garbage, blocked, or taken far more processor time than its
     * budget. Each is also printed once. Expect an empty list to make a test strict.
     */
    public List<String> warnings() {
        return inspection.findings();
    }

    /** Has another node send a frame. */
    public void receive(CanFrame frame) {
        host();
        peer.send(frame);
    }

    /** The simulated lines: set the inputs and check the outputs here. */
    public SimulatedIo io() {
        return io;
    }

    public SimulatedBus bus() {
        return bus;
    }

    public VirtualClock clock() {
        return clock;
    }
}
