package io.canticle.realtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.canticle.linux.Libc;
import io.canticle.linux.ThreadControl;
import io.canticle.testing.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Its clock moves only when the test moves it, so nothing here depends on how fast the machine is. */
class StallWatchdogTest {
    private static final Duration TIMEOUT = Duration.ofMillis(100);

    private final AtomicLong nowNs = new AtomicLong(1_000_000_000);

    private StallWatchdog stalled(Duration timeout, Runnable action) {
        StallWatchdog watchdog = new StallWatchdog(nowNs::get, timeout, action);
        watchdog.feed();
        nowNs.addAndGet(timeout.toNanos());
        return watchdog;
    }

    @Test
    void itIsArmedByTheFirstFeedAndFiresOnceExactlyATimeoutAfterTheLast() {
        List<Long> firings = new ArrayList<>();
        StallWatchdog watchdog = new StallWatchdog(nowNs::get, Duration.ofNanos(100), () -> firings.add(nowNs.get()));
        for (long timeNs = 0; timeNs < 1000; timeNs++) {
            nowNs.set(timeNs);
            watchdog.check();
            if (timeNs == 300 || timeNs == 399) {
                watchdog.feed();
            }
            assertThat(watchdog.hasFired()).isEqualTo(timeNs >= 499);
        }
        assertThat(firings).containsExactly(499L);
    }

    @Test
    void itsThreadSleepsBetweenLooksAndClosingDoesNotWaitForTheNext() {
        CompletableFuture<Thread> acting = new CompletableFuture<>();
        try (StallWatchdog watchdog = stalled(Duration.ofDays(1), () -> acting.complete(Thread.currentThread()))) {
            watchdog.start(0);
            Thread thread = acting.join();
            Await.until(() -> thread.getState() == Thread.State.TIMED_WAITING);
        }
        assertThat(acting.join().isAlive()).isFalse();
    }

    @Test
    void itsThreadLooksTenTimesInEachTimeout() {
        CompletableFuture<Long> firedNs = new CompletableFuture<>();
        nowNs.set(0);
        try (StallWatchdog watchdog =
                new StallWatchdog(nowNs::get, TIMEOUT, () -> firedNs.complete(nowNs.get()), nowNs::addAndGet)) {
            watchdog.feed();
            // Its looks then fall just short of the timeout, which is the worst case.
            nowNs.set(TIMEOUT.toNanos() / 10 - 1);
            watchdog.start(0);
            assertThat(firedNs.join()).isEqualTo(Duration.ofMillis(110).toNanos() - 1);
        }
    }

    @Test
    void closingWaitsForAnActionThatHasBegun() {
        CompletableFuture<Void> release = new CompletableFuture<>();
        StallWatchdog watchdog = stalled(TIMEOUT, release::join);
        watchdog.start(0);
        Await.until(watchdog::hasFired);
        Thread closer = Thread.ofPlatform().start(watchdog::close);
        try {
            Await.until(() -> closer.getState() == Thread.State.WAITING || !closer.isAlive());
            assertThat(closer.isAlive()).isTrue();
        } finally {
            release.complete(null);
            Threads.join(closer);
        }
    }

    @ParameterizedTest
    @CsvSource({"80, 81, 81, 0", "80, 80, 80, 1", "80, 79, 0, 0", "99, 99, 99, 0", "0, 99, 0, 0"})
    void itWarnsIfOnlyTheLoopGetsItsPriorityAndWatchesAllTheSame(int loop, int limit, int taken, int lines) {
        RefusingHost host = new RefusingHost();
        host.priorityLimit = limit;
        List<String> warnings = new ArrayList<>();
        try (StallWatchdog watchdog = stalled(TIMEOUT, () -> {})) {
            watchdog.startAbove(host, loop, false, warnings::add);
            Await.until(watchdog::hasFired);
        }
        assertThat(host.fifoPriority).isEqualTo(taken);
        assertThat(warnings).hasSize(lines).allMatch(line -> line.matches("the stall watchdog .*rtprio 81.*"));
    }

    @Test
    void inStrictModeThatIsAnError() {
        RefusingHost host = new RefusingHost();
        host.priorityLimit = 80;
        StallWatchdog watchdog = stalled(TIMEOUT, () -> {});
        assertThatThrownBy(() -> watchdog.startAbove(host, 80, true, _ -> {}))
                .isInstanceOf(HostRefusedException.class)
                .hasMessageContaining("rtprio 81");
    }

    @Test
    void itsThreadRunsInSchedFifoIfTheHostGrantsThat() {
        assumeTrue(Libc.AVAILABLE, "no native calls");
        CompletableFuture<Boolean> granted = CompletableFuture.supplyAsync(
                () -> {
                    ThreadControl control = new ThreadControl();
                    control.setFifo(0, 1);
                    return control.isFifo(0);
                },
                Thread.ofPlatform()::start);
        CompletableFuture<Boolean> fifo = new CompletableFuture<>();
        try (StallWatchdog watchdog = stalled(TIMEOUT, () -> fifo.complete(new ThreadControl().isFifo(0)))) {
            watchdog.start(1);
            assertThat(fifo.join()).isEqualTo(granted.join());
        }
    }
}
