package io.canticle.vcu.plan;

import io.canticle.analysis.Plan;
import io.canticle.car.board.BoardPlan;
import io.canticle.vcu.html.Bars;
import io.canticle.vcu.html.Page;
import io.canticle.vcu.report.PlanFindings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The boards' plans as an HTML page. */
public final class PlanPage {
    private static final int MAX_BARS = 15;

    private PlanPage() {}

    public static Page of(List<BoardPlan> plans) {
        boolean fits = plans.stream().allMatch(BoardPlan::fits);
        Page page = new Page(
                "Plan for "
                        + plans.stream()
                                .map(plan -> plan.board().config().source.file())
                                .collect(Collectors.joining(", ")),
                fits,
                plans.stream()
                        .map(PlanReport::verdict)
                        .distinct()
                        .map(text -> text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1) + ".")
                        .collect(Collectors.joining(" ")));
        plans.stream().flatMap(plan -> PlanFindings.of(plan).stream()).forEach(page::text);
        plans.stream().flatMap(plan -> PlanFindings.notes(plan).stream()).forEach(page::text);
        for (int i = 0; i < plans.size(); i++) {
            BoardPlan board = plans.get(i);
            Plan plan = board.plan();
            page.heading("Board " + board.board().config().name).table(PlanReport.summary(board), false);
            plan.buses()
                    .forEach(bus -> Bars.slots(
                            page,
                            bus.name(),
                            board.rateOf(bus),
                            plan.tickNs(),
                            board.board().slots()));
            Map<String, Double> loads = new LinkedHashMap<>();
            plan.buses().forEach(bus -> loads.put(bus.name(), bus.load()));
            page.heading("Bus load").figure(Bars.shares("Bus load", loads));
            Map<String, Double> tightest = new LinkedHashMap<>();
            PlanReport.tightestFirst(plan).stream()
                    .limit(MAX_BARS)
                    .forEach(message -> tightest.putIfAbsent(message.frame().name(), PlanReport.used(message)));
            page.heading("Response time as a share of the period, the tightest frames")
                    .figure(Bars.shares("The tightest frames", tightest));
            Bars.timelines(page, board.board().workload(), List.copyOf(loads.keySet()));
            page.heading("Frames").table(PlanReport.table(board, PlanReport.tightestFirst(plan)), true);
            PlanReport.unaccounted(plan, true).ifPresent(page::text);
        }
        return page;
    }
}
