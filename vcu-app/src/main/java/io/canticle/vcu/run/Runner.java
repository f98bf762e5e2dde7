package io.canticle.vcu.run;

import io.canticle.car.board.BoardOutline;
import io.canticle.car.board.BoardPlan;
import io.canticle.car.board.BoardPlans;
import io.canticle.car.board.RealHardware;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.GpioConfig;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.realtime.MonotonicClock;
import io.canticle.vcu.logs.McapFile;
import io.canticle.vcu.report.HtmlReport;
import io.canticle.vcu.report.JsonReport;
import io.canticle.vcu.report.PlanFindings;
import io.canticle.vcu.report.ResultReader;
import io.canticle.vcu.report.RunResult;
import io.canticle.vcu.report.TextReport;
import io.canticle.vcu.report.Verdict;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.StopRequests;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs one or more boards from start to report, and decides the exit status. */
public final class Runner {
    private final Console console;
    private final StopRequests stopRequests;
    private final RunSettings settings;

    public Runner(Console console, StopRequests stopRequests, RunSettings settings) {
        this.console = console;
        this.stopRequests = stopRequests;
        this.settings = settings;
    }

    /** The outlines are from {@link BoardCheck}. */
    public int run(List<BoardOutline> outlines, DriverScript script) {
        BoardOutline first = outlines.getFirst();
        if (first.config().isSimulated()) {
            return run(outlines, script, null);
        }
        try (RealHardware real = new RealHardware(first.config(), new MonotonicClock(), console::warn)) {
            real.holdOutputsLow(first.lines());
            return run(outlines, script, real);
        }
    }

    private int run(List<BoardOutline> outlines, DriverScript script, @Nullable RealHardware real) {
        List<BoardConfig> configs = outlines.stream().map(BoardOutline::config).toList();
        configs.forEach(config -> config.source.warnings().forEach(console::warn));
        OutputFiles.prepare(
                configs.stream()
                        .flatMap(config -> config.source.paths().stream())
                        .toList(),
                settings.log(),
                settings.json(),
                settings.html(),
                settings.record(),
                settings.values(),
                settings.mcap());
        Optional.ofNullable(settings.mcap()).ifPresent(McapFile::requireSeekable);
        configs.stream().filter(config -> !config.isSimulated()).forEach(this::warnOfParts);
        BoardPlans planner = new BoardPlans(outlines);
        // A strict run may be refused for what its modules do, and then must have touched no port.
        if (settings.strict() && !rehearse(configs)) {
            return Exit.FAILED;
        }
        Set<String> overloaded = new HashSet<>();
        Runnable checks = () -> {
            overloaded.addAll(plan(planner));
            if (!settings.strict()) {
                rehearse(configs);
            }
        };

        boolean reboots = configs.stream().anyMatch(BoardConfig::isPowerCycled);
        RunContext context = new RunContext(console, settings);
        if (settings.play() != null) {
            context.played = new PlayedLog(
                    settings.play(),
                    configs.stream()
                            .flatMap(config -> config.buses.stream())
                            .filter(bus -> bus.port().isSimulated())
                            .toList(),
                    outlines.stream().map(BoardOutline::workload).toList(),
                    console);
        }
        stopRequests.onStop(context::stop);
        List<ResultReader> ended;
        try (context) {
            if (settings.virtualTime() || configs.size() > 1 || reboots) {
                checks.run();
                ended = new SimulatedRun(context).run(configs, script);
            } else {
                ended = List.of(new PinnedRun(context).run(configs.getFirst(), script, real, checks));
            }
        }
        return report(ended.stream().map(ResultReader::read).toList(), overloaded, context);
    }

    /** Warns of what the plan finds, and returns the buses that are sure to be overloaded. */
    private Set<String> plan(BoardPlans planner) {
        List<BoardPlan> plans = planner.plan(BoardPlans.DEFAULT_LATENESS);
        plans.stream()
                .flatMap(plan -> PlanFindings.of(plan).stream())
                .distinct()
                .forEach(finding -> console.warn(finding + " (see vcu plan)"));
        plans.stream().flatMap(plan -> PlanFindings.notes(plan).stream()).forEach(console::warn);
        return BoardPlan.surelyOverloaded(plans);
    }

    /** Returns false if what it finds fails the run. */
    private boolean rehearse(List<BoardConfig> configs) {
        return settings.virtualTime() || tell(ModuleCheck.rehearse(configs, console::error, false));
    }

    private int report(List<RunResult> results, Set<String> overloaded, RunContext context) {
        int status = Exit.DONE;
        List<List<String>> remarks = new ArrayList<>();
        for (int i = 0; i < results.size(); i++) {
            if (i > 0) {
                console.print("");
            }
            new TextReport(console).print(results.get(i));
        }
        for (RunResult result : results) {
            remarks.add(new ArrayList<>());
            status = Math.max(
                    status, new Verdict(console, settings.strict(), remarks.getLast()).judge(result, overloaded));
        }
        boolean tidy = tell(context.findings);
        context.servers.report(console);
        boolean written = context.checkFiles();
        written &= JsonReport.write(results, context.outputs().lostFrames(), settings.json(), console);
        written &= settings.html() == null
                || HtmlReport.of(results, context.outputs().traces(), status, remarks)
                        .write(settings.html(), console);
        return !written ? Exit.HOST : Math.max(status, tidy ? Exit.DONE : Exit.FAILED);
    }

    /** Prints what was found in the modules, and returns false if that fails the run. */
    private boolean tell(List<String> findings) {
        findings.forEach(settings.strict() ? console::error : console::warn);
        return findings.isEmpty() || !settings.strict();
    }

    private void warnOfParts(BoardConfig real) {
        if (real.gpio.isSimulated()) {
            console.warn(real.name + ": its GPIO is simulated beside real devices, "
                    + "so no real enable line is driven low on a fault");
        }
        if (real.gpio.port() == GpioConfig.Port.PI4J) {
            console.warn(
                    real.name + ": Pi4J allocates on each use of a line; port = \"gpiochip\" under [gpio] does not");
        }
        if (!real.devices.isEmpty()) {
            console.warn(real.name + ": simulated devices run beside real ones, and the modules believe both");
        }
    }
}
