package io.canticle.car.controls;

import io.canticle.car.messages.Curve;
import io.canticle.car.messages.ValueCondition;
import io.canticle.module.Event;
import io.canticle.module.ModuleContext;
import io.canticle.module.Settings;
import io.canticle.module.Value;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The driver's choice of pedal map, regeneration and power. Each mode has a weight, which moves to the chosen one in a
 * second, so that torque takes no step.
 */
final class DrivingModes {
    private static final double CHANGES_IN_SECONDS = 1;

    private record Mode(ValueCondition when, Curve map, double regeneration, double kilowatts) {}

    private final Mode[] modes;
    private final double[] weights;
    private final double stepWeight;
    private final Value modeOut;
    private final @Nullable Value powerOut;
    private final Event[] entered;
    private int chosen;

    /** No mode may go above the pedals' own map or regeneration. */
    DrivingModes(ModuleContext context, double[] map, double regeneration) {
        List<Settings> tables = context.settings().tables("modes");
        boolean hasPower = tables.stream().anyMatch(table -> table.has("power"));
        if (tables.size() < 2) {
            throw context.settings()
                    .error("modes", "give two or more, each a table [[modules." + context.name() + ".modes]]");
        }
        modes = tables.stream()
                .map(table -> read(context, table, map, regeneration, hasPower))
                .toArray(Mode[]::new);
        weights = new double[modes.length];
        weights[0] = 1;
        stepWeight = context.tick().toNanos() / 1e9 / CHANGES_IN_SECONDS;
        String[] names = tables.stream().map(table -> table.text("name", null)).toArray(String[]::new);
        context.onceSetUp(_ -> requireDistinct(tables, names));
        modeOut = context.publish("mode", "", context.tick()).labelled(names);
        entered = Stream.of(names)
                .map(name -> context.event("the mode is " + name))
                .toArray(Event[]::new);
        powerOut = hasPower ? context.publish("power", "kW", context.tick()) : null;
        context.onceSetUp(peers -> {
            if (hasPower && peers.stream().noneMatch(peer -> peer.reads().contains(context.name() + ".power"))) {
                throw tables.getFirst()
                        .error(
                                "power",
                                "nothing obeys this; give the limiter power_value = \"" + context.name() + ".power\"");
            }
        });
    }

    private void requireDistinct(List<Settings> tables, String[] names) {
        for (int i = 0; i < modes.length; i++) {
            if (names[i].isBlank() || List.of(names).indexOf(names[i]) < i) {
                throw tables.get(i).error("name", "give each mode a name of its own");
            }
            for (int earlier = 0; earlier < i; earlier++) {
                if (modes[i].when.isSameAs(modes[earlier].when)) {
                    throw tables.get(i)
                            .error("when", names[earlier] + " has the same, so this mode can never be chosen");
                }
            }
        }
    }

    /** A table's {@code torque_map}. */
    static double[] readMap(Settings table) {
        double[] given = table.has("torque_map") ? table.quantities("torque_map", "%", 0, 100) : new double[] {0, 100};
        boolean rising = IntStream.range(1, given.length).allMatch(i -> given[i] >= given[i - 1]);
        if (given.length < 2 || given[0] != 0 || !rising) {
            throw table.error("torque_map", "give two or more torques that begin at \"0 %\" and never fall");
        }
        return given;
    }

    private static Mode read(
            ModuleContext context, Settings table, double[] map, double regeneration, boolean hasPower) {
        Curve own = Curve.even(table.has("torque_map") ? readMap(table) : map);
        Curve most = Curve.even(map);
        if (IntStream.rangeClosed(0, 1000).anyMatch(i -> own.at(i / 10.0) > most.at(i / 10.0) + 1e-9)) {
            throw table.error("torque_map", "this goes above the pedals' own torque_map, which must be the strongest");
        }
        return new Mode(
                ValueCondition.of(context, table, "when"),
                own,
                table.has("regeneration") ? table.quantity("regeneration", null, "%", 0, regeneration) : regeneration,
                hasPower ? table.quantity("power", null, "kW", 0, 2000) : 0);
    }

    /** Call it on each tick. The first whose condition holds is chosen. With none, the last choice stands. */
    void step() {
        int before = chosen;
        for (int i = modes.length - 1; i >= 0; i--) {
            chosen = modes[i].when.test() == 1 ? i : chosen;
        }
        if (chosen != before) {
            entered[chosen].report();
        }
        double others = 1 - weights[chosen];
        double kept = others > stepWeight ? 1 - stepWeight / others : 0;
        double kilowatts = 0;
        for (int i = 0; i < modes.length; i++) {
            weights[i] = i == chosen ? 1 - others * kept : weights[i] * kept;
            kilowatts += weights[i] * modes[i].kilowatts;
        }
        modeOut.set(chosen);
        if (powerOut != null) {
            powerOut.set(kilowatts);
        }
    }

    List<DriverInput> driverInputs() {
        return Stream.of(modes)
                .map(Mode::when)
                .map(when -> {
                    double choosing = when.example(true);
                    return new DriverInput(
                            DriverInput.Control.MODE,
                            -1,
                            -1,
                            when.value.name(),
                            chosen -> chosen != 0 ? choosing : Double.NaN);
                })
                .toList();
    }

    /** The position is in %, from the released pedal to its full travel. */
    double torque(double position) {
        double torque = 0;
        for (int i = 0; i < modes.length; i++) {
            torque += weights[i] * modes[i].map.at(position);
        }
        return torque;
    }

    double regeneration() {
        double regeneration = 0;
        for (int i = 0; i < modes.length; i++) {
            regeneration += weights[i] * modes[i].regeneration;
        }
        return regeneration;
    }
}
