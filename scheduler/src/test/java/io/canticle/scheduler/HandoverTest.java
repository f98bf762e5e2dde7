package io.canticle.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HandoverTest {
    private final Bench bench = new Bench();
    private final Scheduler scheduler = bench.scheduler;

    @Test
    void changesWaitForTheLoopAndReportTheirOutcome() {
        Runnable task = () -> bench.ran.add("a");
        Change added = scheduler.submit(s -> s.addTask(0, task, 1));
        Change refused = scheduler.submit(s -> s.addTask(9, task, 1));
        Change failed = scheduler.submit(s -> s.addTask(0, task, -1));
        assertThat(added.outcome()).isEqualTo(Change.Outcome.PENDING);

        assertThat(bench.tick()).isEqualTo("a");
        assertThat(List.of(added, refused, failed))
                .extracting(Change::outcome)
                .containsExactly(Change.Outcome.APPLIED, Change.Outcome.REFUSED, Change.Outcome.FAILED);
        assertThat(scheduler.failures()).isOne();
    }

    @Test
    void aFloodIsRefusedRatherThanLeftToHoldUpATick() {
        List<Change> changes = IntStream.range(0, 300)
                .mapToObj(i -> scheduler.submit(s -> true))
                .toList();
        bench.tick();
        assertThat(changes.subList(0, 256)).allMatch(change -> change.outcome() == Change.Outcome.APPLIED);
        assertThat(changes.subList(256, 300)).allMatch(change -> change.outcome() == Change.Outcome.REFUSED);
    }

    @Test
    void changesFromManyThreadsEachRunOnceAndInTheirSendersOrder() {
        int each = 5000;
        List<List<Integer>> applied = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        List<Thread> senders = applied.stream()
                .map(list -> Thread.ofPlatform().start(() -> {
                    for (int i = 0; i < each; i++) {
                        int number = i;
                        while (scheduler.submit(s -> list.add(number)).outcome() == Change.Outcome.REFUSED) {
                            LockSupport.parkNanos(1000);
                        }
                    }
                }))
                .toList();
        while (senders.stream().anyMatch(Thread::isAlive)) {
            bench.tick();
            LockSupport.parkNanos(1000);
        }
        bench.tick();
        assertThat(applied).containsOnly(IntStream.range(0, each).boxed().toList());
    }

    @Test
    void largeTablesLetTwiceTheirSizeWait() {
        Scheduler large = new Bench(0, builder -> builder.tasksPerController(100)).scheduler;
        assertThat(IntStream.range(0, 601)
                        .mapToObj(_ -> large.submit(_ -> true).outcome())
                        .toList())
                .containsOnlyOnce(Change.Outcome.REFUSED)
                .endsWith(Change.Outcome.REFUSED);
    }

    @Test
    void aLoopAppliesAChangeWithoutWaitingForTheNextTick() {
        Change change = scheduler.submit(_ -> true);
        new TickLoop(scheduler, bench.clock).runFor(Duration.ofNanos(Bench.PERIOD_NS / 2));
        assertThat(change.outcome()).isEqualTo(Change.Outcome.APPLIED);
    }
}
