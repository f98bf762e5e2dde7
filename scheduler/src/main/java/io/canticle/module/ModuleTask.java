package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.time.Duration;

/** A task that a module has registered. Its options can be set until {@code init} returns. */
public final class ModuleTask {
    final HostedModule module;
    final HostBus bus;
    final String name;
    final long interval;
    final Runnable body;
    final Callback callback;
    long offset;
    long runs;

    ModuleTask(HostedModule module, HostBus bus, Callback callback, long interval, Runnable body) {
        this.callback = callback;
        this.module = module;
        this.bus = bus;
        name = callback.name();
        this.interval = interval;
        this.body = body;
    }

    /** How long a run may take. Longer ones are counted, and planning relies on it. Default: 20 µs. */
    @CanIgnoreReturnValue
    public ModuleTask budget(Duration budget) {
        callback.budgetNs = Math.max(budget.toNanos(), 1);
        return this;
    }

    /** Declares that each run sends this frame once at most, which gives planning its rate, and the frame a slot. */
    @CanIgnoreReturnValue
    public ModuleTask sends(Outbox outbox) {
        outbox.task = this;
        return this;
    }
}
