package io.canticle.scheduler;

import static io.canticle.scheduler.Bench.PERIOD_NS;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackgroundTest {
    private Bench bench = new Bench();

    private List<Long> add(String name, long costNs, long delayNs) {
        List<Long> starts = new ArrayList<>();
        bench.scheduler.addBackground(name, new BackgroundWork() {
            @Override
            public long poll() {
                starts.add(bench.clock.nanoTime());
                bench.clock.advance(costNs);
                if (name.equals("throws")) {
                    throw new IllegalStateException();
                }
                return delayNs;
            }

            @Override
            public long pollBudgetNs() {
                return costNs;
            }
        });
        return starts;
    }

    private void runTicks(int count) {
        new TickLoop(bench.scheduler, bench.clock).runFor(Duration.ofNanos(count * PERIOD_NS));
    }

    @Test
    void runsWhenItAsksAndAfterEachTickAndFarIntoTheSpinWindow() {
        List<Long> starts = add("port", 10_000, 310_000);
        runTicks(2);
        assertThat(starts)
                .containsExactly(0L, 320_000L, 640_000L, 960_000L, 1_000_000L, 1_320_000L, 1_640_000L, 1_960_000L);
    }

    @Test
    void idleWorkRunsOnceATick() {
        List<Long> starts = add("idle", 10, BackgroundWork.IDLE);
        runTicks(3);
        assertThat(starts).containsExactly(0L, PERIOD_NS, 2 * PERIOD_NS);
    }

    @Property(seed = "1")
    void greedyWorkSharesTheTimeAndDelaysNoTick(@ForAll long seed) {
        bench = new Bench();
        Random random = new Random(seed);
        List<List<Long>> all = IntStream.range(0, 3)
                .mapToObj(i -> add("w" + i, 1000 + random.nextInt(200_000), 0))
                .toList();
        bench.add(0, "task", TaskOptions.every(1), () -> bench.clock.advance(random.nextInt(300_000)));
        runTicks(50);
        assertThat(bench.scheduler.statistics().latenessMaxNs()).isZero();
        assertThat(all).allMatch(starts -> starts.size() >= 50);
        Stream.of(0, 1, 2)
                .forEach(i -> assertThat(bench.statistics("w" + i).overruns()).isZero());
    }

    @Test
    void isNotStarvedByTasksThatLeaveNoRoom() {
        List<Long> starts = add("port", 50_000, 0);
        bench.add(0, "hog", TaskOptions.every(1), () -> bench.clock.advance(PERIOD_NS + 1));
        runTicks(100);
        assertThat(starts.stream().filter(start -> start > PERIOD_NS)).hasSizeGreaterThan(45);
    }

    @Test
    void workThatThrowsIsCountedAndTriedAgainAfterTheNextTick() {
        add("throws", 10, 0);
        runTicks(3);
        assertThat(bench.statistics("throws"))
                .returns(3L, TaskStatistics::failures)
                .returns(TaskStatistics.BACKGROUND, TaskStatistics::controller);
        assertThat(bench.scheduler.ticks()).isEqualTo(3);
    }

    @Test
    void aStepThatEndsExactlyOnTheTickFitsAndOneANanosecondLaterDoesNot() {
        List<Long> fitting = add("port", 10_000, 980_000);
        runTicks(1);
        assertThat(fitting).containsExactly(0L, 990_000L);
        bench = new Bench();
        List<Long> tooLate = add("port", 10_000, 980_001);
        runTicks(1);
        assertThat(tooLate).containsExactly(0L);
    }

    @Test
    void onlyWorkThatFoundNoRoomInAWholePeriodMayDelayATick() {
        List<Long> starts = add("port", 50_000, BackgroundWork.IDLE);
        bench.add(0, "hog", TaskOptions.every(1), () -> bench.clock.advance(960_000));
        runTicks(5);
        assertThat(starts).containsExactly(0L, 2_960_000L, 4_960_000L);
    }

    @Test
    void aRoundGivesEachPieceOfWorkOneStep() {
        List<Long> first = add("first", 1000, 0);
        List<Long> second = add("second", 1000, 0);
        new TickLoop(bench.scheduler, bench.clock).step(PERIOD_NS);
        assertThat(List.of(first, second)).containsExactly(List.of(0L), List.of(1000L));
    }

    @ParameterizedTest
    @ValueSource(longs = {0, -1_000_000_000, Long.MAX_VALUE - PERIOD_NS})
    void stepsAreMeasuredWhereverTheClockBegins(long originNs) {
        bench = new Bench(originNs, builder -> builder);
        add("first", 7000, BackgroundWork.IDLE);
        add("second", 3000, BackgroundWork.IDLE);
        runTicks(3);
        assertThat(bench.statistics("second"))
                .isEqualTo(new TaskStatistics(
                        "second", TaskStatistics.BACKGROUND, 3, 0, 3000, 3000, 7000, 7000, 0, 0, null));
    }

    @Test
    void theFailureHandlerIsToldOfWorkThatThrows() {
        List<Object> sources = new ArrayList<>();
        bench = new Bench(0, builder -> builder.onFailure((source, _) -> sources.add(source)));
        add("throws", 10, 0);
        runTicks(1);
        assertThat(sources).singleElement().isInstanceOf(BackgroundWork.class);
    }
}
