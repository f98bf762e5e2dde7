package io.canticle.vcu.selftest;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.AdcConfig;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.ports.GpioChips;
import io.canticle.car.ports.PortName;
import io.canticle.car.ports.RealDevices;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.FaultAgenda;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.World;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioChip;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.mcp2515.Mcp2515Check;
import io.canticle.module.BoardIo;
import io.canticle.module.HostedModule;
import io.canticle.module.Tap;
import io.canticle.realtime.MonotonicClock;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.VirtualClock;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a board, one by one and below their drivers. Each is the real one or, where the configuration says sim,
 * a simulated one with the faults that it has from time 0. Opening a real one throws {@code PortException}.
 */
final class BoardParts implements AutoCloseable {
    final BoardConfig config;

    private final RealDevices real;
    private final MonotonicClock realClock = new MonotonicClock();
    private final VirtualClock virtualClock = new VirtualClock();
    private final SimulatedBoard twin;
    private final BoardIo simulatedLines;

    BoardParts(BoardConfig config, Consumer<String> warnings) {
        this.config = config;
        real = new RealDevices(realClock, warnings);
        real.useGpioChip(config.gpio.chip());
        World world = new World(virtualClock, DriverScript.AT_REST);
        twin = new SimulatedBoard(config, world, virtualClock, null, Tap.NONE);
        twin.board.switchOn();
        simulatedLines = twin.hardware.openLines();
        config.faults.stream()
                .filter(fault -> fault.type().isInTheBoard() && fault.atNs() == 0)
                .forEach(fault -> FaultAgenda.schedule(fault, twin, null));
        world.begin();
        world.poll();
    }

    /** The modules, set up and never started. */
    List<HostedModule> modules() {
        return twin.board.boot().host().modules();
    }

    WaitingClock clock(PortName port) {
        return port.isSimulated() ? virtualClock : realClock;
    }

    Mcp2515Check chip(BusConfig bus) {
        return new Mcp2515Check(
                bus.port().isSimulated()
                        ? requireNonNull(twin.hardware.parts().get(bus.name())).spi()
                        : bus.port().openSpi(bus.portSettings().spiClockHz(), real),
                bus.portSettings().timing(),
                clock(bus.port()));
    }

    IntFunction<AnalogInput> converter(AdcConfig adc) {
        return adc.port().isSimulated()
                ? simulatedLines::analog
                : adc.open(i -> adc.ports().get(i).openSpi(adc.spiClockHz(), real));
    }

    GpioInput interruptLine(int line, boolean simulated) {
        return simulated ? twin.hardware.interrupts.line(line) : real.gpioChip().interruptLine(line);
    }

    GpioInput input(int line, boolean pullUp) {
        if (config.gpio.isReal()) {
            return real.gpioChip().input(line, pullUp);
        }
        return twin.hardware.interrupts.isDriven(line) ? interruptLine(line, true) : simulatedLines.input(line, pullUp);
    }

    /**
     * An output's pin as an input that is pulled down, to see whether anything else drives it. Null if it is being
     * driven already: it is then held low, since letting go of it could let it rise.
     */
    @Nullable
    GpioInput undrivenOutput(int line) {
        if (config.gpio.isReal() && real.gpioChip().state(line) == GpioChip.LineState.LEFT_AS_OUTPUT) {
            real.gpioChip().output(line).set(false);
            return null;
        }
        return input(line, false);
    }

    /** Whether a free input is high with the pull that it has now, as after a boot. */
    boolean isHighAsItIs(int line) {
        if (!config.gpio.isReal()) {
            return false;
        }
        try (GpioChip chip = GpioChips.open(config.gpio.chip())) {
            return chip.state(line) == GpioChip.LineState.INPUT
                    && chip.asItIs(line).isHigh();
        }
    }

    /** A line that the configuration does not name, read with nothing about it changed. Null if it is no free input. */
    @Nullable
    GpioInput spareLine(int line, boolean simulated) {
        if (simulated) {
            return interruptLine(line, true);
        }
        return real.gpioChip().state(line) == GpioChip.LineState.INPUT
                ? real.gpioChip().asItIs(line)
                : null;
    }

    @Override
    public void close() {
        try (twin) {
            real.close();
        }
    }
}
