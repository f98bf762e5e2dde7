package io.canticle.car.sim;

import io.canticle.car.config.BusConfig;
import io.canticle.driver.gpio.InterruptLine;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The wires from a board's simulated chips' INT pins to its GPIO lines. They are as configured, unless a fault has
 * moved one. A line with no chip on it is pulled up.
 */
public final class SimulatedInterrupts {
    private static final int NO_LINE = -1;

    private final List<String> buses;
    private final int[] configured;
    private final int[] wiredTo;
    private final @Nullable InterruptLine[] pins;

    SimulatedInterrupts(List<BusConfig> configs) {
        buses = configs.stream().map(BusConfig::name).toList();
        configured = configs.stream()
                .mapToInt(bus -> Objects.requireNonNullElse(bus.interruptGpio(), NO_LINE))
                .toArray();
        wiredTo = configured.clone();
        pins = new InterruptLine[configured.length];
    }

    /** Each start of the board has new chips. */
    void plugIn(String bus, InterruptLine pin) {
        pins[buses.indexOf(bus)] = pin;
    }

    void rewire(String bus, int line) {
        int index = buses.indexOf(bus);
        wiredTo[index] = line == FaultSwitch.WELL ? configured[index] : line;
    }

    /** Whether a chip's INT pin drives this line. */
    public boolean isDriven(int line) {
        for (int i = 0; i < pins.length; i++) {
            if (pinOn(line, i) != null) {
                return true;
            }
        }
        return false;
    }

    private @Nullable InterruptLine pinOn(int line, int index) {
        return wiredTo[index] == line ? pins[index] : null;
    }

    public InterruptLine line(int line) {
        return new InterruptLine() {
            @Override
            public boolean isHigh() {
                boolean high = true;
                for (int i = 0; i < pins.length; i++) {
                    InterruptLine pin = pinOn(line, i);
                    high &= pin == null || pin.isHigh();
                }
                return high;
            }

            @Override
            public long quietNs() {
                long quietNs = Long.MAX_VALUE;
                for (int i = 0; i < pins.length; i++) {
                    InterruptLine pin = pinOn(line, i);
                    quietNs = pin == null ? quietNs : Math.min(quietNs, pin.quietNs());
                }
                return quietNs;
            }

            @Override
            public long sinceFallNs() {
                long sinceNs = 1L << 61;
                for (int i = 0; i < pins.length; i++) {
                    InterruptLine pin = pinOn(line, i);
                    sinceNs = pin == null ? sinceNs : Math.min(sinceNs, pin.sinceFallNs());
                }
                return sinceNs;
            }
        };
    }
}
