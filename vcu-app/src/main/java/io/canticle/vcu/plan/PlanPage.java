package io.canticle.vcu.plan;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Plan;
import io.canticle.can.BusRate;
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
                verdict(plans));
        long slotsNs = plans.stream().mapToLong(PlanPage::reachNs).max().orElseThrow();
        long timelineNs = Bars.timelineNs(
                plans.stream().map(plan -> plan.board().workload()).toList());
        for (BoardPlan board : plans) {
            Plan plan = board.plan();
            page.part("Board " + board.board().config().name);
            if (plans.size() > 1) {
                page.text(sentence(PlanReport.verdict(board)));
            }
            PlanFindings.of(board).forEach(page::text);
            PlanFindings.notes(board).forEach(page::text);
            page.table(PlanReport.summary(board), false);
            plan.buses()
                    .forEach(bus -> Bars.slots(
                            page,
                            bus.name(),
                            board.rateOf(bus),
                            plan.tickNs(),
                            board.board().slots(),
                            slotsNs));
            Map<String, Double> loads = new LinkedHashMap<>();
            plan.buses().forEach(bus -> loads.put(bus.name(), bus.load()));
            page.heading("Bus load").figure(Bars.shares("Bus load", loads));
            Map<String, Double> tightest = new LinkedHashMap<>();
            PlanReport.tightestFirst(plan).stream()
                    .limit(MAX_BARS)
                    .forEach(message -> tightest.putIfAbsent(message.frame().name(), PlanReport.used(message)));
            page.heading("Response time as a share of the period, the tightest frames")
                    .figure(Bars.shares("The tightest frames", tightest));
            Bars.timelines(page, board.board().workload(), List.copyOf(loads.keySet()), timelineNs);
            page.heading("Frames").table(PlanReport.table(board, PlanReport.tightestFirst(plan)), true);
            PlanReport.unaccounted(plan, true).ifPresent(page::text);
        }
        return page;
    }

    /** Where the boards' verdicts differ, each has the names of its boards. */
    private static String verdict(List<BoardPlan> plans) {
        Map<String, String> boards = plans.stream()
                .collect(Collectors.groupingBy(
                        PlanReport::verdict,
                        LinkedHashMap::new,
                        Collectors.mapping(plan -> plan.board().config().name, Collectors.joining(", "))));
        return boards.entrySet().stream()
                .map(entry -> sentence((boards.size() > 1 ? "for " + entry.getValue() + ": " : "") + entry.getKey()))
                .collect(Collectors.joining(" "));
    }

    private static String sentence(String text) {
        return text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1) + ".";
    }

    private static long reachNs(BoardPlan board) {
        Map<String, BusRate> rates =
                board.plan().buses().stream().collect(Collectors.toMap(Plan.Bus::name, board::rateOf));
        return Bars.reachNs(
                bus -> requireNonNull(rates.get(bus)),
                board.plan().tickNs(),
                board.board().slots());
    }
}
