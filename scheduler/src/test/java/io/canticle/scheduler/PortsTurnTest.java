package io.canticle.scheduler;

import static io.canticle.scheduler.BackgroundWork.IDLE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How long the second tick waits for a port, after a first that began at 1,000 us and was long. */
@ParameterizedClass
@ValueSource(longs = {0, -1_000_000_000})
class PortsTurnTest {
    private final Bench bench;
    private final List<Long> ticks = new ArrayList<>();
    private final List<Long> longTicks = new ArrayList<>();

    PortsTurnTest(long originNs) {
        bench = new Bench(originNs, builder -> builder);
    }

    private final class Port extends FakeWork {
        int frames;
        boolean blocked;

        Port(long delayNs) {
            super(bench, delayNs);
            add();
        }

        @Override
        public long poll() {
            long idleNs = super.poll();
            frames -= frames > 0 && !blocked ? 1 : 0;
            return frames > 0 ? 0 : idleNs;
        }

        @Override
        public boolean isPort() {
            return true;
        }

        @Override
        public int backlog() {
            return frames;
        }

        @Override
        public void afterLongTick(long tookNs) {
            longTicks.add(tookNs / 1000);
        }
    }

    private long secondTickUs(long firstTakesUs, Port port, int frames) {
        bench.add(0, "task", TaskOptions.every(1), () -> {
            ticks.add(bench.nowUs());
            if (ticks.size() == 1) {
                port.frames = frames;
                bench.clock.advance(1000 * firstTakesUs);
            }
        });
        bench.runUntilUs(2000);
        return ticks.get(1);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            # The frames leave, 10 us each, and the tick follows at once.
            990,   5,    2040
            # With no frame to send, the port still gets one step.
            1000,  0,    2010
            # The turn lasts as long as the tick took, and one step.
            800,   1000, 2610
            501,   1000, 2011
            # It lasts a period at most.
            1500,  1000, 3510
            # A tick of half a period never delays the next.
            500,   1000, 2000
            """)
    void theNextTickWaitsUntilTheFramesHaveLeftOrTheTurnIsOver(long takesUs, int frames, long nextUs) {
        assertThat(secondTickUs(takesUs, new Port(IDLE), frames)).isEqualTo(nextUs);
    }

    @Test
    void aBlockedBusCostsAQuarterOfAPeriodAndOneStep() {
        Port port = new Port(IDLE);
        port.blocked = true;
        assertThat(secondTickUs(990, port, 5)).isEqualTo(1990 + 250 + 10);
    }

    @Test
    void soDoesAPortThatNeverStopsReceiving() {
        assertThat(secondTickUs(990, new Port(0), 0)).isEqualTo(1990 + 250 + 10);
    }

    @ParameterizedTest
    @CsvSource({"990, 1990", "995, 1995"})
    void aPortGetsItsStepEvenIfThatDoesNotEndBeforeTheTick(long takesUs, long stepUs) {
        Port port = new Port(IDLE);
        bench.add(0, "task", TaskOptions.every(1), () -> bench.clock.advance(1000 * takesUs));
        bench.clock.advance(Bench.PERIOD_NS);
        assertThat(bench.scheduler.update()).isTrue();
        bench.scheduler.background().poll(bench.scheduler.nextTickNs());
        assertThat(port.steps).containsExactly(stepUs);
    }

    @Test
    void everyPortGetsItsTurn() {
        Port idle = new Port(IDLE);
        assertThat(secondTickUs(990, new Port(IDLE), 5)).isEqualTo(2050);
        assertThat(idle.steps).contains(1990L);
    }

    @ParameterizedTest
    @CsvSource({"749, false", "750, true"})
    void aPortIsToldOfATickThatLeavesAQuarterOfThePeriodOrLess(long takesUs, boolean told) {
        secondTickUs(takesUs, new Port(IDLE), 0);
        assertThat(longTicks).isEqualTo(told ? List.of(takesUs) : List.of());
    }

    @Test
    void whatMustComeBeforeThePortsRunsOnceAfterEachTick() {
        List<Long> before = new ArrayList<>();
        bench.scheduler.background().beforePorts(() -> before.add(bench.nowUs()));
        Port port = new Port(IDLE);
        secondTickUs(300, port, 2);
        assertThat(before).containsExactly(1300L);
        assertThat(port.steps).containsExactly(0L, 1300L, 1310L);
    }
}
