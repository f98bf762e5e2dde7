package io.canticle.realtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.canticle.can.CanDriver;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.IdFilter;
import io.canticle.can.PortCounter;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TaskOptions;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.DriftingClock;
import io.canticle.sim.VirtualClock;
import io.canticle.sync.TimeSync;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.agrona.concurrent.NanoClock;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways to put a program together wrongly, each of which is an error that says what to do. */
class WiringTest {
    private static final Duration TICK = Duration.ofMillis(10);

    private final CanFrame frame = new CanFrame().standard(1).data(1, 1);
    private final VirtualClock clock = new VirtualClock();
    private final Scheduler scheduler =
            Scheduler.builder().period(TICK).clock(clock).build();
    private final AtomicLong written = new AtomicLong();

    private CanPort port(NanoClock time) {
        return CanPort.of(
                new CanDriver() {
                    @Override
                    public boolean write(CanFrame sent) {
                        return written.incrementAndGet() > 0;
                    }

                    @Override
                    public boolean read(CanFrame into) {
                        return false;
                    }

                    @Override
                    public void close() {}
                },
                time);
    }

    private static void add(Scheduler to, Runnable task) {
        assertThat(to.addTask(0, task, 1)).isTrue();
    }

    private static RealtimeThread.Builder thread(Scheduler real) {
        return RealtimeThread.builder(real).priority(0).lockMemory(false).warnings(_ -> {});
    }

    @Test
    void anotherThreadMayUseAPortBeforeTheLoopAndAfterItButNotWhileItRuns() {
        Scheduler real = Scheduler.builder().period(TICK).build();
        CanPort port = port(new MonotonicClock());
        real.addBackground("can0", port);
        assertThat(port.send(frame)).isTrue();

        try (RealtimeThread _ = thread(real).start()) {
            List<ThrowingCallable> uses = List.of(
                    () -> port.send(frame),
                    () -> port.sendCyclic(frame),
                    () -> port.receive(frame),
                    () -> port.accept(IdFilter.none()),
                    port::poll,
                    () -> port.onReceived(_ -> {}),
                    () -> port.onSent(_ -> {}),
                    port::close,
                    port::reset,
                    () -> assertThat(real.addTask(0, () -> {}, TaskOptions.every(1)))
                            .isFalse(),
                    () -> assertThat(real.addTask(0, () -> {}, 1)).isFalse(),
                    () -> real.removeTask(0, () -> {}),
                    () -> real.addBackground("other", port(new MonotonicClock())),
                    () -> new TickLoop(real, new MonotonicClock()),
                    () -> add(real, () -> {}),
                    real::synchronize,
                    real::update,
                    () -> thread(real).start());
            uses.forEach(use -> assertThatThrownBy(use)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("scheduler.submit"));
        }

        assertThat(port.send(frame)).isTrue();
        assertThat(port.counters().get(PortCounter.OFFERED)).isEqualTo(2);
    }

