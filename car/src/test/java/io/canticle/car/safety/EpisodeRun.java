package io.canticle.car.safety;

import io.canticle.car.board.Board;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.search.Episode;
import io.canticle.car.search.Injected;
import io.canticle.car.search.SwitchColumns;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.Simulation;
import io.canticle.car.sim.WireNames;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Runs an episode on an example car under the safety monitor, and counts what the car did. */
final class EpisodeRun {
    final Findings findings;

    /** For each of the episode's notes, the car's state when that fault began. */
    final List<String> struckIn = new ArrayList<>();

    long torqueMs;
    long chargingMs;

    /** How often the main board missed ticks while a module was slow. */
    int missesPerSlowModule;

    private final ExampleEpisode episode;
    private final List<String> names;
    private final Simulation simulation;
    private final Board main;
    private final SafetyMonitor monitor;
    private final List<FaultyNode> nodes;
    private int poweredMs;
    private long missedTicks;
    private int slowUntilMs;
    private int slowMisses;

    /** The change may replace the modules of each board. */
    EpisodeRun(ExampleEpisode episode, Consumer<BoardConfig> change) {
        this.episode = episode;
        List<BoardConfig> boards = episode.boards();
        boards.forEach(change);
        names = boards.stream().map(board -> board.name).toList();
        List<WiredSwitch> switches = episode.car().columns.switches();
        WireNames wires = switches.isEmpty() ? WireNames.NONE : new WireNames(BoardCheck.of(boards));
        simulation = episode.plan
                .toTrial(episode.car().inputs, new SwitchColumns(switches, wires))
                .on(boards);
        main = simulation.boards().get(names.indexOf(episode.mainBoard()));
        monitor = new SafetyMonitor(simulation, List.of());
        findings = monitor.findings;
        nodes = episode.frameFaults.stream()
                .map(fault -> new FaultyNode(fault, simulation.wire(FaultyNode.busOf(episode.model, fault.id()))))
                .toList();
    }

    private void inject(Injected fault) {
        fault.into(simulation);
    }

    /** Returns whether the car had torque at the end. */
    boolean run() {
        try (simulation) {
            for (int ms = 1; ms <= episode.plan.lengthMs(); ms++) {
                step(ms);
            }
            return simulation.car().torque() > 0;
        }
    }

    private void step(int ms) {
        if (ms == episode.repairMs) {
            repair(ms);
        }
        for (Episode.Note note : episode.plan.notes) {
            if (note.atMs() == ms) {
                struckIn.add(state());
            }
        }
        nodes.forEach(node -> node.step(ms));
        monitor.runUntil(1_000_000L * ms);
        poweredMs = main.isOn() ? poweredMs + 1 : 0;
        measureSlowness(main.boot().host(), ms);
        torqueMs += simulation.car().torque() > 0 ? 1 : 0;
        chargingMs += simulation.car().chargingAmps() > 0 ? 1 : 0;
        if (Boolean.getBoolean("search.trace")) {
            simulation
                    .boards()
                    .forEach(board -> board.boot()
                            .host()
                            .drainEvents((event, _) ->
                                    System.out.println(ms + " ms " + board.config.name + ": " + event.text())));
        }
    }

    private void repair(int ms) {
        simulation.car().swapBattery();
        boolean needsPowerCycle = episode.model == Model.CASCADIA
                && episode.plan.injected.stream()
                        .map(Injected::type)
                        .anyMatch(List.of(FaultConfig.Type.WRITE_PROTECTED, FaultConfig.Type.RECYCLE_POWER)::contains);
        if (needsPowerCycle) {
            inject(new Injected(episode.mainBoard(), FaultConfig.Type.DEVICE_RESET, "inverter", ms, 1));
        }
        for (int board = 0; board < names.size(); board++) {
            ModuleHost host = simulation.host(board);
            if (needsPowerCycle || host.isTripped() || host.modules().stream().anyMatch(HostedModule::isStopped)) {
                inject(new Injected(names.get(board), FaultConfig.Type.REBOOT, "", ms, 100));
            }
        }
    }

    /** Slow code holds the ports up as a stall does, but only until its module is stopped. */
    private void measureSlowness(ModuleHost host, int ms) {
        boolean missed = host.scheduler().missedTicks() > missedTicks;
        missedTicks = host.scheduler().missedTicks();
        boolean stalls = false;
        int takesMs = 0;
        int slowFaults = 0;
        for (Injected fault : episode.plan.injected) {
            stalls |= fault.type() == FaultConfig.Type.STALL
                    || (fault.type() == FaultConfig.Type.REBOOT && fault.atMs() < ms);
            if (fault.type() == FaultConfig.Type.SLOW && fault.board().equals(episode.mainBoard())) {
                slowFaults++;
                boolean runs = host.modules().stream()
                        .anyMatch(module -> module.name().equals(fault.target()) && !module.isStopped());
                takesMs += runs && ms >= fault.atMs() && ms <= fault.atMs() + fault.forMs() ? fault.level() : 0;
            }
        }
        slowUntilMs = takesMs > 0 ? Math.max(slowUntilMs, ms + takesMs + 2) : slowUntilMs;
        slowMisses += missed && !stalls && ms <= slowUntilMs ? 1 : 0;
        missesPerSlowModule = Math.ceilDiv(slowMisses, Math.max(slowFaults, 1));
    }

    private String state() {
        ModuleHost host = main.boot().host();
        if (poweredMs < 300 || !host.isStarted()) {
            return poweredMs < 300 ? "booting" : "waiting";
        }
        int drive = host.modules().get(episode.model == Model.BAMOCAR ? 1 : 2).status();
        return simulation.car().chargingAmps() > 0
                ? "charging"
                : List.of("off", "precharge", "buzzer", "drive").get(drive);
    }
}
