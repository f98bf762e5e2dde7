package io.canticle.vcu.suite;

import java.util.List;

/**
 * How one scenario went.
 *
 * @param problems the expectations that were not met, or the mistake in a bad file
 */
record Outcome(String name, Verdict verdict, List<String> problems, long tookNs) {
    enum Verdict {
        HELD,
        FAILED,
        BAD_FILE
    }

    static long count(List<Outcome> outcomes, Verdict verdict) {
        return outcomes.stream().filter(outcome -> outcome.verdict == verdict).count();
    }
}