    @Test
    void soItIsWithATickLoop() {
        CanPort port = port(clock);
        scheduler.addBackground("can0", port);
        List<Throwable> thrown = new ArrayList<>();
        add(
                scheduler,
                () -> Threads.join(
                        Thread.ofPlatform().start(() -> thrown.add(catchThrowable(() -> port.send(frame))))));

        new TickLoop(scheduler, clock).runFor(TICK);

        assertThat(thrown).singleElement().isInstanceOf(IllegalStateException.class);
        assertThat(written).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPortThatNoLoopServesIsAnError(boolean sends) {
        CanPort port = port(clock);
        add(scheduler, sends ? () -> port.sendCyclic(frame) : () -> port.receive(frame));

        assertThatThrownBy(() -> new TickLoop(scheduler, clock).runFor(Duration.ofSeconds(3)))
                .hasMessageContaining("addBackground");
    }

    @Test
    void soIsOneThatHasOnlyUpdate() {
        CanPort port = port(clock);
        scheduler.addBackground("can0", port);
        add(scheduler, () -> port.sendCyclic(frame));

        assertThatThrownBy(() -> IntStream.range(0, 30).forEach(_ -> {
                    clock.advance(TICK.toNanos());
                    scheduler.update();
                }))
                .hasMessageContaining("RealtimeThread or a TickLoop");
    }

    @Test
    void soIsOneThatIsUsedBetweenCallsOfUpdate() {
        CanPort port = port(clock);
        scheduler.addBackground("can0", port);

        assertThatThrownBy(() -> updateAnd(_ -> port.send(frame))).hasMessageContaining("RealtimeThread or a TickLoop");
    }

    private void updateAnd(IntConsumer afterTick) {
        for (int tick = 1; tick <= 1000; tick++) {
            clock.advance(TICK.toNanos());
            scheduler.update();
            afterTick.accept(tick);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10, 150})
    void aProgramMayPollItsPortItself(int everyTicks) {
        CanPort port = port(clock);
        scheduler.addBackground("can0", port);
        port.poll();
        add(scheduler, () -> port.sendCyclic(frame));

        updateAnd(tick -> {
            if (tick % everyTicks == 0) {
                port.poll();
            }
        });

        assertThat(scheduler.failures()).isZero();
        assertThat(written).hasValue(1000 / everyTicks);
    }

    @ParameterizedTest
    @ValueSource(strings = {"master", "follower", "submit", "polled at set-up"})
    void anUnservedPortIsFoundHoweverTheLoopUsesIt(String how) {
        CanPort port = port(clock);
        switch (how) {
            case "master", "follower" ->
                scheduler.addBackground(
                        "sync", TimeSync.builder(how.equals("master")).open(port, clock, TICK));
            case "submit" ->
                add(
                        scheduler,
                        () -> assertThat(scheduler.submit(_ -> port.send(frame)))
                                .isNotNull());
            default -> {
                port.send(frame);
                port.poll();
                add(scheduler, () -> port.send(frame));
            }
        }

        assertThatThrownBy(() -> new TickLoop(scheduler, clock).runFor(Duration.ofSeconds(3)))
                .hasMessageContaining("addBackground");
    }

    @Test
    void runForKeepsThePortsBetweenItsSteps() {
        List<Boolean> owned = new ArrayList<>();
        Scheduler[] looping = {null};
        WaitingClock watching = new WaitingClock() {
            @Override
            public long nanoTime() {
                owned.add(looping[0] != null && looping[0].owner().isCaller());
                return clock.nanoTime();
            }

            @Override
            public void sleepUntil(long timeNs) {
                clock.sleepUntil(timeNs);
            }

            @Override
            public long spinUntil(long timeNs) {
                return clock.spinUntil(timeNs);
            }
        };
        looping[0] = Scheduler.builder().period(TICK).clock(watching).build();

        new TickLoop(looping[0], watching).runFor(Duration.ofMillis(35));

        assertThat(owned.subList(owned.indexOf(true), owned.lastIndexOf(true))).containsOnly(true);
        assertThat(looping[0].owner().isCaller()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPortOfTwoSchedulersBelongsToTheOneThatRuns(boolean first) {
        CanPort port = port(clock);
        List<Throwable> thrown = new ArrayList<>();
        Scheduler other = Scheduler.builder().period(TICK).clock(clock).build();
        scheduler.addBackground("can0", port);
        other.addBackground("can0", port);
        Scheduler running = first ? scheduler : other;
        add(running, () -> Threads.join(Thread.ofPlatform().start(() -> thrown.add(catchThrowable(port::poll)))));
        add(running, () -> port.send(frame));

        new TickLoop(running, clock).runFor(Duration.ofMillis(15));

        assertThat(thrown).singleElement().asString().contains("added to several schedulers");
        assertThat(written).hasValue(1);
    }

    @Test
    void theRealtimeThreadServesItsOtherPortsAndThrowsAtTheEnd() {
        CanPort forgotten = port(clock);
        CanPort served = port(clock);
        scheduler.addBackground("served", served);
        add(scheduler, () -> forgotten.sendCyclic(frame));
        add(scheduler, () -> served.sendCyclic(frame));

        assertThatThrownBy(thread(scheduler).duration(Duration.ofMillis(1005)).start()::await)
                .hasMessageContaining("addBackground");
        assertThat(written).hasValue(100);
    }

    @Test
    void slowSetUpAndAPortThatItsTaskPollsAreNoMistakes() {
        CanPort port = port(clock);
        for (int i = 0; i < 5; i++) {
            port.send(frame);
            clock.advance(1_000_000_000);
        }
        add(scheduler, () -> {
            port.send(frame);
            port.poll();
        });

        new TickLoop(scheduler, clock).runFor(Duration.ofSeconds(1));

        assertThat(written).hasValue(100);
    }

    @Test
    void aLoopOrAPortOnAnotherClockIsRefused() {
        Scheduler real = Scheduler.builder().period(TICK).build();

        assertThatThrownBy(() -> new TickLoop(real, clock)).hasMessageContaining("different clocks");
        assertThatThrownBy(() -> new TickLoop(scheduler, new VirtualClock())).hasMessageContaining("different clocks");
        assertThatThrownBy(() -> real.addBackground("can0", port(clock))).hasMessageContaining("different clocks");
    }

    @Test
    void soIsALoopWhoseSchedulerDriftsAway() {
        Scheduler drifting = Scheduler.builder()
                .period(TICK)
                .clock(new DriftingClock(clock, 500, 0))
                .build();
        TickLoop loop = new TickLoop(drifting, clock);

        assertThatThrownBy(() -> loop.runFor(Duration.ofSeconds(10))).hasMessageContaining("different clocks");
    }
}
