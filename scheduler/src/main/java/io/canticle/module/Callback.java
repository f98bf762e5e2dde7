package io.canticle.module;

import io.canticle.Internal;

/** One piece of a module's code that the loop calls: a task, a frame handler, or a method of the module. */
@Internal
public final class Callback {
    /** What the plan allows a task unless it declares more, and what any other callback is held to. */
    static final long DEFAULT_BUDGET_NS = 20_000;

    // The kinds, as bits of a set. Recordings hold these numbers.
    static final int TASK = 1;
    static final int HANDLER = 2;
    static final int SAFE_STATE = 4;
    static final int OTHER = 8;

    final HostedModule module;
    final int kind;
    long budgetNs = DEFAULT_BUDGET_NS;

    private final String name;
    private final int index;

    Callback(HostedModule module, int kind, String name, int index) {
        this.module = module;
        this.kind = kind;
        this.name = name;
        this.index = index;
    }

    public HostedModule module() {
        return module;
    }

    /** Begins with the module's name. */
    public String name() {
        return name;
    }

    /** Its place in {@link Calls#all()}. */
    public int index() {
        return index;
    }

    public long budgetNs() {
        return budgetNs;
    }

    public boolean isTask() {
        return kind == TASK;
    }
}
