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
}
