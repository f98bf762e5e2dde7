package io.canticle.scheduler;

import static io.canticle.scheduler.Bench.PERIOD_NS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that other schedulers have had. */
class KnownFaultsTest {
    private final Bench bench = new Bench();

    @Test
    void theGridAndEachTaskKeepTheirPhaseThroughAStall() {
        bench.add(0, "four", 4);
        bench.add(0, "far", 20);
        bench.tick();
        assertThat(bench.tickLate(9 * PERIOD_NS + 333_333)).isEqualTo("four");
        assertThat(bench.scheduler.nextTickNs()).isEqualTo(12 * PERIOD_NS);
        assertThat(bench.ticks(10)).containsExactly("", "four", "", "", "", "four", "", "", "", "four far");
        assertThat(bench.statistics("four"))
                .returns(1L, TaskStatistics::skippedRuns)
                .returns(6 * PERIOD_NS + 333_333, TaskStatistics::maxLatenessNs);
    }

    @ParameterizedTest
    @CsvSource({"KEEP_PHASE, 12000000", "RESTART, 12500000"})
    void aStallCausesNoBurstAndItsTicksAreCounted(OverrunPolicy policy, long nextNs) {
        Bench stalled = new Bench(0, builder -> builder.overrunPolicy(policy));
        stalled.add(0, "a", 1);
        assertThat(stalled.tickLate(10 * PERIOD_NS + PERIOD_NS / 2)).isEqualTo("a");
        assertThat(stalled.scheduler.update()).isFalse();
        assertThat(stalled.scheduler.nextTickNs()).isEqualTo(nextNs);
        assertThat(stalled.scheduler.statistics())
                .returns(1L, TickStatistics::ticks)
                .returns(10L, TickStatistics::missedTicks);
    }

    @Test
    void sleepsThatAlwaysOvershootAddUpToNothing() {
        long[] lastNs = new long[1];
        assertThat(bench.scheduler.addTask(0, () -> lastNs[0] = bench.clock.nanoTime(), 1))
                .isTrue();
        new TickLoop(bench.scheduler, new OversleepingClock(bench.clock, () -> 700_000))
                .runFor(Duration.ofSeconds(1000));
        assertThat(bench.scheduler.statistics())
                .returns(1_000_000L, TickStatistics::ticks)
                .returns(0L, TickStatistics::missedTicks);
        assertThat(lastNs[0]).isEqualTo(1_000_000 * PERIOD_NS + 600_000);
    }

    @Property(seed = "1")
    void aHalfRateTaskRunsOnExactlyEverySecondTickWhateverTheJitter(@ForAll long seed) {
        Random random = new Random(seed);
        Bench jittery = new Bench();
        List<Long> ticks = new ArrayList<>();
        jittery.add(0, "half", TaskOptions.every(2), () -> ticks.add(jittery.clock.nanoTime() / PERIOD_NS));
        WaitingClock clock = new OversleepingClock(jittery.clock, () -> random.nextLong(-300_000, 900_000));
        new TickLoop(jittery.scheduler, clock).runFor(Duration.ofMillis(200));
        assertThat(ticks)
                .isEqualTo(LongStream.range(0, 100).map(i -> 2 * i + 1).boxed().toList());
    }

    @ParameterizedTest
    @ValueSource(longs = {Long.MAX_VALUE, Integer.MAX_VALUE, 0xFFFF_FFFFL, 0xFFFF, -1})
    void nothingChangesWhenTheClockAndTheTickNumberWrap(long edge) {
        Bench wrapping = new Bench(edge - 10 * PERIOD_NS - 17, builder -> builder.tickNumber(edge - 12));
        for (Bench each : List.of(bench, wrapping)) {
            each.add(0, "a", 3);
            each.add(1, "b", TaskOptions.every(7).offset(5), () -> {});
            each.add(2, "once", 0);
        }
        for (int i = 0; i < 30; i++) {
            long lateNs = i == 8 ? 6 * PERIOD_NS + 5 : i;
            assertThat(wrapping.tickLate(lateNs)).isEqualTo(bench.tickLate(lateNs));
            assertThat(wrapping.scheduler.update()).isFalse();
        }
        assertThat(wrapping.scheduler.statistics()).isEqualTo(bench.scheduler.statistics());
        assertThat(wrapping.scheduler.taskStatistics()).isEqualTo(bench.scheduler.taskStatistics());
    }

    @ParameterizedTest
    @EnumSource
    void underLastingOverloadEveryTaskStillRunsAndTheOverloadShows(OverrunPolicy policy) {
        Bench loaded = new Bench(0, builder -> builder.overrunPolicy(policy));
        loaded.add(
                0, "hog", TaskOptions.every(1).budget(Duration.ofMillis(1)), () -> loaded.clock.advance(2 * PERIOD_NS));
        loaded.add(1, "even", 2);
        loaded.add(1, "odd", TaskOptions.every(2).offset(1), () -> {});
        loaded.add(2, "rare", 50);
        new TickLoop(loaded.scheduler, loaded.clock).runFor(Duration.ofSeconds(1));

        assertThat(loaded.statistics("even").runs()).isGreaterThanOrEqualTo(250);
        assertThat(loaded.statistics("odd").runs()).isGreaterThanOrEqualTo(250);
        assertThat(loaded.statistics("rare").runs()).isGreaterThanOrEqualTo(10);
        TickStatistics ticks = loaded.scheduler.statistics();
        assertThat(ticks.overruns())
                .isEqualTo(ticks.ticks())
                .isEqualTo(loaded.statistics("hog").overruns());
        assertThat(ticks.missedTicks()).isCloseTo(500, within(2L));
    }

    @Test
    void aTaskThatThrowsIsReportedAndAllGoOn() {
        List<Object> reported = new ArrayList<>();
        Bench failing = new Bench(
                0,
                builder -> builder.onFailure((source, failure) -> {
                    reported.add(source);
                    throw new IllegalStateException("the handler is broken too");
                }));
        AssertionError error = new AssertionError("broken");
        Runnable thrower = failing.add(0, "thrower", TaskOptions.every(1), () -> {
            throw error;
        });
        failing.add(0, "other", 1);
        assertThat(failing.ticks(2)).containsOnly("thrower other");
        assertThat(reported).containsExactly(thrower, thrower);
        assertThat(failing.statistics("thrower"))
                .returns(2L, TaskStatistics::failures)
                .returns(error, TaskStatistics::lastFailure);
        assertThat(failing.scheduler.failures()).isEqualTo(4);
    }

    /** Its sleeps end early or late by a given amount. */
    private record OversleepingClock(VirtualClock clock, LongSupplier errorNs) implements WaitingClock {
        @Override
        public long nanoTime() {
            return clock.nanoTime();
        }

        @Override
        public void sleepUntil(long timeNs) {
            clock.sleepUntil(timeNs + errorNs.getAsLong());
        }

        @Override
        public long spinUntil(long timeNs) {
            return clock.spinUntil(timeNs);
        }
    }
}
