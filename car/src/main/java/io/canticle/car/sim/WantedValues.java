package io.canticle.car.sim;

import io.canticle.car.controls.Derived;
import io.canticle.car.controls.DriverInput;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongToDoubleFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the simulated car wants a value to be, so that whatever is its source can bring that about: a column of the
 * inputs file, or else the control that a module takes it for. Names are the same on every board.
 */
final class WantedValues {
    final class Wanted {
        final int column;

        /** It outranks all else, unless it is NaN. */
        double byHand = Double.NaN;

        /** Whether something simulated is its source. */
        boolean hasSource;

        @Nullable
        DriverInput input;

        /** The values that are made from this one. They never form a ring. */
        private final List<Made> made = new ArrayList<>();

        Wanted(String name) {
            column = car.script().columnOf(name);
        }

        double at(long ageNs) {
            double given = !Double.isNaN(byHand)
                    ? byHand
                    : column >= 0 && car.script().hasBegun(ageNs) ? car.script().at(column, ageNs) : Double.NaN;
            double wanted = input == null || !Double.isNaN(given)
                    ? given
                    : input.reading().applyAsDouble(position(input.control(), ageNs));
            for (int i = 0; i < made.size() && Double.isNaN(wanted); i++) {
                double ofMade = made.get(i).value.at(ageNs);
                wanted = Double.isNaN(ofMade)
                        ? Double.NaN
                        : made.get(i).backwards.applyAsDouble(ofMade);
            }
            return wanted;
        }

        /** Whether it holds of this value, or of any that is made from it. */
        boolean leadsTo(Predicate<Wanted> test) {
            return test.test(this) || made.stream().anyMatch(each -> each.value.leadsTo(test));
        }
    }

    private record Made(Wanted value, DoubleUnaryOperator backwards) {}

    /** In % of its travel. */
    private static final double FIRM_BRAKE = 20;

    private final Car car;
    private final Map<String, Wanted> byName = new HashMap<>();

    private boolean startWasDown = true;
    private boolean highVoltageDown;

    WantedValues(Car car) {
        this.car = car;
    }

    Wanted named(String name) {
        return byName.computeIfAbsent(name, Wanted::new);
    }

    /** Of an input that is a value. One of the driver's controls outranks a level that is merely healthy. */
    void add(DriverInput input) {
        Wanted wanted = named(input.value());
        if (wanted.input == null
                || wanted.input.control() == DriverInput.Control.NONE
                || wanted.input.control() == DriverInput.Control.MODE) {
            wanted.input = input;
        }
    }

    void add(Derived.Link link) {
        Wanted source = named(link.source());
        if (!named(link.made()).leadsTo(source::equals)) {
            source.made.add(new Made(named(link.made()), link.backwards()));
        }
    }

    boolean isWanted(String name) {
        return named(name).leadsTo(wanted -> wanted.column >= 0 || wanted.input != null);
    }

    /** By the time since the run began. It gives NaN while nothing is wanted, and does not allocate. */
    LongToDoubleFunction of(String name) {
        named(name).hasSource = true;
        return named(name)::at;
    }

    /** Whether it has a simulated source, or is made from a value that has. */
    boolean canBringAbout(Wanted value) {
        return byName.values().stream().anyMatch(source -> source.hasSource && source.leadsTo(value::equals));
    }

    /** Those that have a simulated source, and that none of the driver's controls works. */
    List<String> free() {
        return byName.entrySet().stream()
                .filter(entry -> entry.getValue().hasSource)
                .filter(entry -> !entry.getValue()
                        .leadsTo(wanted -> wanted.input != null && wanted.input.control() != DriverInput.Control.NONE))
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }

    /** What an input on a channel or a line reads, likewise. */
    LongToDoubleFunction readingOf(DriverInput input) {
        LongToDoubleFunction source = input.control() == DriverInput.Control.WANTED_VALUE
                ? of(input.value())
                : ageNs -> position(input.control(), ageNs);
        return ageNs -> input.reading().applyAsDouble(source.applyAsDouble(ageNs));
    }

    private double highVoltageButton(long ageNs) {
        if (car.isTakenOver()) {
            return car.isHeldByHand(Car.HIGH_VOLTAGE, ageNs) ? 1 : 0;
        }
        boolean startDown = car.driver(DriverScript.BUTTON, ageNs) != 0;
        highVoltageDown = startDown
                && (highVoltageDown || (!startWasDown && car.driver(DriverScript.BRAKE, ageNs) >= FIRM_BRAKE));
        startWasDown = startDown;
        return highVoltageDown ? 1 : 0;
    }

    private double position(DriverInput.Control control, long ageNs) {
        return switch (control) {
            case ACCELERATOR1 -> car.driver(DriverScript.ACCELERATOR1, ageNs);
            case ACCELERATOR2 -> car.driver(DriverScript.ACCELERATOR2, ageNs);
            case BRAKE -> car.driver(DriverScript.BRAKE, ageNs);
            case BUTTON -> car.driver(DriverScript.BUTTON, ageNs);
            case HIGH_VOLTAGE_BUTTON -> highVoltageButton(ageNs);
            case SHUTDOWN_CIRCUIT -> car.physics.isShutdownCircuitOpen() ? 0 : 1;
            case HIGH_VOLTAGE -> car.hasHighVoltage() ? 1 : 0;
            case STOP -> car.isHeldByHand(Car.STOP, ageNs) ? 1 : 0;
            case MODE, NONE, WANTED_VALUE -> 0;
        };
    }
}
