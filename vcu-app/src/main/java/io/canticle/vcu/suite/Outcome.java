package io.canticle.vcu.suite;

import io.canticle.car.safety.Findings;
import io.canticle.car.safety.Rule;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one scenario went.
 *
 * @param problems the expectations that were not met, or the mistake in a bad file
 * @param rules those that it puts to the test
 * @param safety what the monitor found, or null for a bad file
 */
record Outcome(
        String name,
        String title,
        Verdict verdict,
        List<String> problems,
        List<Rule> rules,
        @Nullable Findings safety,
        long tookNs) {
    enum Verdict {
        HELD,
        FAILED,
        BAD_FILE
    }

    /** A line for each reason for which any of these rules was not judged. */
    List<String> unjudged(Collection<Rule> asked) {
        Map<String, List<String>> byReason = new LinkedHashMap<>();
        if (safety != null) {
            safety.unjudged.forEach((rule, reason) -> {
                if (asked.contains(rule)) {
                    byReason.computeIfAbsent(reason, _ -> new ArrayList<>()).add(rule.name());
                }
            });
        }
        return byReason.entrySet().stream()
                .map(entry -> "not judged: " + String.join(", ", entry.getValue()) + ": " + entry.getKey())
                .toList();
    }

    static long count(List<Outcome> outcomes, Verdict verdict) {
        return outcomes.stream().filter(outcome -> outcome.verdict == verdict).count();
    }
}
