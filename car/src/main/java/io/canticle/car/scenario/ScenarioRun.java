package io.canticle.car.scenario;

import io.canticle.car.board.Board;
import io.canticle.car.safety.Findings;
import io.canticle.car.safety.Rule;
import io.canticle.car.safety.SafetyMonitor;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.car.sim.Simulation;
import io.canticle.module.HostedModule;
import io.canticle.module.ModuleHost;
import io.canticle.module.Settings;
import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a scenario in virtual time. The same scenario always runs the same. */
public final class ScenarioRun implements AutoCloseable {
    private final ScenarioFile scenario;
    private final Simulation simulation;
    private final Set<String> problems = new LinkedHashSet<>();

    private final ModuleCheck check;
    private final SafetyMonitor monitor;

    /** Given a place for errors, a module that never returns is named there, and the process ends. */
    public ScenarioRun(ScenarioFile scenario, @Nullable Consumer<String> errors) {
        check = new ModuleCheck(errors);
        this.scenario = scenario;
        simulation = new Simulation(scenario.boards, scenario.script);
        monitor = new SafetyMonitor(simulation, scenario.rules);
    }

    /**
     * Returns what went wrong: each expectation that was not met, each rule that the monitor saw broken, each exception
     * that was not injected, a board that never started, and an overloaded bus.
     */
    public List<String> judge() {
        Probes probes = new Probes(simulation, scenario.wires, scenario.top);
        List<Expectation> expectations = scenario.expectations.stream()
                .filter(this::applies)
                .map(table -> new Expectation(table, probes, simulation.tickNs(), scenario.durationNs))
                .toList();
        simulation.afterEachTick(nowNs -> expectations.forEach(expectation -> expectation.afterTick(nowNs)));
        List<Board> boards = simulation.boards();
        scenario.ownFaults.forEach(own -> own.requirePossible(boards.get(own.board()), scenario.durationNs));
        List<List<ModuleHost>> hosts =
                boards.stream().map(ScenarioRun::collectHosts).toList();

        check.watch(simulation);
        play();
        problems.addAll(monitor.findings.failures());
        List<String> unmet =
                expectations.stream().flatMap(each -> each.failure().stream()).toList();
        scenario.ownFaults.forEach(own -> own.requireThrown(hosts.get(own.board())));
        scenario.overloaded.forEach(bus -> problems.add(bus + ": the bus is overloaded (see vcu plan)"));
        for (int i = 0; i < boards.size(); i++) {
            noteIdle(boards.get(i), hosts.get(i));
        }
        simulation.shutDown();
        simulation.close();
        hosts.stream()
                .flatMap(List::stream)
                .flatMap(host -> host.modules().stream())
                .forEach(this::noteFailure);
        return Stream.concat(unmet.stream(), problems.stream()).toList();
    }

    private boolean applies(Settings expectation) {
        List<String> names = scenario.rules.stream().map(Rule::name).toList();
        return !expectation.has("only_with")
                || !monitor.findings.unjudged.containsKey(Rule.valueOf(expectation.choice("only_with", null, names)));
    }

    /** Runs it to its end, as {@link #judge} does. */
    public void play() {
        monitor.runUntil(scenario.durationNs);
    }

    /** What the safety monitor has found. */
    public Findings safety() {
        return monitor.findings;
    }

    /** After {@link #judge}: what the user's modules did that would hold up a car's loop. */
    public List<String> findings() {
        return check.findings(() -> new Simulation(scenario.boards, scenario.script), scenario.durationNs, true);
    }

    /** The list grows with each reboot. */
    private static List<ModuleHost> collectHosts(Board board) {
        List<ModuleHost> hosts = new ArrayList<>(List.of(board.boot().host()));
        Optional.ofNullable(board.hardware().devices()).ifPresent(hosts::add);
        board.onReboot(boot -> hosts.add(boot.host()));
        return hosts;
    }

    private void noteIdle(Board board, List<ModuleHost> hosts) {
        if (hosts.stream()
                .noneMatch(host ->
                        host.isStarted() && !host.equals(board.hardware().devices()))) {
            problems.add(board.config.name + " never started its modules: it was off, or waiting for time sync");
        }
    }

    private void noteFailure(HostedModule module) {
        if (!module.failedByInjection()) {
            module.failure()
                    .ifPresent(failure ->
                            problems.add(module.name() + " threw " + Text.thrown(failure) + placeOf(failure)));
        }
    }

    private static String placeOf(Throwable failure) {
        return Arrays.stream(failure.getStackTrace())
                .filter(frame -> !frame.getClassName().matches("(java|jdk|io\\.canticle)\\..*"))
                .findFirst()
                .map(frame -> " at " + frame.getFileName() + ":" + frame.getLineNumber())
                .orElse("");
    }

    /** For a caller that runs it in place of {@link #judge}. */
    public Simulation simulation() {
        return simulation;
    }

    @Override
    public void close() {
        check.close();
        simulation.close();
    }
}
