package io.canticle.car.search;

import static java.util.Objects.requireNonNull;

import io.canticle.car.safety.DriverInputs;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.car.support.Units;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The plan of one run from power-up: what the person does, and what goes wrong. Times are in ms. */
public final class Episode {
    public enum WireFaultKind {
        /** Open with a pull-down, or shorted to ground, a supply or anything else: it reads {@code level}. */
        HELD,
        /** It reads {@code level} counts too much. */
        SHIFTED,
        /** It is shorted to the next sensor's wire, whose share in their common reading is {@code level} percent. */
        SHORTED
    }

    /** A fault of a sensor's wire, which comes for {@code onMs} and goes for {@code offMs} in turn. */
    public record WireFault(WireFaultKind kind, int sensor, int level, int atMs, int forMs, int onMs, int offMs) {
        boolean actsAt(int ms) {
            return ms >= atMs && ms < atMs + forMs && (ms - atMs) % (onMs + offMs) < onMs;
        }
    }

    /** A kind of fault, and the time at which it begins. */
    public record Note(int atMs, String kind) {}

    private record Feet(int pedal, int brake) {}

    /** The level on the wire, whoever or whatever makes it. */
    public final BitSet button = new BitSet();

    /** Likewise, for the car's other switches. With a button of its own, high voltage is asked for there. */
    final Map<WiredSwitch.Job, BitSet> others = new EnumMap<>(WiredSwitch.Job.class);

    /** Any number, which picks one of the car's modes from this time on. */
    final NavigableMap<Integer, Integer> modes = new TreeMap<>(Map.of(0, 0));

    public final List<Injected> injected = new ArrayList<>();
    public final List<WireFault> wireFaults = new ArrayList<>();
    public final List<Note> notes = new ArrayList<>();

    private final boolean secondPress;
    private final int gapMs;
    private final NavigableMap<Integer, Feet> feet = new TreeMap<>(Map.of(0, new Feet(0, 0)));
    private int lengthMs;

    /** High voltage comes within {@code gapMs} of the first press. */
    public Episode(boolean secondPress, int gapMs, int lengthMs) {
        this.gapMs = gapMs;
        Stream.of(WiredSwitch.Job.values()).forEach(job -> others.put(job, new BitSet()));
        this.secondPress = secondPress;
        this.lengthMs = lengthMs;
    }

    public int lengthMs() {
        return lengthMs;
    }

    public void lengthen(int byMs) {
        lengthMs += byMs;
    }

    /** From this time on. */
    public void feet(int atMs, int pedalPercent, int brakePercent) {
        feet.tailMap(atMs, true).clear();
        feet.put(atMs, new Feet(pedalPercent, brakePercent));
    }

    public void press(int atMs, int forMs) {
        button.set(atMs, atMs + forMs);
    }

    public BitSet wire(WiredSwitch.Job job) {
        return job == WiredSwitch.Job.BUTTON ? button : requireNonNull(others.get(job));
    }

    /** The whole start sequence. The buzzer begins a gap later. */
    public void start(int atMs) {
        feet(atMs, 0, 50);
        if (secondPress) {
            wire(WiredSwitch.Job.HIGH_VOLTAGE_BUTTON).set(atMs, atMs + 200);
            press(atMs, 200);
            press(atMs + gapMs, 200);
        } else {
            press(atMs, gapMs + 200);
        }
        feet(atMs + gapMs + 200, 0, 0);
    }

    /** A wire's fault becomes the travel at which a sound sensor would give that reading. */
    public Trial toTrial(DriverInputs inputs, SwitchColumns switches) {
        List<WiredSwitch> modeSwitches = switches.switches().stream()
                .filter(each -> each.job() == WiredSwitch.Job.MODE)
                .toList();
        int othersBefore = 0;
        List<Trial.Row> rows = new ArrayList<>();
        double[] before = new double[4];
        for (int ms = 1; ms <= lengthMs; ms++) {
            Feet now = requireNonNull(feet.floorEntry(ms)).getValue();
            double[] columns = {now.pedal, now.pedal, now.brake, button.get(ms) ? 1 : 0};
            for (WireFault fault : wireFaults) {
                if (fault.actsAt(ms)) {
                    apply(fault, columns, inputs);
                }
            }
            int at = ms;
            int mode = requireNonNull(modes.floorEntry(ms)).getValue();
            int othersNow = switches.switches().isEmpty()
                    ? 0
                    : 4 * mode
                            + (wire(WiredSwitch.Job.STOP).get(ms) ? 2 : 0)
                            + (wire(WiredSwitch.Job.HIGH_VOLTAGE_BUTTON).get(ms) ? 1 : 0);
            if (!Arrays.equals(columns, before) || othersNow != othersBefore) {
                rows.add(new Trial.Row(
                        ms,
                        Arrays.stream(columns)
                                        .mapToObj(cell -> Units.plain(
                                                BigDecimal.valueOf(Math.round(100 * Math.clamp(cell, -1000, 1000)), 2)))
                                        .collect(Collectors.joining(","))
                                + switches.cells(each -> each.job() == WiredSwitch.Job.MODE
                                        ? each.equals(modeSwitches.get(mode % modeSwitches.size()))
                                        : wire(each.job()).get(at))));
            }
            before = columns;
            othersBefore = othersNow;
        }
        return new Trial(switches, rows, List.copyOf(injected), lengthMs);
    }

    private static void apply(WireFault fault, double[] travels, DriverInputs inputs) {
        int sensor = fault.sensor();
        int next = (sensor + 1) % 3;
        int own = inputs.counts(sensor, travels[sensor]);
        int counts =
                switch (fault.kind()) {
                    case HELD -> fault.level();
                    case SHIFTED -> Math.clamp(own + (long) fault.level(), 0, inputs.highestCounts());
                    case SHORTED -> own + (inputs.counts(next, travels[next]) - own) * fault.level() / 100;
                };
        travels[sensor] = inputs.travel(sensor, counts);
        if (fault.kind() == WireFaultKind.SHORTED) {
            travels[next] = inputs.travel(next, counts);
        }
    }
}
