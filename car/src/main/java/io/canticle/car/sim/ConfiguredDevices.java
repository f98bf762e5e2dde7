package io.canticle.car.sim;

import static java.util.Objects.requireNonNull;

import io.canticle.can.CanFrame;
import io.canticle.can.IdFilter;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.devices.DeviceClock;
import io.canticle.module.BoardIo;
import io.canticle.module.HostSettings;
import io.canticle.module.ModuleHost;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.agrona.collections.Long2ObjectHashMap;
import org.agrona.collections.LongHashSet;
import org.agrona.concurrent.NanoClock;

/**
 * A board's {@code [devices]}: modules in a host of their own, on the far side of its simulated buses and lines. Their
 * tasks run on clocks of their own, and they run on while the board stalls or reboots. Stepping allocates nothing.
 */
final class ConfiguredDevices implements AutoCloseable {
    private static final int LEAST_TASKS_PER_BUS = 256;

    final ModuleHost host;

    private final VirtualClock clock = new VirtualClock();
    private final List<NodePort> ports = new ArrayList<>();
    private final DeviceClock[] clocks;
    private final NanoClock busTime;

    /** When the present step began, on the buses' clock. */
    private long stepNs;

    ConfiguredDevices(
            BoardConfig config,
            Map<String, SimulatedBus> wires,
            BoardIo lines,
            NanoClock busTime,
            LongUnaryOperator age,
            Supplier<DeviceClock> newClock) {
        clocks = Stream.generate(newClock).limit(config.devices.size()).toArray(DeviceClock[]::new);
        Long2ObjectHashMap<DeviceClock> senders = new Long2ObjectHashMap<>();
        this.busTime = busTime;
        HostSettings settings = ModuleHost.builder(Duration.ofNanos(World.STEP_NS), clock)
                .ownTicks(device -> clocks[device].tick())
                .tasksPerBus(Math.max(config.tasksPerBus, LEAST_TASKS_PER_BUS))
                .io(lines);
        wires.forEach((name, wire) -> {
            ports.add(new NodePort(
                    wire,
                    clock,
                    age,
                    rank -> stepNs + requireNonNull(senders.get(rank)).delayNs()));
            settings.bus(name, ports.getLast(), false, IdFilter.none());
        });
        config.devices.forEach(
                device -> settings.module(device.name(), device.maker().get(), device.settings()));
        host = settings.build();
        for (int i = 0; i < clocks.length; i++) {
            for (CanFrame frame : host.modules().get(i).sentFrames()) {
                senders.put(frame.rank(), clocks[i]);
            }
        }
        host.start();
    }

    void stepTo(long ageNs) {
        clock.sleepUntil(ageNs);
        pollPorts();
        stepNs = busTime.nanoTime();
        for (DeviceClock own : clocks) {
            own.stepTo(ageNs / World.STEP_NS);
        }
        host.scheduler().update();
        pollPorts();
    }

    private void pollPorts() {
        for (int i = 0; i < ports.size(); i++) {
            ports.get(i).poll();
        }
    }

    void leaveOut(SimulatedBus bus, LongHashSet ranks) {
        ports.forEach(port -> port.leaveOut(bus, ranks));
    }

    long framesDropped() {
        return ports.stream().mapToLong(port -> port.counters().dropped()).sum();
    }

    @Override
    public void close() {
        host.close();
    }
}
