package io.canticle.car.safety;

import io.canticle.car.support.Units;
import io.canticle.module.RuleBook;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The rules that were broken, those that could not be judged, and how close the others came. */
public final class Findings {
    /** The first millisecond at which each was broken, earliest first. */
    public final Map<Rule, Long> broken = new LinkedHashMap<>();

    /** With the reason for each. */
    public final Map<Rule, String> unjudged = new EnumMap<>(Rule.class);

    /** For each rule, the longest that an output outlasted its cause: on its path's clock, and on the wall's. */
    public final Map<Rule, long[]> worstMs = new EnumMap<>(Rule.class);

    public final RuleBook book;

    /** For how long torque was commanded. */
    public long torqueMs;

    long nowMs;

    public Findings(RuleBook book) {
        this.book = book;
    }

    /** A sentence for each broken rule. */
    public List<String> failures() {
        return broken.entrySet().stream()
                .map(entry -> "at " + Units.plain(BigDecimal.valueOf(entry.getValue(), 3)) + " s the car broke "
                        + describe(entry.getKey()))
                .toList();
    }

    public String describe(Rule rule) {
        String citation = rule.citation(book);
        return rule + ": " + rule.words + (citation.isEmpty() ? "" : " (" + citation + ")");
    }

    /** The first reason that is given for a rule stands. */
    void leaveOutIf(boolean cannot, String reason, Rule... rules) {
        for (int i = 0; cannot && i < rules.length; i++) {
            unjudged.putIfAbsent(rules[i], reason);
        }
    }

    void require(boolean holds, Rule rule) {
        if (!holds && !unjudged.containsKey(rule)) {
            broken.putIfAbsent(rule, nowMs);
        }
    }

    /** Requires that an output has not outlasted its cause by more than the limit. */
    void within(Rule rule, long ms, long onTheWallMs, long limitMs) {
        note(rule, ms, onTheWallMs);
        require(ms <= limitMs, rule);
    }

    public void note(Rule rule, long ms, long onTheWallMs) {
        if (!unjudged.containsKey(rule)) {
            long[] worst = worstMs.computeIfAbsent(rule, _ -> new long[2]);
            worst[0] = Math.max(worst[0], ms);
            worst[1] = Math.max(worst[1], onTheWallMs);
        }
    }
}
