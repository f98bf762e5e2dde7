package io.canticle.vcu.selftest;

import static java.util.Objects.requireNonNull;

import io.canticle.can.PortException;
import io.canticle.car.board.PinCheck;
import io.canticle.car.config.BusConfig;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.InterruptLine;
import io.canticle.driver.mcp2515.Mcp2515Check;
import io.canticle.module.LineUse;
import io.canticle.scheduler.WaitingClock;
import io.canticle.vcu.report.Finding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The GPIO lines: the inputs' levels, whether anything else drives an output, and where each chip's INT pin really
 * goes. For that, one chip at a time holds a frame while every line is watched.
 */
final class PinChecks {
    /** A line must follow INT this often, so that a button or a floating pin is not taken for it. */
    private static final int ROUNDS = 3;

    private static final long EDGE_WITHIN_NS = 1_000_000_000;

    private record Line(int number, boolean simulated) {}

    private record Watched(GpioInput input, String use) {}

    private final BoardParts parts;
    private final SelftestResults results;
    private final Map<Line, Watched> watched = new LinkedHashMap<>();

    PinChecks(BoardParts parts, SelftestResults results) {
        this.parts = parts;
        this.results = results;
    }

    /** A healthy car holds the shutdown circuit's line, and perhaps those that it only watches. */
    private static boolean mayRestClosed(LineUse use) {
        return use.key().equals("shutdown_gpio") || use.key().startsWith("digital.");
    }

    /** Call it while no chip holds a frame. */
    void checkLines(List<LineUse> uses) {
        for (LineUse use : uses) {
            String name = use.module() + "." + use.key();
            Line line = new Line(use.number(), parts.config.gpio.isSimulated());
            try {
                if (use.kind() == LineUse.Kind.INPUT) {
                    GpioInput input = parts.input(use.number(), use.pullUp());
                    watched.put(line, new Watched(input, name));
                    results.add(new Finding(
                            name,
                            "GPIO " + use.number() + " reads " + (input.isHigh() ? "high" : "low") + ", pulled "
                                    + (use.pullUp() ? "up" : "down"),
                            input.isHigh() == use.pullUp() || mayRestClosed(use)
                                    ? ""
                                    : "something holds it there; is a switch closed?"));
                } else if (use.kind() == LineUse.Kind.OUTPUT) {
                    checkOutput(name, line, use.guarded());
                }
            } catch (PortException e) {
                results.fail(name, "", e);
            }
        }
    }

    private void checkOutput(String name, Line line, boolean guarded) {
        boolean wasHigh = parts.isHighAsItIs(line.number);
        GpioInput pin = parts.undrivenOutput(line.number);
        String gpio = "GPIO " + line.number;
        if (pin == null) {
            results.add(new Finding(
                    name, gpio + " is driven low", "to check what else drives it, test again after a reboot"));
            return;
        }
        watched.put(line, new Watched(pin, name));
        results.add(
                pin.isHigh()
                        ? Finding.failure(
                                name,
                                gpio + " is high, though the board does not drive it",
                                "a pull-up or a HAT's INT pin is on it; choose another pin, and give it a pull-down")
                        : wasHigh
                                ? new Finding(
                                        name,
                                        gpio + " was high until the chip pulled it down",
                                        "give it a pull-down resistor",
                                        guarded)
                                : new Finding(name, gpio + " rests low", ""));
    }

    /** The chips are those that work. */
    void checkInterrupts(Map<BusConfig, Mcp2515Check> chips) {
        List<BusConfig> opened = new ArrayList<>();
        for (BusConfig bus : parts.config.buses) {
            Integer number = bus.interruptGpio();
            try {
                if (number != null) {
                    Line line = new Line(number, bus.port().isSimulated());
                    watched.put(
                            line,
                            new Watched(parts.interruptLine(number, line.simulated), "the INT line of " + bus.name()));
                }
                opened.add(bus);
            } catch (PortException e) {
                results.fail(bus.name() + ": INT", "", e);
            }
        }
        chips.forEach((bus, chip) -> {
            try {
                if (opened.contains(bus)) {
                    results.add(checkInterrupt(bus, chip));
                }
            } catch (PortException e) {
                results.fail(bus.name() + ": INT", "", e);
            }
        });
    }

