package io.canticle.vcu.run;

import io.canticle.car.board.Board;
import io.canticle.car.board.StuckWatch;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.car.sim.Simulation;
import io.canticle.car.sim.World;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.feed.Listeners;
import io.canticle.vcu.monitor.SystemdNotifier;
import io.canticle.vcu.report.ResultReader;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.agrona.concurrent.NanoClock;

/** Boards in a {@link Simulation}: as fast as it goes, or held back to the pace of the real clock. */
record SimulatedRun(RunContext context) {
    List<ResultReader> run(List<BoardConfig> configs, DriverScript script) {
        try (ModuleCheck check = new ModuleCheck(context.console::error);
                StuckWatch stuck = new StuckWatch(context.console::error)) {
            if (!context.settings.virtualTime()) {
                return run(configs, script, simulation -> simulation.boards().forEach(stuck::watch));
            }
            List<ResultReader> ended = run(configs, script, check::watch);
            if (!context.isStopping()) {
                context.findings.addAll(check.findings(
                        () -> again(configs, script), ended.getFirst().elapsedNs(), true));
            }
            return ended;
        }
    }

    private Simulation again(List<BoardConfig> configs, DriverScript script) {
        Simulation simulation = new Simulation(configs, script);
        if (context.played != null) {
            context.played.attach(simulation.world);
        }
        return simulation;
    }

    private List<ResultReader> run(List<BoardConfig> configs, DriverScript script, Consumer<Simulation> watcher) {
        boolean paced = !context.settings.virtualTime();
        long endNs = context.settings.duration().toNanos();
        try (Simulation simulation = new Simulation(configs, script, false, _ -> context.tap)) {
            context.servers
                    .start(context.settings.serve(), simulation.world, context.console)
                    .values()
                    .forEach(simulation::add);
            NanoClock clock = simulation.world.clock;
            Feed feed = context.listen(simulation.world, simulation.boards(), simulation.handControls(), clock);
            context.openFiles(simulation.boards().getFirst());
            Listeners listeners = context.outputs().listeners;
            timeRows(simulation, feed);
            watcher.accept(simulation);
            if (paced) {
                context.announce(
                        configs.stream().map(config -> config.source.file()).collect(Collectors.joining(", "))
                                + " in the simulator");
            }
            feed.begin(0, paced ? RunFeed.unixOffsetNs(clock) : 0);
            try (SystemdNotifier _ = new SystemdNotifier(simulation.boards(), context.console)) {
                long startNs = System.nanoTime();
                do {
                    simulation.runUntil(Math.min(simulation.nowNs() + (paced ? 1 : 100) * World.STEP_NS, endNs));
                    listeners.catchUp();
                    LockSupport.parkNanos(paced ? startNs + simulation.nowNs() - System.nanoTime() : 0);
                } while (simulation.nowNs() < endNs
                        && !context.isStopping()
                        && simulation.boards().stream().noneMatch(Board::hasGivenUp));
                long elapsedNs = Math.min(simulation.nowNs(), endNs);
                simulation.shutDown();
                listeners.catchUp();
                return simulation.boards().stream()
                        .map(board -> new ResultReader(board, elapsedNs, null))
                        .toList();
            }
        }
    }

    /** One board's rows follow its ticks, as in real time. Without ticks to follow, they follow the world's clock. */
    private static void timeRows(Simulation simulation, Feed feed) {
        Board first = simulation.boards().getFirst();
        boolean follows = simulation.boards().size() == 1 && !first.config.isPowerCycled();
        if (follows) {
            feed.follow(first);
        }
        simulation.afterEachTick(timeNs -> {
            if (!follows || !first.isRunning()) {
                feed.afterTick(timeNs);
            }
        });
    }
}
