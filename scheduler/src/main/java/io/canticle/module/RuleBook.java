package io.canticle.module;

/** The competition whose rules a car keeps, where they differ. */
public enum RuleBook {
    /** None was named. */
    NONE,
    /** Formula Student 2026. */
    FS,
    /** Formula SAE 2026. */
    FSAE
}
