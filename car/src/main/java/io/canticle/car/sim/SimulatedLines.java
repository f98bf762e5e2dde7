package io.canticle.car.sim;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.AdcConfig;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.controls.Cockpit;
import io.canticle.car.controls.Derived;
import io.canticle.car.controls.DriverInput;
import io.canticle.car.ports.PortSettings;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.adc.Mcp3x08;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.module.BoardIo;
import io.canticle.module.HostedModule;
import io.canticle.module.LineUse;
import io.canticle.module.ModuleHost;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedAdc;
import io.canticle.sim.SimulatedIo;
import io.canticle.sim.SimulatedSpi;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.LongPredicate;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A board's simulated converter and GPIO. They survive a reboot, as wires do. If several sources drive an input, the
 * order of precedence is: a fault, a column of the inputs file, a device, the simulated driver.
 */
public final class SimulatedLines {
    private static final int FREE = FaultSwitch.WELL;
    private static final int LINES = 1024;

    private final SimulatedIo levels = new SimulatedIo();
    private final BoardConfig config;
    private final World world;
    private final WaitingClock trueClock;
    private final @Nullable LongToDoubleFunction[] wiredChannels = new LongToDoubleFunction[AnalogInput.CHANNELS];
    private final @Nullable LongToDoubleFunction[] wiredLines = new LongToDoubleFunction[LINES];
    private final int[] forced = new int[AnalogInput.CHANNELS];

    private final BitSet boardOutputs = new BitSet();
    private final int[] channelColumns = new int[AnalogInput.CHANNELS];
    private final int[] fromDevices = new int[AnalogInput.CHANNELS];
    private final BitSet deviceChannels = new BitSet();
    private final BitSet deviceLines = new BitSet();
    private final BitSet deviceLevels = new BitSet(LINES);
    private final List<SimulatedSpi> converters = new ArrayList<>();
    private final Map<Integer, LongPredicate> inputs = new HashMap<>();

    SimulatedLines(BoardConfig config, World world, WaitingClock trueClock) {
        this.config = config;
        this.world = world;
        this.trueClock = trueClock;
        Arrays.fill(forced, FREE);
        Arrays.fill(fromDevices, FREE);
        Arrays.setAll(channelColumns, channel -> columnOf(LineUse.Kind.ANALOG_INPUT, channel));
    }

    private int columnOf(LineUse.Kind kind, int number) {
        return world.car.script().columnOf(new Wire(config, kind, number));
    }

    /** The level of a line, whoever drives it. */
    public AtomicBoolean line(int number) {
        return levels.line(number);
    }

    /** Forces a channel to give this reading. -1 releases it. */
    public void force(int channel, int reading) {
        forced[channel] = reading;
    }

    /** Takes the converters away, on a board that pulls MISO down. */
    void setConverterLost(boolean lost) {
        for (int i = 0; i < converters.size(); i++) {
            converters.get(i).setFault(lost ? SimulatedSpi.Fault.MISO_LOW : SimulatedSpi.Fault.NONE);
        }
    }

    /** Every line falls low, as its pull-down would make it. */
    void powerOff() {
        levels.powerOff();
    }

    /** Connects the simulated driver to the modules' inputs. The sensors read exactly as they are calibrated. */
    void connect(ModuleHost host) {
        for (HostedModule hosted : host.modules()) {
            if (hosted.module() instanceof Derived derived) {
                derived.links().forEach(world.wanted::add);
            }
            for (DriverInput input :
                    hosted.module() instanceof Cockpit cockpit ? cockpit.driverInputs() : List.<DriverInput>of()) {
                if (input.line() >= 0) {
                    wiredLines[input.line()] = world.wanted.readingOf(input);
                } else if (input.channel() < 0) {
                    world.wanted.add(input);
                } else if (wiredChannels[input.channel()] == null
                        || input.control() != DriverInput.Control.WANTED_VALUE) {
                    wiredChannels[input.channel()] = world.wanted.readingOf(input);
                }
            }
        }
    }

    /** Whether an input that the board has opened is high at this time. */
    public boolean isHigh(int line, long trueNs) {
        return requireNonNull(inputs.get(line)).test(trueNs);
    }