    private Finding checkInterrupt(BusConfig bus, Mcp2515Check chip) {
        boolean simulated = bus.port().isSimulated();
        watchSpareLines(simulated);
        List<Line> following = new ArrayList<>(watched.keySet());
        following.removeIf(line -> line.simulated != simulated);
        for (int round = 0; round < ROUNDS; round++) {
            following.removeIf(line -> !isHigh(line));
            chip.whileInterrupting(() -> following.removeIf(this::isHigh));
        }
        String subject = bus.name() + ": INT";
        Integer stated = bus.interruptGpio();
        if (stated != null && following.remove(new Line(stated, simulated)) && following.isEmpty()) {
            return hasEdges(bus, chip, new Line(stated, simulated))
                    ? new Finding(subject, "on GPIO " + stated + ", as configured", "")
                    : Finding.failure(
                            subject,
                            "GPIO " + stated + " follows it, but the kernel reports no edge",
                            "choose another pin");
        }
        if (following.isEmpty()) {
            return stated == null
                    ? new Finding(
                            subject,
                            "not used, so the chip is polled",
                            "wire it and set int_gpio, to spare the processor")
                    : Finding.failure(
                            subject,
                            "GPIO " + stated + " stays " + (isHigh(new Line(stated, simulated)) ? "high" : "low"),
                            "check the wire, or the HAT's solder bridge");
        }
        Line found = following.getFirst();
        String use = requireNonNull(watched.get(found)).use;
        return new Finding(
                subject,
                "it is on GPIO " + found.number + (use.isEmpty() ? "" : ", which is configured as " + use)
                        + (stated == null ? "" : "; GPIO " + stated + " is configured for it"),
                "set int_gpio = " + found.number + " under [buses." + bus.name() + "]"
                        + (use.isEmpty() ? "" : " and give " + use + " another pin") + ", or move the wire",
                stated != null || !use.isEmpty());
    }

    /**
     * On a Raspberry Pi, also looks where HATs have their INT lines. A board with no GPIO at all has none to look at.
     */
    private void watchSpareLines(boolean simulated) {
        for (int number : parts.config.gpio.checksSpiPins() ? PinCheck.HAT_INTERRUPTS : List.<Integer>of()) {
            Line line = new Line(number, simulated);
            try {
                GpioInput spare = watched.containsKey(line) ? null : parts.spareLine(number, simulated);
                if (spare != null) {
                    watched.put(line, new Watched(spare, ""));
                }
            } catch (PortException e) {
                return;
            }
        }
    }

    private boolean isHigh(Line line) {
        return requireNonNull(watched.get(line)).input.isHigh();
    }

    /** Whether a fall would wake the loop. A simulated line has no kernel between. */
    private boolean hasEdges(BusConfig bus, Mcp2515Check chip, Line line) {
        WaitingClock clock = parts.clock(bus.port());
        if (!(requireNonNull(watched.get(line)).input instanceof InterruptLine edges)
                || line.simulated
                || !clock.wakeOn(edges)) {
            return true;
        }
        edges.acknowledge();
        long beforeNs = clock.nanoTime();
        chip.whileInterrupting(() -> {});
        long endNs = clock.nanoTime() + EDGE_WITHIN_NS;
        boolean seen = false;
        while (!seen && endNs - clock.nanoTime() > 0) {
            clock.sleepUntilInterrupt(endNs);
            edges.acknowledge();
            seen = edges.sinceFallNs() < clock.nanoTime() - beforeNs;
        }
        return seen;
    }
}
