package io.canticle.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RehearsalTest {
    private final Bench bench = new Bench();
    private final List<String> calls = new ArrayList<>();

    private void tickFrom(long beforeNs) {
        bench.clock.sleepUntil(bench.scheduler.nextTickNs() - beforeNs);
        assertThat(bench.scheduler.update()).isTrue();
    }

    @Test
    void theStandInRunsShortlyBeforeATickThatHasTimeForItAndIsNotCounted() {
        Runnable task = bench.add(
                0,
                "task",
                TaskOptions.every(1),
                () -> calls.add(bench.clock.nanoTime() / 1000 + " " + bench.scheduler.isTicking()));
        bench.scheduler.rehearse(task);
        tickFrom(100_000);
        tickFrom(14_000);
        tickFrom(15_000);
        assertThat(calls).containsExactly("985 false", "1000 true", "2000 true", "2985 false", "3000 true");
        assertThat(bench.statistics("task").runs()).isEqualTo(3);
    }

    @Test
    void aStallInTheRehearsalCostsTicksAsAnyOtherDoes() {
        bench.add(0, "task", 1);
        bench.scheduler.rehearse(() -> bench.clock.advance(2_500_000));
        tickFrom(100_000);
        assertThat(bench.ran).containsExactly("task");
        assertThat(bench.scheduler.missedTicks()).isEqualTo(2);
        assertThat(bench.scheduler.tickNumber()).isEqualTo(3);
    }
}
