package io.canticle.car.board;

import io.canticle.analysis.Workload;
import io.canticle.can.CanPort;
import io.canticle.can.QueuedPort;
import io.canticle.car.config.AdcConfig;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.GpioConfig;
import io.canticle.car.ports.PortKind;
import io.canticle.car.ports.RealDevices;
import io.canticle.car.ports.SpiMeter;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.BoardIo;
import io.canticle.module.LineUse;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.WaitingClock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The real ports, converter and GPIO that a configuration names. */
public final class RealHardware implements BoardHardware, AutoCloseable {
    private final BoardConfig config;
    private final WaitingClock clock;
    private final RealDevices devices;
    private final Consumer<String> warnings;
    private final Map<Integer, GpioOutput> outputs = new HashMap<>();

    public RealHardware(BoardConfig config, WaitingClock clock, Consumer<String> warnings) {
        this.config = config;
        this.clock = clock;
        devices = new RealDevices(clock, warnings);
        this.warnings = warnings;
        devices.useGpioChip(config.gpio.chip());
    }

    /** Claims these lines' outputs and drives them low. The modules get them later, with no gap in between. */
    public void holdOutputsLow(List<LineUse> lines) {
        if (config.gpio.isReal()) {
            lines.stream().filter(use -> use.kind() == LineUse.Kind.OUTPUT).forEach(use -> output(use.number()));
        }
    }

    private GpioOutput output(int number) {
        return outputs.computeIfAbsent(
                number,
                line -> usesPi4j()
                        ? devices.pi4jGpio().output(line, false)
                        : devices.gpioChip().output(line));
    }

    private boolean usesPi4j() {
        return config.gpio.port() == GpioConfig.Port.PI4J;
    }

    @Override
    public WaitingClock trueClock() {
        return clock;
    }

    @Override
    public WaitingClock powerOn() {
        return clock;
    }

    @Override
    public CanPort openPort(BusConfig bus) {
        CanPort port = bus.port().open(bus.portSettings(), devices);
        if (port instanceof QueuedPort queued && queued.wasAbsentAtFirst()) {
            warnings.accept(bus.name() + " is absent, and joins when it appears: " + queued.problem());
        }
        return port;
    }

    @Override
    public @Nullable SpiMeter spiMeter(BusConfig bus) {
        return devices.spiMeter(bus.port().address());
    }

    @Override
    public BoardIo openLines() {
        AdcConfig chip = config.adc;
        IntFunction<AnalogInput> adc = chip == null || chip.port().isSimulated()
                ? null
                : chip.open(i -> chip.ports().get(i).openSpi(chip.spiClockHz(), devices));
        boolean hasGpio = config.gpio.isReal();
        return new BoardIo() {
            @Override
            public AnalogInput analog(int channel) {
                return adc == null ? BoardIo.super.analog(channel) : adc.apply(channel);
            }

            @Override
            public GpioInput input(int line, boolean pullUp) {
                if (!hasGpio) {
                    return BoardIo.super.input(line, pullUp);
                }
                return usesPi4j()
                        ? devices.pi4jGpio().input(line, pullUp)
                        : devices.gpioChip().input(line, pullUp);
            }

            @Override
            public GpioOutput output(int line) {
                return hasGpio ? RealHardware.this.output(line) : BoardIo.super.output(line);
            }
        };
    }

    /** Claims the ids that the board sends on each SocketCAN interface. */
    @Override
    public void connect(ModuleHost host) {
        Workload workload = host.workload();
        for (BusConfig bus : config.buses) {
            if (bus.port().kind() == PortKind.SOCKETCAN) {
                devices.claimIds(
                        bus.port().address(),
                        workload.frames().stream()
                                .filter(frame -> frame.isOwn() && frame.bus().equals(bus.name()))
                                .map(Workload.Frame::frame)
                                .toList());
            }
        }
    }

    @Override
    public long nextSeed() {
        return new SplittableRandom().nextLong();
    }

    @Override
    public boolean hasRealParts() {
        return true;
    }

    @Override
    public void powerOff() {
        close();
    }

    @Override
    public void close() {
        devices.close();
    }
}
