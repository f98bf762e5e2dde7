package io.canticle.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.VirtualClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThrottleGuardTest {
    private static final long SECOND_NS = 1_000_000_000;

    private final VirtualClock time = new VirtualClock();
    private final List<long[]> cpuByTime = new ArrayList<>();
    private long sleptNs;
    private long longestSleepNs;

    private final WaitingClock clock = new WaitingClock() {
        @Override
        public long nanoTime() {
            return time.nanoTime();
        }

        @Override
        public void sleepUntil(long timeNs) {
            sleptNs += timeNs - time.nanoTime();
            longestSleepNs = Math.max(longestSleepNs, timeNs - time.nanoTime());
            time.sleepUntil(timeNs);
        }

        @Override
        public long spinUntil(long timeNs) {
            return time.spinUntil(timeNs);
        }
    };

    private ThrottleGuard run(Scheduler scheduler, double share) {
        ThrottleGuard guard = new ThrottleGuard(clock, () -> time.nanoTime() - sleptNs, share, SECOND_NS);
        TickLoop loop = new TickLoop(scheduler, clock);
        while (loop.hasWorkBy(4 * SECOND_NS)) {
            guard.restIfOwed(loop.step(4 * SECOND_NS), scheduler.nextTickNs());
            cpuByTime.add(new long[] {time.nanoTime(), time.nanoTime() - sleptNs});
        }
        return guard;
    }

    private Scheduler scheduler(long spinNs, long taskNs) {
        Scheduler scheduler = Scheduler.builder()
                .period(Duration.ofMillis(1))
                .spinThreshold(Duration.ofNanos(spinNs))
                .clock(clock)
                .build();
        assertThat(scheduler.addTask(0, () -> time.advance(taskNs), 1)).isTrue();
        return scheduler;
    }

    private long mostCpuInAnySecond() {
        long most = 0;
        int from = 0;
        for (long[] sample : cpuByTime) {
            while (sample[0] - cpuByTime.get(from + 1)[0] >= SECOND_NS) {
                from++;
            }
            most = Math.max(most, sample[1] - cpuByTime.get(from)[1]);
        }
        return most;
    }

    @Test
    void aLoopThatAlwaysSpinsRestsInItsSlackAndNoTickIsLate() {
        Scheduler scheduler = scheduler(1_000_000, 50_000);
        assertThat(run(scheduler, 0.95).rests()).isPositive();
        assertThat(mostCpuInAnySecond()).isBetween(900_000_000L, 949_000_000L);
        assertThat(scheduler.statistics().latenessMaxNs()).isZero();
    }

    @Test
    void anOverloadedLoopTakesShortRestsInPlaceOfOneLongStop() {
        run(scheduler(200_000, 1_300_000), 0.95);
        assertThat(mostCpuInAnySecond()).isLessThan(949_000_000L);
        assertThat(longestSleepNs).isLessThanOrEqualTo(800_000);
    }

    @ParameterizedTest
    @CsvSource({"200000, 0.95", "1000000, 1"})
    void neverRestsALoopThatSleepsEnoughOrHasNoThrottle(long spinNs, double share) {
        assertThat(run(scheduler(spinNs, 500_000), share).rests()).isZero();
    }
}
