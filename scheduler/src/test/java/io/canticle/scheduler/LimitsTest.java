package io.canticle.scheduler;

import static io.canticle.scheduler.Bench.PERIOD_NS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The scheduler at the very edges of what it promises. */
class LimitsTest {
    private final Bench bench = new Bench();
    private final Scheduler scheduler = bench.scheduler;

    @ParameterizedTest
    @CsvSource({"1, 200", "1000, 200000", "2500, 500000", "3600000000, 500000"})
    void theDefaultSpinIsAFifthOfThePeriodUpTo500Us(long periodUs, long spinNs) {
        assertThat(Scheduler.builder()
                        .period(Duration.ofNanos(1000 * periodUs))
                        .build()
                        .spinThresholdNs())
                .isEqualTo(spinNs);
    }

    @Test
    void withASpinOfZeroUpdateNeverWaits() {
        Bench eager = new Bench(0, builder -> builder.spinThreshold(Duration.ZERO));
        eager.clock.advance(PERIOD_NS - 1);
        assertThat(eager.scheduler.update()).isFalse();
    }

    @Test
    void theLimitsOfATunedSpinMayMeetButNotCross() {
        Duration limit = Duration.ofNanos(70_000);
        assertThat(new Bench(0, builder -> builder.spinThreshold(limit, limit)).scheduler.spinThresholdNs())
                .isEqualTo(70_000);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Scheduler.builder().spinThreshold(limit.plusNanos(1), limit));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Scheduler.builder().spinThreshold(Duration.ofNanos(-1), limit));
    }

    @Test
    void periodsAndTablesPastTheirLimitsAreRefused() {
        Stream.of(Duration.ofNanos(999), Duration.ofHours(1).plusNanos(1))
                .forEach(period -> assertThatIllegalArgumentException()
                        .isThrownBy(() -> Scheduler.builder().period(period)));
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        new Bench(0, builder -> builder.controllers(1 << 16).tasksPerController(1 << 16)))
                .withMessageContaining("at most 1048576 tasks");
    }

    @Test
    void anIntervalGoesUpToTwoToTheSixtieth() {
        bench.add(0, "rare", 1L << 60);
        assertThat(bench.ticks(2)).containsExactly("rare", "");
        assertThatIllegalArgumentException().isThrownBy(() -> TaskOptions.every((1L << 60) + 1));
    }

    @Test
    void noTimeTakesNoTicksAndANegativeOneIsRefused() {
        assertThat(scheduler.cyclesNeeded(0)).isZero();
        assertThatIllegalArgumentException().isThrownBy(() -> scheduler.cyclesNeeded(-1));
    }

    @Test
    void everySlotOfEveryTableCanBeUsed() {
        IntStream.range(0, 12).forEach(i -> bench.add(i % 3, "t" + i, 1));
        scheduler.synchronize();
        new TickLoop(scheduler, bench.clock).runFor(Duration.ofNanos(2 * PERIOD_NS));
        assertThat(scheduler.taskStatistics()).hasSize(12).allMatch(task -> task.runs() == 2);
    }

    @Test
    void aTaskStartsWithNoneOfTheStatisticsOfTheOneThatHadItsSlot() {
        Runnable old = bench.add(0, "old", TaskOptions.every(1), () -> bench.clock.advance(500));
        bench.tickLate(100);
        scheduler.removeTask(0, old);
        bench.add(0, "new", 1);
        assertThat(scheduler.taskStatistics())
                .containsExactly(new TaskStatistics("new", 0, 0, 0, 0, 0, 0, 0, 0, 0, null));
    }

    @ParameterizedTest
    @CsvSource({"999999, 0", "1000000, 1"})
    void aTickIsMissedOnceAWholePeriodHasPassed(long lateNs, long missed) {
        bench.tickLate(lateNs);
        assertThat(scheduler.missedTicks()).isEqualTo(missed);
        assertThat(scheduler.tickNumber()).isEqualTo(1 + missed);
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 4", "2, 0, 4", "3, 1, 7"})
    void aTaskThatRanLateReturnsToItsPhaseAndSkipsOnlyTheRunsThatArePast(int missed, long skipped, long nextTick) {
        List<Long> ticks = new ArrayList<>();
        bench.add(0, "three", TaskOptions.every(3), () -> ticks.add(scheduler.tickNumber()));
        bench.tickLate(missed * PERIOD_NS);
        bench.ticks(3);
        assertThat(ticks).containsExactly(1L + missed, nextTick);
        assertThat(bench.statistics("three").skippedRuns()).isEqualTo(skipped);
    }

    @ParameterizedTest
    @CsvSource({"1000000, 0", "1000001, 1"})
    void aTickOverrunsOnlyPastAWholePeriodAndATaskWithNoBudgetNever(long runNs, long overruns) {
        bench.add(0, "slow", TaskOptions.every(1), () -> bench.clock.advance(runNs));
        bench.tick();
        assertThat(scheduler.overruns()).isEqualTo(overruns);
        assertThat(bench.statistics("slow").overruns()).isZero();
    }

    @Test
    void aLongStallWeighsExactlyAsManyTicksAsItLasted() {
        bench.ticks(257);
        bench.tickLate(256 * PERIOD_NS + 1000);
        assertThat(scheduler.latenessNsAt(50)).isZero();
        assertThat(scheduler.latenessNsAt(50.1)).isPositive();
    }

    @Test
    void synchronizingToAnEarlierTickZeroPutsEachTaskOnThatGridAndMissesNothing() {
        bench.add(0, "a", 5);
        bench.add(0, "b", TaskOptions.every(5).offset(4), () -> {});
        scheduler.synchronize(-7 * PERIOD_NS - 300);
        assertThat(scheduler.tickNumber()).isEqualTo(7);
        assertThat(scheduler.nextTickNs()).isEqualTo(PERIOD_NS - 300);
        assertThat(bench.ticks(4)).containsExactly("", "b", "a", "");
        assertThat(scheduler.missedTicks()).isZero();
    }
}
