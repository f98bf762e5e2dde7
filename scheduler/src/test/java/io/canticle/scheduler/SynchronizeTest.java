package io.canticle.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code synchronize} does to ticks that are due, and to the tasks' phases. */
class SynchronizeTest {
    private static final long PERIOD_NS = 10_000_000;

    private final List<Long> runs = new ArrayList<>();
    private VirtualClock clock = new VirtualClock();
    private Scheduler scheduler = scheduler();

    private Scheduler scheduler() {
        return Scheduler.builder()
                .period(Duration.ofNanos(PERIOD_NS))
                .clock(clock)
                .build();
    }

    private void add(TaskOptions options) {
        assertThat(scheduler.addTask(0, () -> runs.add(scheduler.tickNumber()), options))
                .isTrue();
    }

    private void run(long millis) {
        new TickLoop(scheduler, clock).runFor(Duration.ofMillis(millis));
    }

    @Test
    void aTickThatIsDueStillRunsIfTickZeroStays() {
        add(TaskOptions.every(5));
        scheduler.synchronize(0);
        run(99);
        clock.advance(1_001_000);

        scheduler.synchronize(0);
        run(110);

        assertThat(runs).containsExactly(5L, 10L, 15L, 20L);
        assertThat(scheduler.missedTicks()).isZero();
    }

    @Test
    void anOffsetBeyondTheIntervalIsKept() {
        add(TaskOptions.every(10).offset(25));
        scheduler.synchronize();
        run(460);

        assertThat(runs).containsExactly(25L, 35L, 45L);
    }

    @Test
    void aTaskThatRunsOnceIsNotPutOffBySynchronizingAgain() {
        add(TaskOptions.every(0).offset(100));
        for (int i = 0; i < 4; i++) {
            scheduler.synchronize(0);
            run(505);
        }

        assertThat(runs).containsExactly(100L);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 13, 20, 47})
    void aPhaseIsTheSameWheneverTheTaskIsAdded(int addedAtMs) {
        scheduler.synchronize();
        run(addedAtMs);
        add(TaskOptions.every(5).phase(2));
        run(180 - addedAtMs);

        assertThat(runs).endsWith(7L, 12L, 17L).allMatch(tick -> tick % 5 == 2);
        assertThat(runs.contains(2L)).isEqualTo(addedAtMs < 20);
    }

    @ParameterizedTest
    @CsvSource({"0, 109 119 129 139", "25, 134 144"})
    void theSameOriginLeavesALateTaskItsSchedule(int offset, String ticks) {
        assertThat(scheduler.addTask(0, () -> scheduler.synchronize(0), 1)).isTrue();
        run(1085);
        add(TaskOptions.every(10).offset(offset));
        run(400);

        assertThat(runs).map(String::valueOf).containsExactly(ticks.split(" "));
    }

    @Test
    void theFirstCallAlignsTheTasksThoughTickZeroStays() {
        run(25);
        add(TaskOptions.every(10));
        scheduler.synchronize(0);
        run(200);

        assertThat(runs).containsExactly(10L, 20L);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 44_000_000})
    void aStallBeforeTheFirstTickIsCounted(long originNs) {
        add(TaskOptions.every(1));
        scheduler.synchronize(0);
        run(9);
        clock.advance(35_000_000);
        scheduler.synchronize(originNs);
        run(1);

        assertThat(runs.size() + scheduler.missedTicks()).isEqualTo(4);
    }

    /** The model counts the grid's instants that have passed, apart from the scheduler. */
    @Property(seed = "1")
    void runsAndMissedTicksAddUpWheneverItIsCalled(@ForAll long seed) {
        Random random = new Random(seed);
        clock = new VirtualClock(Long.MAX_VALUE - random.nextLong(1_000_000_000));
        scheduler = scheduler();
        runs.clear();
        add(TaskOptions.every(1));
        long originNs = clock.nanoTime();
        scheduler.synchronize(originNs);
        run(10);
        long passedBefore = 0;
        for (int i = 0; i < 40; i++) {
            new TickLoop(scheduler, clock).runFor(Duration.ofNanos(random.nextLong(3 * PERIOD_NS)));
            clock.advance(random.nextBoolean() ? random.nextLong(2000) : random.nextLong(5 * PERIOD_NS));
            long nowNs = clock.nanoTime();
            if (random.nextBoolean()) {
                originNs += random.nextBoolean() ? 0 : random.nextLong(-PERIOD_NS / 3, PERIOD_NS / 3);
                scheduler.synchronize(originNs);
                continue;
            }
            passedBefore += Math.max(Math.floorDiv(nowNs - originNs, PERIOD_NS), scheduler.tickNumber());
            if (random.nextBoolean()) {
                originNs = nowNs;
                scheduler.synchronize();
            } else {
                originNs -= random.nextLong(PERIOD_NS, 100 * PERIOD_NS);
                scheduler.synchronize(originNs);
            }
            passedBefore -= Math.floorDiv(nowNs - originNs, PERIOD_NS);
        }
        run(20);

        long passed = passedBefore + Math.floorDiv(clock.nanoTime() - originNs, PERIOD_NS);
        assertThat(runs.size() + scheduler.missedTicks()).isEqualTo(passed);
        assertThat(scheduler.taskStatistics().getFirst().skippedRuns()).isEqualTo(scheduler.missedTicks());
    }
}
