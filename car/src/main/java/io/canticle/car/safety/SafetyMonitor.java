package io.canticle.car.safety;

import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.Simulation;
import io.canticle.module.Role;
import io.canticle.module.RuleBook;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Holds a simulated car to the {@link Rule}s, each millisecond. It finds the modules by their roles, reads their
 * settings, and sees the pins and the frames. It shares no code with the modules or the gate.
 */
public final class SafetyMonitor {
    public final Findings findings;

    private final Simulation simulation;
    private final @Nullable Watch watch;

    /**
     * Before the run. A wanted rule that a car with no rule book is not held to is judged too, where that makes sense.
     */
    public SafetyMonitor(Simulation simulation, Collection<Rule> wanted) {
        this.simulation = simulation;
        List<SimulatedBoard> boards = IntStream.range(0, simulation.boards().size())
                .mapToObj(simulation::board)
                .toList();
        List<Part> drives = boards.stream()
                .flatMap(Part::allOf)
                .filter(part -> part.hosted().role() == Role.DRIVE)
                .toList();
        if (drives.size() == 1) {
            Layout layout = new Layout(boards, drives.getFirst());
            findings = new Findings(layout.book);
            new Reach(layout, findings).leaveOut(wanted);
            watch = new Watch(simulation, layout, new Outages(boards, layout.main), findings);
        } else {
            findings = new Findings(RuleBook.NONE);
            findings.leaveOutIf(
                    true,
                    (drives.isEmpty() ? "no module has" : "several modules have") + " the role of the drive",
                    Rule.values());
            watch = null;
        }
    }

    /** Empty if there is no car to judge. */
    public Optional<DriverInputs> inputs() {
        return Optional.ofNullable(watch).map(Watch::inputs);
    }

    /** Runs the simulation up to this time, and judges each millisecond. */
    public void runUntil(long endNs) {
        while (watch != null && 1_000_000 * (findings.nowMs + 1) <= endNs) {
            simulation.runUntil(1_000_000 * (findings.nowMs + 1));
            findings.nowMs++;
            watch.step();
        }
        if (1_000_000 * findings.nowMs < endNs) {
            simulation.runUntil(endNs);
        }
    }
}
