package io.canticle.vcu.report;

import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.car.board.BoardPlans;
import io.canticle.car.support.Units;
import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.feed.Traces;
import io.canticle.vcu.html.Bars;
import io.canticle.vcu.html.Page;
import io.canticle.vcu.html.TimeChart;
import io.canticle.vcu.html.TraceChart;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.Table;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The timing report as a page. */
public final class HtmlReport {
    private static final int MAX_FRAMES = 200;

    private HtmlReport() {}

    /** There is one of the traces and one list of remarks for each result. */
    public static Page of(List<RunResult> results, List<Traces.Result> traces, int status, List<List<String>> remarks) {
        boolean simulated = results.getFirst().pinned() == null;
        long missed = results.stream()
                .mapToLong(result -> result.ticks().statistics().missedTicks())
                .sum();
        long dropped = results.stream()
                .flatMap(result -> result.buses().stream())
                .mapToLong(RunResult.BusResult::dropped)
                .sum();
        long faults = IntStream.range(0, results.size())
                .mapToLong(i ->
                        Math.max(results.get(i).faults().size(), traces.get(i).faults()))
                .sum();
        Page page = new Page(
                "Run of " + results.stream().map(RunResult::title).collect(Collectors.joining(", ")),
                status == Exit.DONE && missed + dropped + faults == 0,
                (status == Exit.DONE ? "Completed: " : "Failed: ") + Units.count(missed, "tick") + " missed, "
                        + Units.count(dropped, "frame")
                        + " dropped and " + Units.count(faults, "fault") + " in "
                        + Units.time(results.getFirst().elapsedNs())
                        + (simulated ? " of virtual time. Every figure is simulated." : " of real time."));
        long slotsNs = results.stream()
                .mapToLong(result -> Bars.reachNs(
                        name -> result.buses().stream()
                                .filter(bus -> bus.name().equals(name))
                                .findFirst()
                                .orElseThrow()
                                .rate(),
                        result.workload().tickNs(),
                        slotsOf(result)))
                .max()
                .orElseThrow();
        long timelineNs =
                Bars.timelineNs(results.stream().map(RunResult::workload).toList());
        for (int i = 0; i < results.size(); i++) {
            RunResult result = results.get(i);
            page.part("Board " + result.board());
            remarks.get(i).forEach(page::text);
            page.table(TextReport.summary(result), false);
            addTraces(page, result, traces.get(i));
            addWire(page, result, slotsNs);
            addBoard(page, result, timelineNs);
        }
        return simulated
                ? page
                : page.part("Host").table(Finding.table(new MachineChecks(KernelFiles.HOST).all()), false);
    }

    private static void addTraces(Page page, RunResult result, Traces.Result traces) {
        if (traces.traces().isEmpty() || traces.traces().getFirst().most().isEmpty()) {
            return;
        }
        page.heading("What it did");
        if (result.reboots() > 0 || result.sync().isPresent()) {
            page.text("These times are since the run began. Those above are by the board's own clock.");
        }
        TraceChart chart = new TraceChart(
                traces.stepNs(),
                traces.traces().getFirst().most().size(),
                traces.marks().stream().map(Traces.Mark::timeNs).toList());
        traces.traces()
                .forEach(trace -> page.figure(
                        trace.labels().isEmpty()
                                ? chart.line(trace.name(), trace.unit(), trace.least(), trace.most())
                                : chart.band(trace.name(), trace.labels(), trace.most())));
        if (!traces.marks().isEmpty()) {
            Table faults = new Table("rl")
                    .row("Red line at", traces.faults() > traces.marks().size() ? "The first faults" : "Fault");
            traces.marks()
                    .forEach(mark -> faults.row(String.format(Locale.ROOT, "%.2f s", mark.timeNs() / 1e9), mark.text())
                            .alarming(true));
            page.table(faults, true);
        }
    }

    private static Map<Workload.Frame, Slot> slotsOf(RunResult result) {
        Map<Workload.Frame, Slot> slots = new HashMap<>();
        result.wire()
                .frames()
                .forEach(timing ->
                        Optional.ofNullable(timing.slot()).ifPresent(slot -> slots.put(timing.frame(), slot)));
        return slots;
    }

    private static void addWire(Page page, RunResult result, long spanNs) {
        result.buses()
                .forEach(bus -> Bars.slots(
                        page, bus.name(), bus.rate(), result.workload().tickNs(), slotsOf(result), spanNs));

        if (Objects.requireNonNullElse(result.wire().error().maxNs(), 0L) > 0) {
            page.heading("Each frame's start against its period").table(TextReport.frames(result, MAX_FRAMES), true);
        }
    }

    private static void addBoard(Page page, RunResult result, long timelineNs) {
        if (result.pinned() != null || result.ticks().statistics().missedTicks() > 0) {
            long budgetNs = BoardPlans.DEFAULT_LATENESS.toNanos();
            String budget = "budget in plans, " + Units.time(budgetNs);
            page.heading("Lateness by percentile")
                    .figure(TimeChart.byPercentile("Lateness by percentile")
                            .add("all ticks", unboxed(result.ticks().latenessByPercentileNs()))
                            .limit(budget, budgetNs)
                            .draw());
            long[] worstNs = unboxed(result.ticks().worstLatenessNs());
            page.heading("Lateness over time")
                    .figure(TimeChart.alongRun("Lateness over time", worstNs.length, result.elapsedNs())
                            .add(
                                    "the worst of each "
                                            + Units.count(result.ticks().ticksPerBucket(), "tick"),
                                    worstNs)
                            .limit(budget, budgetNs)
                            .draw());
        }
        Map<String, Double> loads = new LinkedHashMap<>();
        result.buses().forEach(bus -> loads.put(bus.name(), bus.load()));
        page.heading("Bus load").figure(Bars.shares("Bus load", loads));
        if (result.buses().stream().anyMatch(bus -> !bus.simulated())) {
            page.text(
                    "On a real bus, this counts only the frames that the board sent or accepted, with no stuff bits.");
        }
        Bars.timelines(page, result.workload(), List.copyOf(loads.keySet()), timelineNs);
        Table tasks = new Table("lrrrr").row("Task", "Runs", "Mean", "Longest", "Over budget");
        // In virtual time, only transfers take any time.
        result.tasks().stream()
                .filter(task -> task.maxRunNs() > 0)
                .sorted(Comparator.comparingLong(task -> -task.maxRunNs()))
                .limit(30)
                .forEach(task -> tasks.row(
                                task.name(),
                                Units.count(task.runs()),
                                Units.time(task.meanRunNs()),
                                Units.time(task.maxRunNs()),
                                Units.count(task.overruns()))
                        .alarming(task.overruns() > 0));
        if (tasks.rows().size() > 1) {
            page.heading("Run times, the longest first").table(tasks, true);
        }
    }

    private static long[] unboxed(List<Long> numbers) {
        return numbers.stream().mapToLong(number -> number).toArray();
    }
}
