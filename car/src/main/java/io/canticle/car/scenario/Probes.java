package io.canticle.car.scenario;

import io.canticle.car.board.PublishedValues;
import io.canticle.car.sim.Simulation;
import io.canticle.car.sim.Wire;
import io.canticle.car.sim.WireNames;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.LineUse;
import io.canticle.module.Settings;
import io.canticle.sim.SimulatedBus;
import io.canticle.text.Text;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.DoubleSupplier;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds what an {@code [[expect]]} table looks at, in a simulation that has not begun. */
final class Probes {
    private static final List<String> SUBJECTS = List.of("value", "signal", "line", "fault");

    private static final Map<Double, String> LEVELS = Map.of(0.0, "low", 1.0, "high");

    /** A drive's outputs whose pins may be left out. What it publishes then stands for the pin. */
    private static final Pattern OPTIONAL_PINS = Pattern.compile(".+\\.(enable|buzzer|brake_light)");

    private record NumberProbe(String name, String unit, Map<Double, String> labels, DoubleSupplier number)
            implements Probe {
        @Override
        public double read(long nowNs) {
            return number.getAsDouble();
        }
    }

    private final Simulation simulation;
    private final PublishedValues values;
    private final WireNames wires;
    private final Settings scenario;

    Probes(Simulation simulation, WireNames wires, Settings scenario) {
        this.simulation = simulation;
        this.wires = wires;
        this.scenario = scenario;
        values = new PublishedValues(simulation.boards());
    }

    Probe of(Settings table, long fromNs) {
        List<String> given = SUBJECTS.stream().filter(table::has).toList();
        if (given.size() != 1) {
            throw table.error("give one of value, signal, line and fault");
        }
        return switch (given.getFirst()) {
            case "value" -> value(table);
            case "signal" -> signal(table);
            case "line" -> line(table);
            default -> fault(table, fromNs);
        };
    }

    private Probe value(Settings table) {
        String name = table.text("value", null);
        PublishedValues.Named value = values.find(name).orElseThrow(() -> {
            List<String> onBoards = values.names().stream()
                    .filter(full -> full.endsWith("." + name))
                    .toList();
            return table.error(
                    "value",
                    "nothing publishes " + Text.quote(name)
                            + (onBoards.isEmpty()
                                    ? hint(name, values.names())
                                    : "; write " + String.join(" or ", onBoards)));
        });
        Map<Double, String> labels = new LinkedHashMap<>();
        value.labels().forEach(label -> labels.put((double) labels.size(), label));
        return new NumberProbe(name, value.unit(), labels, value.number());
    }

    private Probe signal(Settings table) {
        Settings owner = table.has("dbc") || !scenario.has("dbc") ? table : scenario;
        Dbc dbc = owner.dbc("dbc");
        Set<String> buses = simulation.world.wires().keySet();
        SimulatedBus wire = simulation.wire(
                table.choice("bus", buses.size() == 1 ? buses.iterator().next() : null, buses));
        return table.parsed("signal", null, name -> {
            int dot = name.indexOf('.');
            if (dot < 0) {
                throw new IllegalArgumentException("write the message, a dot, and the signal");
            }
            DbcMessage message = dbc.message(name.substring(0, dot));
            return new SignalProbe(wire, message, message.signal(name.substring(dot + 1)));
        });
    }

    private Probe line(Settings table) {
        String name = table.parsed("line", null, text -> text.matches("\\d+") ? "gpio" + text : text);
        Predicate<Wire> isOutput = wire -> wire.kind() == LineUse.Kind.OUTPUT;
        List<Wire> found = wires.find(name).stream().filter(isOutput).toList();
        if (found.isEmpty()
                && OPTIONAL_PINS.matcher(name).matches()
                && values.find(name).isPresent()) {
            DoubleSupplier published = values.find(name).orElseThrow().number();
            return new NumberProbe(name, "", LEVELS, () -> published.getAsDouble() == 1 ? 1 : 0);
        }
        if (found.isEmpty()) {
            throw table.error("line", "no module drives " + Text.quote(name) + hint(name, wires.names(isOutput)));
        }
        if (found.size() > 1) {
            throw table.error(
                    "line",
                    "that is several lines; write "
                            + found.stream()
                                    .map(wire -> wire.board().name + ".gpio" + wire.number())
                                    .collect(Collectors.joining(" or ")));
        }
        int board = simulation.boards().stream()
                .map(each -> each.config)
                .toList()
                .indexOf(found.getFirst().board());
        AtomicBoolean level = simulation.gpio(board, found.getFirst().number());
        return new NumberProbe(name, "", LEVELS, () -> level.get() ? 1 : 0);
    }

    private Probe fault(Settings table, long fromNs) {
        String words = table.text("fault", null);
        FaultProbe probe = new FaultProbe(words, fromNs, !table.flag("reported", true), simulation.boards());
        if (words.isBlank() || !probe.isPossible()) {
            List<String> possible = FaultProbe.possible(simulation.boards());
            String guess = Text.didYouMean(words, possible);
            throw table.error(
                    "fault",
                    "no fault's report has the words " + Text.quote(words)
                            + (guess.isEmpty()
                                    ? "; the reports are "
                                            + possible.stream()
                                                    .map(text -> '"' + text + '"')
                                                    .collect(Collectors.joining(", "))
                                    : guess));
        }
        return probe;
    }

    private static String hint(String name, Collection<String> known) {
        String guess = Text.didYouMean(name, known);
        return !guess.isEmpty()
                ? guess
                : known.isEmpty() ? "; there are none" : "; there are " + String.join(", ", known);
    }
}
