package io.canticle.vcu.run;

import io.canticle.analysis.Workload;
import io.canticle.vcu.car.DriverScript;
import io.canticle.vcu.config.BoardConfig;
import io.canticle.vcu.config.FaultConfig;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.OutputFiles;
import io.canticle.vcu.support.StopRequests;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

    public int run(List<BoardConfig> configs, DriverScript script) {
        List<Workload> workloads = configs.stream().map(Hosts::check).toList();
        List<@Nullable Path> files = new ArrayList<>(configs.stream()
                .flatMap(config -> config.source.paths().stream())
                .map(path -> path.toAbsolutePath().normalize())
                .distinct()
                .toList());
        files.addAll(Arrays.asList(settings.log(), settings.json()));
        OutputFiles.requireDistinct(files);
        OutputFiles.requireWritable(settings.log());
        OutputFiles.requireWritable(settings.json());
        boolean fits = LoadCheck.check(configs, workloads, console::warn);

        boolean reboots = configs.stream()
                .flatMap(config -> config.faults.stream())
                .anyMatch(fault -> fault.type() == FaultConfig.Type.REBOOT);
        RunContext context = new RunContext(console, settings);
        stopRequests.onStop(context::stop);
        List<RunResult> results;
        try (context) {
            results = settings.virtualTime() || configs.size() > 1 || reboots
                    ? new SimulatedRun(context).run(configs, script)
                    : List.of(new PinnedRun(context).run(configs.getFirst(), script));
        }
        int status = Exit.DONE;
        for (RunResult result : results) {
            if (!result.equals(results.getFirst())) {
                console.print("");
            }
            new TextReport(console).print(result);
        }
        for (RunResult result : results) {
            status = Math.max(status, new Verdict(console, settings).judge(result, fits));
        }
        context.servers.report(console);
        boolean written = context.log.check(console);
        written &= JsonReport.write(results, context.log.lostFrames(), settings.json(), console);
        return written ? status : Exit.HOST;
    }
}
