package io.canticle.benchmarks;

import static java.util.Objects.requireNonNull;

import io.canticle.car.support.Units;
import io.canticle.realtime.KernelFiles;
import io.canticle.vcu.html.Page;
import io.canticle.vcu.html.Svg;
import io.canticle.vcu.html.TimeChart;
import io.canticle.vcu.report.Finding;
import io.canticle.vcu.report.MachineChecks;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.openhft.chronicle.core.Jvm;
import org.agrona.collections.ArrayUtil;

/** The suite's results, as text and as a page. */
record BenchReport(Suite suite, List<Budget.Check> checks, int rounds) {
    long breaches() {
        return checks.stream().filter(Budget.Check::isBreached).count();
    }

    boolean passes() {
        return checks.stream().noneMatch(check -> check.isBreached() || check.hasTooFewSamples());
    }

    String verdict() {
        long checked = checks.stream().filter(check -> !check.isSkipped()).count();
        long tooShort = checks.stream().filter(Budget.Check::hasTooFewSamples).count();
        return (breaches() == 0
                        ? (tooShort == 0 ? "All " : "") + checked + " budgets hold"
                        : breaches() + " of " + checked + " budgets are breached")
                + ", over " + Units.count(rounds, "round") + "."
                + (tooShort == 0 ? "" : " " + tooShort + " more had too few samples, which is no pass; raise --length.")
                + (suite.skipped.isEmpty() ? "" : " Skipped: " + String.join(", ", suite.skipped) + ".");
    }

    void print(Console console) {
        console.print("CPU: " + Jvm.getCpuClass());
        console.print("");
        if (cars().rows().size() > 1) {
            cars().print(console);
            console.print("");
        }
        for (String scenario : suite.results.samples().keySet()) {
            timers(scenario).print(console);
            console.print("");
        }
        if (!suite.coldTicks.isEmpty()) {
            coldTicks().print(console);
            console.print("");
        }
        budgets().print(console);
        console.print("");
        console.print(verdict());
    }

    Page page() {
        Page page = new Page("Jitter on this board", passes(), verdict());
        if (cars().rows().size() > 1) {
            page.heading("The example car, with simulated chips").table(cars(), true);
        }
        page.text("Lateness is read on entry to the task, against the ideal grid, and every tick counts. The"
                + " period error leaves a constant"
                + " lateness out. A percentile is shown only if ten ticks lie beyond it.");
        for (String scenario : suite.results.samples().keySet()) {
            page.heading("Lateness at " + scenario.replace("/", ", "))
                    .figure(chart(scenario))
                    .table(timers(scenario), true);
        }
        if (!suite.coldTicks.isEmpty()) {
            page.heading("A tick with cold caches").table(coldTicks(), true);
        }
        List<Finding> host = new ArrayList<>(List.of(new Finding("CPU", Jvm.getCpuClass(), "")));
        host.addAll(new MachineChecks(KernelFiles.HOST).all());
        suite.thread.refusals().forEach(refusal -> host.add(new Finding("Thread", "not fully tuned", refusal)));
        return page.heading("Budgets").table(budgets(), true).heading("Host").table(Finding.table(host), false);
    }

    Svg chart(String scenario) {
        TimeChart chart = TimeChart.byPercentile("Lateness by percentile at " + scenario);
        requireNonNull(suite.results.samples().get(scenario)).keySet().forEach(timer -> {
            long[] pooled = suite.results.pooledNs(scenario, timer);
            chart.add(timer, TimeChart.sample(pooled.length, percent -> Sample.percentile(pooled, percent)));
        });
        checks.stream()
                .filter(check -> check.scenario().equals(scenario)
                        && check.budget().metric().equals("p99")
                        && check.limit() > 0)
                .limit(1)
                .forEach(check -> chart.limit("p99 budget", Math.round(check.limit())));
        return chart.draw();
    }

    private Table timers(String scenario) {
        Table table = new Table("lrrrrrr").row(scenario, "p50", "p99", "p99.9", "max", "period error", "CPU");
        for (String timer :
                requireNonNull(suite.results.samples().get(scenario)).keySet()) {
            table.row(row(timer, scenario, timer, Results.METRICS));
        }
        return table;
    }

    private Table cars() {
        Table table = new Table("lrrrrrrrrr")
                .row(
                        "The car, simulated",
                        "at the wire: p50",
                        "p90",
                        "p99",
                        "max",
                        "pedal to torque, p90",
                        "first task, p50",
                        "missed slots",
                        "CPU",
                        "a bare spinner misses");
        suite.results.scenarios().stream()
                .filter(scenario -> scenario.startsWith("car/"))
                .forEach(scenario -> table.row(ArrayUtil.add(
                        row(scenario, scenario, Timer.CANTICLE.key, Results.CAR_METRICS),
                        format("missed-slots", suite.results.figure(scenario, Suite.SPINNER, "missed-slots")))));
        return table;
    }

    private String[] row(String title, String scenario, String timer, List<String> metrics) {
        return Stream.concat(
                        Stream.of(title),
                        metrics.stream().map(metric -> format(metric, suite.results.figure(scenario, timer, metric))))
                .toArray(String[]::new);
    }

    private Table coldTicks() {
        Table table = new Table("lrr").row("A tick of 24 tasks", "canticle", "scan");
        for (Suite.ColdTick tick : suite.coldTicks) {
            table.row(tick.scenario(), format("tick", tick.canticleNs()), format("tick", tick.scanNs()));
        }
        return table;
    }

    private Table budgets() {
        Table table = new Table("llllrr").row("", "Scenario", "Metric", "Budget", "Limit", "Measured");
        for (Budget.Check check : checks) {
            String metric = check.budget().metric();
            table.row(
                    check.isBreached()
                            ? "BREACH"
                            : check.hasTooFewSamples() ? "TOO FEW" : check.isSkipped() ? "skipped" : "ok",
                    check.scenario(),
                    metric,
                    String.join(" or ", check.budget().limits()),
                    format(metric, check.limit()),
                    format(metric, check.value()));
        }
        return table;
    }

    private static String format(String metric, double value) {
        return Double.isNaN(value)
                ? "-"
                : Results.isShare(metric) ? Units.percent(value) : Units.time(Math.round(value));
    }
}
