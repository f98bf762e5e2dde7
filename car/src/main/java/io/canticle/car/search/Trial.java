package io.canticle.car.search;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.safety.Findings;
import io.canticle.car.safety.Rule;
import io.canticle.car.safety.SafetyMonitor;
import io.canticle.car.sim.InputsFile;
import io.canticle.car.sim.Simulation;
import io.canticle.car.support.Units;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;

/** One run of a car from power-up, in the terms of a scenario: the rows of its inputs, and its faults. */
public record Trial(SwitchColumns columns, List<Row> rows, List<Injected> faults, int lengthMs) {
    /** The search holds every car with a limiter to the rule books' power. */
    private static final List<Rule> WANTED = List.of(Rule.POWER);

    /** The cells are the driver's four columns, and then those of the car's other switches. */
    public record Row(int atMs, String cells) {}

    private String inputs() {
        return columns.firstRows()
                + rows.stream()
                        .map(row -> Units.plain(BigDecimal.valueOf(row.atMs, 3)) + "," + row.cells + "\n")
                        .collect(Collectors.joining());
    }

    /** A simulation of it that has not begun. */
    public Simulation on(List<BoardConfig> boards) {
        Simulation simulation = new Simulation(boards, InputsFile.parse("", inputs(), columns.names()));
        faults.forEach(fault -> fault.into(simulation));
        return simulation;
    }

    Findings run(List<BoardConfig> boards) {
        try (Simulation simulation = on(boards)) {
            SafetyMonitor monitor = new SafetyMonitor(simulation, WANTED);
            monitor.runUntil(1_000_000L * lengthMs);
            return monitor.findings;
        }
    }

    Trial until(int endMs) {
        return new Trial(
                columns,
                rows.stream().filter(row -> row.atMs < endMs).toList(),
                faults.stream().filter(fault -> fault.atMs() < endMs).toList(),
                endMs);
    }

    /** The text of a scenario that fails as long as the car breaks the rule. */
    public String toScenario(Rule rule, List<String> boardFiles) {
        return "version = 1\ntitle = " + Injected.quoted(rule.words) + "\nrules = [\"" + rule + "\"]\nboards = ["
                + boardFiles.stream().map(Injected::quoted).collect(Collectors.joining(", "))
                + "]\nduration = \"" + lengthMs + " ms\"\ninputs = \"\"\"\n" + inputs() + "\"\"\"\n"
                + faults.stream().map(Injected::toToml).collect(Collectors.joining());
    }
}
