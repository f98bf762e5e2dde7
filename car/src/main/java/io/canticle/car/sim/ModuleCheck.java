package io.canticle.car.sim;

import io.canticle.car.board.Board;
import io.canticle.car.board.StuckWatch;
import io.canticle.car.config.BoardConfig;
import io.canticle.inspect.Inspection;
import io.canticle.module.HostedModule;
import io.canticle.module.Tap;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Looks for garbage, waits and excess time in the users' own modules while a simulation runs. A board with none costs
 * nothing. What it finds depends on the real machine, so it is kept out of every file that a run writes.
 *
 * <p>A suspect run is repeated, and only what comes again is reported, so a busy machine accuses nobody.
 */
public final class ModuleCheck implements AutoCloseable {
    /** Two presses, a drive, and both faults of the pedals. */
    private static final String DRIVE = """
            time_s,apps1_pct,apps2_pct,brake_pct,start_button
            0.2,0,0,50,1
            1.4,0,0,50,0
            1.5,0,0,50,1
            1.6,0,0,0,0
            3.6,60,60,0,0
            3.7,60,60,50,0
            3.8,0,0,0,0
            3.9,60,20,0,0
            """;

    private static final long REHEARSAL_NS = 5_000_000_000L;
    private static final long SLICE_NS = 100_000_000;

    private final StuckWatch stuck;
    private final Inspection first = Inspection.repeatable();

    /** Given a place for errors, a module that never returns is named there, and the process ends. */
    public ModuleCheck(@Nullable Consumer<String> errors) {
        stuck = new StuckWatch(errors);
    }

    /** What the driver of a twin does. */
    public static DriverScript drive() {
        return InputsFile.parse("", DRIVE, WireNames.NONE);
    }

    /** Checks the modules in a short drive of their boards' twins, for a run that cannot be repeated. */
    public static List<String> rehearse(List<BoardConfig> configs, Consumer<String> errors, boolean withPlaces) {
        if (configs.stream().noneMatch(BoardConfig::hasOwnCode)) {
            return List.of();
        }
        Supplier<Simulation> twins = () -> new Simulation(configs, drive(), true, _ -> Tap.NONE);
        try (ModuleCheck check = new ModuleCheck(errors)) {
            try (Simulation simulation = twins.get()) {
                check.watch(simulation);
                simulation.runUntil(REHEARSAL_NS);
                simulation.shutDown();
            }
            return check.findings(twins, REHEARSAL_NS, withPlaces).stream()
                    .map(finding -> "in a simulated drive, " + finding)
                    .toList();
        }
    }

    /** Before the simulation runs. */
    public void watch(Simulation simulation) {
        watch(simulation, first);
    }

    private void watch(Simulation simulation, Inspection inspection) {
        List<Board> boards = simulation.boards();
        for (Board board : boards) {
            if (board.config.hasOwnCode()) {
                String prefix = boards.size() > 1 ? board.config.name + ": " : "";
                Predicate<HostedModule> own = module -> board.config.isOwnModule(module.name());
                stuck.watch(board);
                inspection.watch(board.boot().host(), prefix, own);
                board.onReboot(boot -> inspection.watch(boot.host(), prefix, own));
            }
        }
    }

    /** After it has run to this time and been shut down. If anything is suspect, it is made and run again. */
    public List<String> findings(Supplier<Simulation> again, long endNs, boolean withPlaces) {
        return first.findingsAfter(
                inspection -> {
                    try (Simulation simulation = again.get()) {
                        watch(simulation, inspection);
                        while (simulation.nowNs() < endNs && inspection.wantsMore()) {
                            simulation.runUntil(Math.min(simulation.nowNs() + SLICE_NS, endNs));
                        }
                        simulation.shutDown();
                    }
                },
                withPlaces);
    }

    @Override
    public void close() {
        stuck.close();
    }
}
