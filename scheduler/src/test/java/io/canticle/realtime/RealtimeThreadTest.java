package io.canticle.realtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.canticle.linux.Errno;
import io.canticle.linux.Libc;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import io.canticle.scheduler.TickStatistics;
import io.canticle.sim.VirtualClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RealtimeThreadTest {
    private final RefusingHost host = new RefusingHost();
    private final List<String> warnings = new CopyOnWriteArrayList<>();
    private final VirtualClock clock = new VirtualClock();
    private final Scheduler scheduler =
            Scheduler.builder().period(Duration.ofMillis(1)).clock(clock).build();

    private RealtimeThread.Builder builder() {
        return RealtimeThread.builder(scheduler)
                .host(host)
                .warnings(warnings::add)
                .duration(Duration.ofMillis(20));
    }

    private ThreadStatus run(RealtimeThread.Builder builder) {
        try (RealtimeThread thread = builder.start()) {
            thread.await();
            return thread.status();
        }
    }

    @Test
    void takesTheLastCpuByDefaultAndRunsForItsDuration() {
        clock.advance(5_500_000);
        assertThat(run(builder())).isEqualTo(new ThreadStatus(OptionalInt.of(3), true, true, List.of()));
        assertThat(scheduler.statistics()).returns(20L, TickStatistics::ticks).returns(0L, TickStatistics::missedTicks);
        assertThat(warnings).isEmpty();
    }

    @Test
    void keepsAGridThatWasSynchronized() {
        scheduler.synchronize();
        clock.advance(5_500_000);
        run(builder());
        assertThat(scheduler.nextTickNs() % 1_000_000).isZero();
    }

    @ParameterizedTest
    @CsvSource({"1-2, 2", "'0,6-7', 3"})
    void prefersAnIsolatedCpuIfItCanHaveIt(String isolated, int expected) {
        host.isolated.or(KernelFiles.parseCpuList(isolated));
        assertThat(run(builder()).pinnedCpu()).hasValue(expected);
    }

    @Test
    void eachRefusalIsOneLineWithItsRemedyAndTheLoopRuns() {
        host.refusal = -Errno.EPERM;
        ThreadStatus status = run(builder().cpu(2));
        assertThat(status).isEqualTo(new ThreadStatus(OptionalInt.empty(), false, false, warnings));
        assertThat(warnings)
                .satisfiesExactly(
                        line -> assertThat(line).contains("CPU 2", "{0, 1, 2, 3}"),
                        line -> assertThat(line).contains("timer slack", "prctl"),
                        line -> assertThat(line).contains("lock memory", "memlock unlimited"),
                        line -> assertThat(line).contains("SCHED_FIFO", "priority 80", "rtprio 81"))
                .noneMatch(line -> line.contains("\n"));
        assertThat(scheduler.ticks()).isEqualTo(20);
    }

    @Test
    void believesOnlyWhatItReadsBack() {
        host.pretends = true;
        assertThat(run(builder()))
                .returns(OptionalInt.empty(), ThreadStatus::pinnedCpu)
                .returns(false, ThreadStatus::fifo);
        assertThat(warnings).hasSize(2).allMatch(line -> line.contains("reads back otherwise"));
    }

    @Test
    void inStrictModeARefusalIsAnErrorAndNoTickRuns() {
        assertThatThrownBy(() -> builder().cpu(9).strict(true).start())
                .isInstanceOf(HostRefusedException.class)
                .hasMessageContaining("cannot pin to CPU 9");
        assertThat(scheduler.ticks()).isZero();
    }

    @Test
    void aFailingTaskAndOverloadAreEachPutIntoWordsOnceOffTheLoop() {
        Set<String> threads = new HashSet<>();
        Runnable task = () -> {
            clock.advance(1_500_000);
            throw new IllegalStateException("no sensor");
        };
        assertThat(scheduler.addTask(0, task, TaskOptions.every(1).named("pedals")))
                .isTrue();
        run(builder().priority(0).warnings(line -> {
            threads.add(Thread.currentThread().getName());
            warnings.add(line);
        }));
        assertThat(warnings)
                .satisfiesExactly(
                        line -> assertThat(line)
                                .contains("\"pedals\" threw java.lang.IllegalStateException: no sensor"),
                        line -> assertThat(line).startsWith("overload"));
        assertThat(threads).containsExactly("canticle-report");
    }

    @Test
    void aTaskCanCloseItsOwnThread() {
        CompletableFuture<RealtimeThread> thread = new CompletableFuture<>();
        assertThat(scheduler.addTask(
                        0, () -> thread.join().close(), TaskOptions.every(0).offset(4)))
                .isTrue();
        thread.complete(builder().start());
        thread.join().await();
        assertThat(scheduler.ticks()).isEqualTo(5);
    }

    @Test
    void closesWithoutWaitingForAFarTick() {
        Scheduler slow = Scheduler.builder().period(Duration.ofHours(1)).build();
        RealtimeThread.builder(slow).host(host).start().close();
        assertThat(slow.ticks()).isZero();
    }

    @Test
    void theKernelShowsWhatTheStatusSays() {
        assumeTrue(Libc.AVAILABLE, "needs Linux");
        CompletableFuture<List<String>> seen = new CompletableFuture<>();
        Scheduler real = Scheduler.builder().period(Duration.ofMillis(1)).build();
        assertThat(real.addTask(0, () -> seen.complete(List.of(proc("status"), proc("stat"))), 0))
                .isTrue();
        try (RealtimeThread thread = RealtimeThread.builder(real)
                .lockMemory(false)
                .priority(7)
                .warnings(warnings::add)
                .start()) {
            ThreadStatus status = thread.status();
            assertThat(seen.join().get(0))
                    .contains("Cpus_allowed_list:\t" + status.pinnedCpu().orElseThrow() + "\n");
            List<String> fields =
                    List.of(seen.join().get(1).replaceFirst(".*\\) ", "").split(" ", -1));
            assertThat(fields.subList(37, 39))
                    .as("priority and policy")
                    .isEqualTo(status.fifo() ? List.of("7", "1") : List.of("0", "0"));
        }
    }

    @Test
    void theMonotonicClockNeverWakesEarly() {
        MonotonicClock real = new MonotonicClock();
        for (int i = 0; i < 20; i++) {
            long dueNs = real.nanoTime() + 100_000L * i;
            real.sleepUntil(dueNs);
            assertThat(real.nanoTime() - dueNs).isNotNegative();
        }
    }

    private static String proc(String name) {
        try {
            return Files.readString(Path.of("/proc/thread-self", name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
