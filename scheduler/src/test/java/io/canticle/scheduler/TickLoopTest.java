package io.canticle.scheduler;

import static io.canticle.scheduler.Bench.PERIOD_NS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the loop waits for its ticks. */
class TickLoopTest {
    private Bench bench = new Bench();
    private final List<Long> sleeps = new ArrayList<>();

    /** A loop that notes how long it asks to sleep, on a host that wakes it this late. */
    private TickLoop loop(long wakeUpNs) {
        return new TickLoop(bench.scheduler, new WaitingClock() {
            @Override
            public long nanoTime() {
                return bench.clock.nanoTime();
            }

            @Override
            public void sleepUntil(long timeNs) {
                sleeps.add(timeNs - nanoTime());
                bench.clock.sleepUntil(timeNs + wakeUpNs);
            }

            @Override
            public long spinUntil(long timeNs) {
                return bench.clock.spinUntil(timeNs);
            }
        });
    }

    @ParameterizedTest
    @ValueSource(longs = {0, -1_000_000_000})
    void itSleepsUntilTheThresholdAndThenSpinsToTheTickWhereverTheClockBegins(long originNs) {
        bench = new Bench(originNs, builder -> builder);
        TickLoop loop = loop(0);
        assertThat(loop.step(originNs + PERIOD_NS)).isFalse();
        assertThat(sleeps).containsExactly(900_000L);
        assertThat(loop.step(originNs + PERIOD_NS)).isTrue();
        assertThat(bench.clock.nanoTime()).isEqualTo(originNs + PERIOD_NS);
    }

    @Test
    void aWaitOfLessThan20UsIsSpunAndNoneGoesPastTheLimit() {
        bench.clock.advance(PERIOD_NS);
        TickLoop loop = loop(0);
        for (long waitNs : new long[] {19_999, 20_000}) {
            long limitNs = bench.clock.nanoTime() + waitNs;
            assertThat(loop.step(limitNs)).isFalse();
            assertThat(bench.clock.nanoTime()).isEqualTo(limitNs);
        }
        assertThat(sleeps).containsExactly(20_000L);
    }

    @Test
    void aTunedSpinSettlesAtTwiceTheHostsWakeUpAndNoTickIsLate() {
        bench = new Bench(0, builder -> builder.spinThreshold(Duration.ofNanos(10_000), Duration.ofNanos(200_000)));
        loop(60_000).runFor(Duration.ofSeconds(2));
        assertThat(bench.scheduler.spinThresholdNs()).isEqualTo(120_000);
        assertThat(bench.scheduler.statistics().latenessMaxNs()).isZero();
    }

    @Test
    void aStepSaysThatNoTickRanIfAChangeMovedTheGridAtTheLastMoment() {
        TickLoop loop = loop(0);
        bench.scheduler.addBackground("resynchronize", new BackgroundWork() {
            @Override
            public long poll() {
                assertThat(bench.scheduler.submit(scheduler -> {
                            scheduler.synchronize();
                            return true;
                        }))
                        .isNotNull();
                return IDLE;
            }

            @Override
            public long pollBudgetNs() {
                return 0;
            }
        });
        bench.clock.advance(PERIOD_NS - 1);
        assertThat(loop.step(2 * PERIOD_NS)).isFalse();
        assertThat(bench.scheduler.nextTickNs()).isEqualTo(2 * PERIOD_NS - 1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStepOwnsTheSchedulerAndLeavesItAsItFoundIt(boolean ownedBefore) {
        TickLoop loop = loop(0);
        Owner owner = bench.scheduler.owner();
        List<Boolean> owned = new ArrayList<>();
        bench.add(0, "a", TaskOptions.every(1), () -> owned.add(owner.isCaller()));
        if (ownedBefore) {
            assertThat(owner.take()).isEqualTo(Owner.NOBODY);
        }
        assertThat(List.of(loop.step(PERIOD_NS), loop.step(PERIOD_NS))).containsExactly(false, true);
        assertThat(owned).containsExactly(true);
        assertThat(owner.isCaller()).isEqualTo(ownedBefore);
    }

    @Test
    void aLoopIsRefusedWhileAnotherThreadOwnsTheScheduler() {
        TickLoop loop = loop(0);
        assertThat(bench.scheduler.owner().giveTo(new Thread(() -> {}))).isEqualTo(Owner.NOBODY);
        assertThatIllegalStateException().isThrownBy(() -> loop.step(0));
        assertThatIllegalStateException().isThrownBy(() -> loop.runFor(Duration.ZERO));
    }

    @Test
    void aListenerThatThrowsIsCountedAndOnlyItsFirstFailureIsNews() {
        bench = new Bench(
                0,
                builder -> builder.onTick((_, _) -> {
                    throw new IllegalStateException();
                }));
        bench.ticks(3);
        assertThat(bench.scheduler.firstFailures()).isOne();
    }

    @Test
    void setUpTimeIsNotCountedAsMissedTicks() {
        bench.clock.advance(5 * PERIOD_NS + 7);
        assertThat(loop(0).startNs()).isEqualTo(5 * PERIOD_NS + 7);
        assertThat(bench.scheduler.nextTickNs()).isEqualTo(6 * PERIOD_NS + 7);
    }

    @Test
    void aNewLoopLeavesASynchronizedGridWhereItIs() {
        bench.scheduler.synchronize();
        bench.clock.advance(7);
        loop(0);
        assertThat(bench.scheduler.nextTickNs()).isEqualTo(PERIOD_NS);
    }

    @Test
    void theListenerGetsEachTicksLatenessAndRunTime() {
        List<Long> heard = new ArrayList<>();
        bench = new Bench(0, builder -> builder.onTick((lateNs, runNs) -> heard.addAll(List.of(lateNs, runNs))));
        bench.add(0, "a", TaskOptions.every(2), () -> bench.clock.advance(300));
        bench.tickLate(20);
        bench.tick();
        assertThat(heard).containsExactly(20L, 300L, 0L, 0L);
    }

    @Test
    void aClockThatCanOnlyBeReadIsReadUntilTheTickIsDue() {
        AtomicLong nowNs = new AtomicLong();
        bench = new Bench(0, builder -> builder.clock(() -> nowNs.getAndAdd(100)));
        nowNs.set(PERIOD_NS - 1070);
        assertThat(bench.scheduler.update()).isTrue();
        assertThat(bench.scheduler.statistics().latenessMaxNs()).isEqualTo(30);
    }

    @Test
    void aClocksOwnSpinEndsOnTheFirstReadingThatIsNotEarly() {
        AtomicLong nowNs = new AtomicLong();
        WaitingClock clock = new WaitingClock() {
            @Override
            public long nanoTime() {
                return nowNs.addAndGet(100);
            }

            @Override
            public void sleepUntil(long timeNs) {
                nowNs.set(timeNs);
            }
        };
        assertThat(clock.spinUntil(500)).isEqualTo(500);
        assertThat(clock.spinUntil(901)).isEqualTo(1000);
    }
}
