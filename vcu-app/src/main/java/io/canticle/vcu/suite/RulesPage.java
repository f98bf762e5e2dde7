package io.canticle.vcu.suite;

import io.canticle.car.safety.Findings;
import io.canticle.car.safety.Rule;
import io.canticle.car.support.Units;
import io.canticle.module.RuleBook;
import io.canticle.vcu.html.Page;
import io.canticle.vcu.support.Table;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code vcu test --html}: how a car did on each rule and in each scenario. */
final class RulesPage {
    private RulesPage() {}

    static Page of(List<Path> boards, List<Outcome> outcomes) {
        long held = Outcome.count(outcomes, Outcome.Verdict.HELD);
        List<Findings> findings = outcomes.stream()
                .flatMap(outcome -> Stream.ofNullable(outcome.safety()))
                .toList();
        List<RuleBook> books =
                findings.stream().map(each -> each.book).distinct().toList();
        RuleBook book = books.size() == 1 ? books.getFirst() : RuleBook.NONE;
        long unjudged = Stream.of(Rule.values())
                .filter(rule -> !isJudged(rule, findings))
                .count();
        String car = boards.isEmpty()
                ? "the scenarios' own boards"
                : boards.stream().map(Path::toString).collect(Collectors.joining(", "));
        Page page = new Page(
                "Simulated safety checks of " + car,
                held == outcomes.size(),
                "Simulated: " + held + " of " + Units.count(outcomes.size(), "check") + " passed. Not judged: "
                        + Units.count(unjudged, "rule") + ".");
        page.text("The control software ran against simulated devices, in virtual time. Nothing here was measured on a"
                + " car, and it shows nothing about wiring, calibration or the hardware shutdown circuit.");
        page.text("Rule book: "
                + switch (book) {
                    case FS -> "Formula Student 2026";
                    case FSAE -> "Formula SAE 2026";
                    case NONE -> "none is named";
                }
                + ". Made on " + LocalDate.now(ZoneId.systemDefault()) + ".");
        page.heading("The rule book's rules").table(rules(true, book, outcomes, findings), true);
        page.heading("Further rules").table(rules(false, book, outcomes, findings), true);
        Table checks = new Table("ll").row("Check", "Result");
        for (Outcome outcome : outcomes) {
            boolean passed = outcome.verdict() == Outcome.Verdict.HELD;
            String result = !passed
                    ? "Failed: " + String.join("; ", outcome.problems())
                    : outcome.unjudged(outcome.rules()).isEmpty() ? "Passed" : "Passed, as far as it was judged";
            checks.row(
                            outcome.title().isEmpty() ? outcome.name() : outcome.title() + " (" + outcome.name() + ")",
                            result)
                    .alarming(!passed);
        }
        return page.heading("Checks").table(checks, true);
    }

    private static boolean isJudged(Rule rule, List<Findings> findings) {
        return findings.stream().anyMatch(each -> !each.unjudged.containsKey(rule));
    }

    private static Table rules(boolean cited, RuleBook book, List<Outcome> outcomes, List<Findings> findings) {
        Table table = new Table("ll").row("Rule", "Result");
        for (Rule rule : Rule.values()) {
            if (rule.citation(book).isEmpty() == cited) {
                continue;
            }
            List<Outcome> testing = outcomes.stream()
                    .filter(outcome -> outcome.rules().contains(rule))
                    .toList();
            boolean broken = findings.stream().anyMatch(each -> each.broken.containsKey(rule));
            boolean doubtful = testing.stream().anyMatch(outcome -> outcome.verdict() != Outcome.Verdict.HELD);
            String result;
            if (broken) {
                result = "Broken";
            } else if (!isJudged(rule, findings)) {
                result = "Not judged: "
                        + (findings.isEmpty()
                                ? "nothing ran"
                                : findings.getFirst().unjudged.get(rule));
            } else if (doubtful) {
                result = "Not broken, but a check of it failed";
            } else {
                result = testing.isEmpty()
                        ? "Not broken, but no check aims at it"
                        : "Held in " + Units.count(testing.size(), "check");
            }
            table.row((cited ? rule.citation(book) + ": " : "") + rule.words, result)
                    .alarming(broken);
        }
        return table;
    }
}
