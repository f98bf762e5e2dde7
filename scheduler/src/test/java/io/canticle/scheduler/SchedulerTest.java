package io.canticle.scheduler;

import static io.canticle.scheduler.Bench.PERIOD_NS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SchedulerTest {
    private final Bench bench = new Bench();
    private final Scheduler scheduler = bench.scheduler;

    @Test
    void returnsAtOnceUntilTheTickIsWithinTheSpinThreshold() {
        bench.add(0, "a", 1);
        bench.clock.advance(899_999);
        assertThat(scheduler.update()).isFalse();
        assertThat(bench.clock.nanoTime()).isEqualTo(899_999);

        bench.clock.advance(1);
        assertThat(scheduler.update()).isTrue();
        assertThat(bench.clock.nanoTime()).isEqualTo(PERIOD_NS);
        assertThat(bench.ran).containsExactly("a");
        assertThat(scheduler.update()).isFalse();
    }

    @Test
    void runsSlotBySlotAcrossControllers() {
        bench.add(2, "c0", 1);
        bench.add(2, "c1", 1);
        bench.add(2, "c2", 1);
        bench.add(0, "a0", 1);
        bench.add(0, "a1", 1);
        bench.add(1, "b0", 1);
        assertThat(bench.tick()).isEqualTo("a0 b0 c0 a1 c1 c2");
    }

    @Test
    void aNewTaskRunsOnTheNextTickAndThenAtItsInterval() {
        bench.ticks(2);
        bench.add(0, "a", 3);
        bench.add(0, "b", TaskOptions.every(3).offset(2), () -> {});
        assertThat(bench.ticks(7)).containsExactly("a", "", "b", "a", "", "b", "a");
    }

    @Test
    void intervalZeroRunsOnceAndKeepsItsSlot() {
        Runnable once = bench.add(0, "once", 0);
        bench.add(0, "b", 1);
        bench.add(1, "c", 1);
        assertThat(bench.ticks(2)).containsExactly("once c b", "c b");
        assertThat(scheduler.removeTask(0, once)).isTrue();
        assertThat(bench.tick()).isEqualTo("b c");
    }

    @Test
    void intervalsGoFarPast255() {
        bench.add(0, "rare", 100_000);
        List<String> ticks = bench.ticks(200_001);
        assertThat(IntStream.range(0, ticks.size()).filter(i -> !ticks.get(i).isEmpty()))
                .containsExactly(0, 100_000, 200_000);
    }

    @Test
    void refusesAFullTableAndAnUnknownController() {
        Runnable task = () -> {};
        IntStream.range(0, 4).forEach(i -> bench.add(1, "t" + i, 1));
        assertThat(scheduler.addTask(1, task, 1)).isFalse();
        assertThat(scheduler.addTask(3, task, 1)).isFalse();
        assertThat(scheduler.addTask(-1, task, TaskOptions.every(1))).isFalse();
        assertThat(scheduler.removeTask(1, task)).isFalse();
        assertThat(scheduler.removeTask(3, task)).isFalse();
        assertThat(scheduler.addTask(2, task, 1)).isTrue();
    }

    @Test
    void synchronizeMakesNowTickZeroForEveryTask() {
        bench.add(0, "a", 3);
        bench.ticks(2);
        bench.add(0, "b", TaskOptions.every(3).offset(1), () -> {});
        bench.add(0, "once", 0);
        bench.clock.advance(123_456);
        scheduler.synchronize();
        assertThat(scheduler.nextTickNs()).isEqualTo(3 * PERIOD_NS + 123_456);
        assertThat(bench.ticks(4)).containsExactly("b once", "", "a", "b");

        scheduler.synchronize();
        assertThat(bench.ticks(3)).containsExactly("b", "", "a");
    }

    @Test
    void synchronizeFromATaskLetsTheTickFinish() {
        bench.add(0, "sync", TaskOptions.every(0), () -> {
            bench.clock.advance(7);
            scheduler.synchronize();
        });
        bench.add(0, "b", TaskOptions.every(2), () -> bench.clock.advance(100));
        assertThat(bench.tick()).isEqualTo("sync b");
        assertThat(scheduler.nextTickNs()).isEqualTo(2 * PERIOD_NS + 7);
        assertThat(bench.ticks(2)).containsExactly("", "b");
    }

    @Test
    void aTaskThatReplacesItselfDoesNotHandOnItsStatistics() {
        Runnable[] self = new Runnable[1];
        self[0] = bench.add(0, "old", TaskOptions.every(1), () -> {
            scheduler.removeTask(0, self[0]);
            bench.add(0, "new", 1);
            bench.clock.advance(500);
            throw new IllegalStateException();
        });
        assertThat(bench.ticks(2)).containsExactly("old", "new");
        assertThat(bench.statistics("new"))
                .returns(0L, TaskStatistics::failures)
                .returns(0L, TaskStatistics::maxRunNs);
        assertThat(scheduler.failures()).isOne();
    }

    @Test
    void updateFromInsideATaskIsThatTasksFailure() {
        bench.add(0, "a", TaskOptions.every(1), scheduler::update);
        bench.add(0, "b", 1);
        assertThat(bench.tick()).isEqualTo("a b");
        assertThat(bench.statistics("a").lastFailure()).hasMessageContaining("inside a task");
    }

    @Test
    void measuresEachTask() {
        long[] runNs = {30_000};
        bench.add(
                0, "slow", TaskOptions.every(1).budget(Duration.ofNanos(30_000)), () -> bench.clock.advance(runNs[0]));
        bench.add(0, "next", 1);
        bench.tick();
        runNs[0] = 50_000;
        bench.tickLate(2000);

        assertThat(bench.statistics("slow"))
                .isEqualTo(new TaskStatistics("slow", 0, 2, 0, 40_000, 50_000, 1000, 2000, 1, 0, null));
        assertThat(bench.statistics("next"))
                .isEqualTo(new TaskStatistics("next", 0, 2, 0, 0, 0, 41_000, 52_000, 0, 0, null));
    }

    @Test
    void withTimingOffRunsAreStillCounted() {
        Bench untimed = new Bench(0, builder -> builder.taskTiming(false));
        untimed.add(0, "a", TaskOptions.every(1), () -> untimed.clock.advance(10));
        untimed.ticks(3);
        assertThat(untimed.statistics("a")).returns(3L, TaskStatistics::runs).returns(0L, TaskStatistics::maxRunNs);
    }

    @Test
    void missedTicksWeighOnThePercentiles() {
        bench.ticks(900);
        bench.tickLate(99 * PERIOD_NS);
        TickStatistics ticks = scheduler.statistics();
        assertThat(ticks.latenessP50Ns()).isZero();
        assertThat(ticks.latenessP99Ns()).isBetween(89 * PERIOD_NS, 89 * PERIOD_NS + 89_000);
        assertThat(ticks.latenessMaxNs()).isEqualTo(99 * PERIOD_NS);
    }

    @Test
    void convertsMicrosecondsToWholeTicks() {
        assertThat(scheduler.getPeriodUs()).isEqualTo(1000);
        assertThat(scheduler.cyclesNeeded(50_999)).isEqualTo(50);
        assertThat(scheduler.cyclesNeeded(999)).isZero();
        assertThat(scheduler.cyclesNeeded(Long.MAX_VALUE)).isEqualTo(Long.MAX_VALUE / 1000);
    }

    @Test
    void refusesSettingsThatCannotWork() {
        assertThatIllegalStateException()
                .isThrownBy(() -> Scheduler.builder().build())
                .withMessageContaining("period");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Scheduler.builder().period(Duration.ZERO));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Scheduler.builder().controllers(0));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Scheduler.builder().tasksPerController(0));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Scheduler.builder().spinThreshold(Duration.ofNanos(-1)));
        assertThatIllegalArgumentException().isThrownBy(() -> TaskOptions.every(-1));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TaskOptions.every(1).offset(-1));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TaskOptions.every(1).budget(Duration.ZERO));
    }
}
