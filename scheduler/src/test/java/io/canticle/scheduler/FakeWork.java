package io.canticle.scheduler;

import java.util.ArrayList;
import java.util.List;

/** Background work whose steps take 10 us, and which notes in microseconds when each began. */
class FakeWork implements BackgroundWork {
    static final long STEP_NS = 10_000;

    final List<Long> steps = new ArrayList<>();
    long delayNs;

    private final Bench bench;

    FakeWork(Bench bench, long delayNs) {
        this.bench = bench;
        this.delayNs = delayNs;
    }

    FakeWork add() {
        bench.scheduler.addBackground("work", this);
        return this;
    }

    @Override
    public long poll() {
        steps.add(bench.nowUs());
        bench.clock.advance(STEP_NS);
        return delayNs;
    }

    @Override
    public long pollBudgetNs() {
        return STEP_NS;
    }
}
