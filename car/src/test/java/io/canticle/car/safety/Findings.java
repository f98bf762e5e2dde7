package io.canticle.car.safety;

import java.util.EnumMap;
import java.util.Map;

/** The rules that were broken, and how close the others came. */
public final class Findings {
    /** The first millisecond at which each was broken. */
    public final Map<Rule, Long> broken = new EnumMap<>(Rule.class);

    /** For each rule, the longest that an output outlasted its cause: on its path's clock, and on the wall's. */
    public final Map<Rule, long[]> worstMs = new EnumMap<>(Rule.class);

    long nowMs;

    void require(boolean holds, Rule rule) {
        if (!holds) {
            broken.putIfAbsent(rule, nowMs);
        }
    }

    void note(Rule rule, long ms, long onTheWallMs) {
        long[] worst = worstMs.computeIfAbsent(rule, _ -> new long[2]);
        worst[0] = Math.max(worst[0], ms);
        worst[1] = Math.max(worst[1], onTheWallMs);
    }
}
