package io.canticle.car.safety;

/** One rule's time: how long its cause has lasted on the clock of its path. */
final class Deadline {
    private final Rule rule;
    private final int limitMs;
    private final PathClock clock;
    private final Findings findings;
    private long wellMs;
    private long wellOnTheWallMs;

    Deadline(Rule rule, int limitMs, PathClock clock, Findings findings) {
        this.rule = rule;
        this.limitMs = limitMs;
        this.clock = clock;
        this.findings = findings;
    }

    void wellIf(boolean well) {
        if (well) {
            wellMs = clock.ms;
            wellOnTheWallMs = findings.nowMs;
        }
    }

    boolean hasPassed() {
        return clock.ms - wellMs > limitMs;
    }

    /** Judges an output that the rule forbids once its time has passed. */
    void forbid(boolean on) {
        if (on) {
            findings.within(rule, clock.ms - wellMs, findings.nowMs - wellOnTheWallMs, limitMs);
        }
    }
}