    /** What is on a channel's wire at this time. */
    public int counts(int channel, long trueNs) {
        DriverScript script = world.car.script();
        long ageNs = world.ageNs(trueNs);
        LongToDoubleFunction wired = wiredChannels[channel];
        if (forced[channel] != FREE) {
            return forced[channel];
        }
        if (channelColumns[channel] >= 0 && script.hasBegun(ageNs)) {
            return (int) script.at(channelColumns[channel], ageNs);
        }
        if (fromDevices[channel] != FREE || wired == null) {
            return Math.max(fromDevices[channel], 0);
        }
        return (int) Math.round(wired.applyAsDouble(ageNs));
    }

    /** The board's lines for one start. What the configuration makes real is taken from {@code real}, if given. */
    BoardIo open(@Nullable BoardIo real) {
        AdcConfig chip = config.adc;
        converters.clear();
        IntFunction<AnalogInput> adc =
                chip == null || (real != null && !chip.port().isSimulated())
                        ? null
                        : chip.open(i -> simulate(chip, i * Mcp3x08.CHANNELS));
        BoardIo others = real == null ? BoardIo.NONE : real;
        boolean simulatedGpio = config.gpio.isSimulated() || (real == null && config.gpio.isReal());
        return new BoardIo() {
            @Override
            public AnalogInput analog(int channel) {
                return adc == null ? others.analog(channel) : adc.apply(channel);
            }

            @Override
            public GpioInput input(int line, boolean pullUp) {
                return simulatedGpio ? simulatedInput(line, pullUp) : others.input(line, pullUp);
            }

            // A real line is mirrored, so that a simulated device can obey it.
            @Override
            public GpioOutput output(int line) {
                GpioOutput pin = simulatedGpio ? _ -> {} : others.output(line);
                AtomicBoolean mirror = line(line);
                mirror.set(false);
                boardOutputs.set(line);
                return high -> {
                    pin.set(high);
                    mirror.set(high);
                };
            }
        };
    }

    private SimulatedSpi simulate(AdcConfig chip, int firstChannel) {
        SimulatedAdc adc = new SimulatedAdc(chip.bits(), (channel, trueNs) -> counts(firstChannel + channel, trueNs));
        converters.add(new SimulatedSpi(trueClock, PortSettings.usualSpiCosts(chip.spiClockHz()), adc));
        return converters.getLast();
    }

    private GpioInput simulatedInput(int line, boolean pullUp) {
        AtomicBoolean level = line(line);
        level.set(pullUp);
        DriverScript script = world.car.script();
        int column = columnOf(LineUse.Kind.INPUT, line);
        LongPredicate input = trueNs -> {
            long ageNs = world.ageNs(trueNs);
            LongToDoubleFunction wired = wiredLines[line];
            if (column >= 0 && script.hasBegun(ageNs)) {
                level.set(script.at(column, ageNs) != 0);
            } else if (deviceLines.get(line)) {
                level.set(deviceLevels.get(line));
            } else if (wired != null) {
                level.set(wired.applyAsDouble(ageNs) != 0);
            }
            return level.get();
        };
        inputs.put(line, input);
        return () -> input.test(trueClock.nanoTime());
    }

    /** The same wires from the devices' side: devices read the board's outputs, and drive its inputs. */
    BoardIo farSide() {
        return new BoardIo() {
            @Override
            public AnalogInput analog(int channel) {
                int fullScale = fullScale();
                return AnalogInput.of(fullScale, () -> Math.clamp(counts(channel, trueClock.nanoTime()), 0, fullScale));
            }

            @Override
            public IntConsumer analogOutput(int channel) {
                int fullScale = fullScale();
                if (deviceChannels.get(channel)) {
                    throw new IllegalArgumentException("another device drives channel " + channel);
                }
                deviceChannels.set(channel);
                return counts -> fromDevices[channel] = Math.clamp(counts, 0, fullScale);
            }

            @Override
            public GpioInput input(int line, boolean pullUp) {
                return levels.input(line, pullUp);
            }

            @Override
            public GpioOutput output(int line) {
                if (boardOutputs.get(line)) {
                    throw new IllegalArgumentException(
                            "the board drives GPIO " + line + ", so a device can only read it");
                }
                deviceLines.set(line);
                return high -> deviceLevels.set(line, high);
            }

            private int fullScale() {
                return config.adc == null ? BoardIo.super.analog(0).fullScale() : (1 << config.adc.bits()) - 1;
            }
        };
    }
}
