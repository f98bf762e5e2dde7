package io.canticle.hil;

import io.canticle.can.FrameListener;
import io.canticle.car.devices.BamocarDevice;
import io.canticle.car.devices.Device;
import io.canticle.car.devices.DeviceClock;
import io.canticle.car.devices.DeviceWiring;
import io.canticle.car.devices.KclearDevice;
import io.canticle.car.devices.Physics;
import io.canticle.module.Settings;
import io.canticle.realtime.Threads;
import io.canticle.sim.SimulatedAdc;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedMcp2515;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.VirtualClock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;

/**
 * All that {@code car-pi.toml} is wired to, behind the guest's spidev files and GPIO chip: three MCP2515s with their
 * INT lines, the converter, the inverter and the BMS. Its time is the guest's, slowed down by a factor.
 */
final class PiPeer implements AutoCloseable {
    private static final int SHUTDOWN_CIRCUIT = 15;

    final GpioPeer gpio = new GpioPeer();
    final List<SimulatedBus> buses = new ArrayList<>();

    /** Each channel's reading: at first, released pedals. */
    final AtomicIntegerArray counts = new AtomicIntegerArray(new int[] {100, 900, 120, 0, 0, 0, 0, 0});

    private final VirtualClock clock = new VirtualClock();
    private final List<SimulatedMcp2515> chips = new ArrayList<>();
    private final List<SpidevPeer> files = new CopyOnWriteArrayList<>();
    private final List<Device> devices;
    private final int[] interruptLines;
    private final boolean[] levels = new boolean[3];
    private final long startNs = System.nanoTime();
    private final int slowness;
    private final Thread thread;
    private long steppedMs;
    private volatile boolean closing;

    PiPeer(int slowness, int... interruptLines) throws Exception {
        this.slowness = slowness;
        this.interruptLines = interruptLines;
        for (int i = 0; i < 3; i++) {
            buses.add(new SimulatedBus(clock, 500_000));
            chips.add(new SimulatedMcp2515(buses.get(i), 16_000_000));
            new SimulatedNode(buses.get(i)).setConnected(true);
        }
        gpio.drive(SHUTDOWN_CIRCUIT, true);
        Physics physics = new Physics();
        devices = List.of(new BamocarDevice(wiring(0, physics)), new KclearDevice(wiring(1, physics)));
        files.add(new SpidevPeer("spidev0.0", chips.get(0), clock, this::keepUp));
        files.add(new SpidevPeer("spidev0.1", chips.get(1), clock, this::keepUp));
        files.add(new SpidevPeer(
                "spidev1.1", new SimulatedAdc(10, (channel, _) -> counts.get(channel)), clock, () -> {}));
        thread = Thread.ofPlatform().daemon().start(() -> {
            while (!closing) {
                keepUp();
                LockSupport.parkNanos(10_000_000);
            }
        });
    }

    private DeviceWiring wiring(int bus, Physics physics) {
        return new DeviceWiring(
                buses.get(bus),
                physics,
                Settings.of(Map.of()),
                new AtomicBoolean(),
                _ -> new AtomicBoolean(),
                clock,
                () -> new DeviceClock(bus));
    }

    /** Until then, the datalogger's chip has no device file. */
    void plugInTheDatalogger() throws Exception {
        files.add(new SpidevPeer("spidev1.0", chips.get(2), clock, this::keepUp));
    }

    long framesOn(int bus) {
        synchronized (clock) {
            return buses.get(bus).frames();
        }
    }

    /** Shows the listener the frames on a bus, on whichever thread moves the time. */
    void monitor(int bus, FrameListener listener) {
        synchronized (clock) {
            buses.get(bus).monitor(listener);
        }
    }

    private void keepUp() {
        synchronized (clock) {
            long nowNs = (System.nanoTime() - startNs) / slowness;
            for (; steppedMs < nowNs / 1_000_000; steppedMs++) {
                clock.sleepUntil(steppedMs * 1_000_000);
                devices.forEach(device -> device.stepTo(steppedMs));
            }
            clock.sleepUntil(nowNs);
            for (int i = 0; i < 3; i++) {
                if (levels[i] != chips.get(i).isInterruptHigh()) {
                    levels[i] = !levels[i];
                    gpio.drive(interruptLines[i], levels[i]);
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        closing = true;
        Threads.join(thread);
        files.forEach(SpidevPeer::close);
        gpio.close();
    }
}
