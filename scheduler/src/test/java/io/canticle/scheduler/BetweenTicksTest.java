package io.canticle.scheduler;

import static io.canticle.scheduler.BackgroundWork.IDLE;
import static io.canticle.scheduler.Bench.PERIOD_NS;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Slots, bursts and interrupts, as the loop fits them between ticks of 1,000 us. It spins for the last 100. */
@ParameterizedClass
@ValueSource(longs = {0, -1_000_000_000})
class BetweenTicksTest {
    private final Bench bench;
    private final Background background;
    private final List<Long> noted = new ArrayList<>();
    private final Host host = new Host();

    BetweenTicksTest(long originNs) {
        bench = new Bench(originNs, builder -> builder);
        background = bench.scheduler.background();
    }

    /** It can wait on descriptor 3 only, and may have one interrupt, or wake late. */
    private final class Host implements WaitingClock {
        long interruptNs = Long.MAX_VALUE;
        long lateNs;

        @Override
        public long nanoTime() {
            return bench.clock.nanoTime();
        }

        @Override
        public void sleepUntil(long timeNs) {
            bench.clock.sleepUntil(timeNs + lateNs);
        }

        @Override
        public long spinUntil(long timeNs) {
            return bench.clock.spinUntil(timeNs);
        }

        @Override
        public boolean wakeOn(Interrupt interrupt) {
            return interrupt.descriptor() == 3;
        }

        @Override
        public boolean sleepUntilInterrupt(long timeNs) {
            boolean fires = nanoTime() < interruptNs && interruptNs < timeNs;
            sleepUntil(fires ? interruptNs : timeNs);
            return fires;
        }
    }

    /** Notes when each was run. */
    private void slotsAt(boolean complete, long... instantsUs) {
        Deque<Long> instantsNs = new ArrayDeque<>();
        for (long us : instantsUs) {
            instantsNs.add(bench.startNs + 1000 * us);
        }
        background.setTimedWork(new TimedWork() {
            @Override
            public long nextNs(long otherwiseNs) {
                return isPending() ? Math.min(instantsNs.getFirst(), otherwiseNs) : otherwiseNs;
            }

            @Override
            public boolean run(WaitingClock clock) {
                noted.add(bench.nowUs());
                instantsNs.removeFirst();
                return complete;
            }

            @Override
            public boolean isPending() {
                return !instantsNs.isEmpty();
            }
        });
    }

    /** Notes each step that was to read first. */
    private FakeWork bursty() {
        return new FakeWork(bench, IDLE) {
            @Override
            public void receiveFirst() {
                noted.add(bench.nowUs());
            }
        }.add();
    }

    /** It wants a step every 50 us, but can do without one for 400 us while the loop sleeps. */
    private FakeWork withInterrupt(int descriptor) {
        return new FakeWork(bench, 50_000) {
            @Override
            public Interrupt interrupt() {
                return new Interrupt() {
                    @Override
                    public int descriptor() {
                        return descriptor;
                    }
                };
            }

            @Override
            public long sleepNs() {
                return 400_000;
            }
        };
    }

    @Test
    void noStepRunsIntoASlot() {
        slotsAt(true, 205);
        FakeWork work = new FakeWork(bench, 90_000).add();
        bench.runUntilUs(400);
        assertThat(noted).containsExactly(205L);
        assertThat(work.steps).containsExactly(0L, 100L, 205L, 305L);
    }

    @ParameterizedTest
    @CsvSource({"true, 1", "false, 2"})
    void whatASlotLeavesUndoneIsDoneAtOnce(boolean complete, int steps) {
        slotsAt(complete, 500);
        FakeWork work = new FakeWork(bench, IDLE).add();
        bench.runUntilUs(600);
        assertThat(work.steps).isEqualTo(List.of(0L, 500L).subList(0, steps));
    }

    @Test
    void afterTheLastTickItsSlotsAreKeptAndThePortsServed() {
        TickLoop loop = new TickLoop(bench.scheduler, bench.clock);
        assertThat(loop.hasSlotsToCome()).isFalse();
        slotsAt(true, 300, 2500);
        FakeWork work = new FakeWork(bench, 990_000).add();
        assertThat(loop.nextInstantNs()).isEqualTo(bench.startNs + 300_000);
        for (int steps = 0; loop.finishSlots(); steps++) {
            assertThat(steps).isLessThan(10);
        }
        assertThat(noted).containsExactly(300L, 2500L);
        assertThat(work.steps).containsExactly(0L, 1000L, 2000L);
        assertThat(bench.scheduler.ticks()).isZero();
    }

