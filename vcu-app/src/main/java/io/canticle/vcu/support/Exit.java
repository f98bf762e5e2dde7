package io.canticle.vcu.support;

/** Exit statuses. */
public final class Exit {
    public static final int DONE = 0;

    /** A deadline, a budget, a scenario, a check or a replay failed. */
    public static final int FAILED = 1;

    /** Bad arguments or input. */
    public static final int INPUT = 2;

    /** A device or the host failed. */
    public static final int HOST = 3;

    private Exit() {}
}