    @Test
    void portsThatGetBurstsAreServedLastBeforeATickAndFirstAfterItTheMostEndangeredNearest() {
        FakeWork plain = new FakeWork(bench, IDLE).add();
        FakeWork second = bursty();
        FakeWork first = bursty();
        background.expectBursts(first);
        background.expectBursts(second);
        bench.runUntilUs(1100);
        assertThat(first.steps).containsExactly(0L, 986L, 1000L);
        assertThat(second.steps).containsExactly(10L, 976L, 1010L);
        assertThat(plain.steps).containsExactly(20L, 1020L);
        assertThat(noted).containsExactly(0L, 10L, 976L, 986L, 1000L, 1010L);
    }

    @Test
    void aroundASlotTooAndOtherWorkLeavesThemTheirTime() {
        slotsAt(true, 100);
        FakeWork greedy = new FakeWork(bench, 0).add();
        FakeWork port = bursty();
        background.expectBursts(port);
        bench.runUntilUs(120);
        assertThat(port.steps).containsExactly(0L, 90L, 100L);
        assertThat(greedy.steps).containsSequence(80L, 110L);
    }

    @Test
    void workThatIsAddedLaterLeavesThemTheirTimeTooButForItsFirstStep() {
        slotsAt(true, 25, 95);
        FakeWork port = bursty();
        background.expectBursts(port);
        FakeWork greedy = new FakeWork(bench, 0).add();
        bench.runUntilUs(94);
        assertThat(port.steps).containsExactly(0L, 25L, 85L);
        assertThat(greedy.steps).containsExactly(10L, 35L, 45L, 55L, 65L, 75L);
    }

    @Test
    void onlyTheFirstAndTheLastStepOfSuchAPortReadFirst() {
        FakeWork port = bursty();
        port.delayNs = 390_000;
        background.expectBursts(port);
        bench.runUntilUs(999);
        assertThat(port.steps).containsExactly(0L, 400L, 800L, 986L);
        assertThat(noted).containsExactly(0L, 986L);
    }

    @Test
    void workThatKeepsTheLoopGoesOnUntilItIsDoneOrASlotIsNear() {
        slotsAt(true, 30);
        FakeWork keeping = new FakeWork(bench, 0) {
            @Override
            public boolean keepsLoop() {
                return steps.size() < 6;
            }
        }.add();
        FakeWork other = new FakeWork(bench, IDLE).add();
        bench.runUntilUs(70);
        assertThat(noted).containsExactly(30L);
        assertThat(keeping.steps).containsExactly(0L, 10L, 20L, 40L, 50L, 60L);
        assertThat(other.steps).containsExactly(30L);
    }

    @ParameterizedTest
    @CsvSource({"-1, 410", "3, 410", "4, 60"})
    void theLoopSleepsThroughPollsOnlyIfTheInterruptCanWakeIt(int descriptor, long secondStepUs) {
        FakeWork work = withInterrupt(descriptor).add();
        new TickLoop(bench.scheduler, host).runFor(Duration.ofNanos(500_000));
        assertThat(work.steps).startsWith(0L, secondStepUs);
    }

    @Test
    void anInterruptBringsAStepAtOnceAndASpinningLoopPolls() {
        TickLoop loop = new TickLoop(bench.scheduler, host);
        FakeWork work = withInterrupt(3).add();
        FakeWork other = new FakeWork(bench, IDLE).add();
        host.interruptNs = bench.startNs + 40_000;
        loop.runFor(Duration.ofNanos(PERIOD_NS));
        assertThat(work.steps).containsExactly(0L, 40L, 450L, 860L, 920L, 980L);
        assertThat(other.steps).containsExactly(10L);
        assertThat(bench.statistics("work").maxLatenessNs()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"0, false, 900", "59, false, 959", "60, false,", "100, false,", "101, true,"})
    void aLoopThatWakesLateLeavesOutTheWarmingAndThenHasOverslept(long lateUs, boolean overslept, Long warmedUs) {
        background.whileSpinning(() -> noted.add(bench.nowUs()));
        List<Long> late = new ArrayList<>();
        host.lateNs = 1000 * lateUs;
        TickLoop loop = new TickLoop(bench.scheduler, host);
        loop.whenLate(() -> late.add(bench.nowUs()));
        loop.runFor(Duration.ofNanos(PERIOD_NS));
        assertThat(noted).isEqualTo(warmedUs == null ? List.of() : List.of(warmedUs));
        assertThat(background.hasOverslept()).isEqualTo(overslept);
        assertThat(late).isEqualTo(overslept ? List.of(900 + lateUs) : List.of());
    }

    @Test
    void theWarmingComesOnceBeforeATickAndNeverBeforeASlot() {
        List<Long> warmed = new ArrayList<>();
        background.whileSpinning(() -> warmed.add(bench.nowUs()));
        slotsAt(true, 500);
        new FakeWork(bench, 915_000).add();
        bench.runUntilUs(1000);
        assertThat(warmed).containsExactly(900L);
    }
}
