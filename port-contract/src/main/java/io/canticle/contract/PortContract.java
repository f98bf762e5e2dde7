package io.canticle.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import com.sun.management.ThreadMXBean;
import io.canticle.Internal;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.IdFilter;
import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.can.QueuedPort;
import io.canticle.driver.mcp2515.Mcp2515Port;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.Preloader;
import io.canticle.scheduler.BackgroundWork;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TickLoop;
import io.canticle.scheduler.WaitingClock;
import io.canticle.sim.SimulatedMcp2515;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * What every port promises, as JUnit tests on two ports that share one bus. Extend it, and implement {@link #open}.
 * Nothing depends on how fast the machine is.
 */
@SuppressWarnings("NullAway.Init") // The ports are opened before each test.
public abstract class PortContract {
    /** The bus's rate, in bits a second. */
    protected static final int BITRATE = 500_000;

    /** A lifetime that no test outlasts, and the longest that a test waits. */
    protected static final long LONG_NS = 120_000_000_000L;

    /** All that gets a step while a test waits: both ports, and what you add, such as a model of the bus. */
    protected final List<BackgroundWork> polled = new ArrayList<>();

    /** The ports' clock. For virtual time, set it to a {@code VirtualClock} in your constructor. */
    protected WaitingClock clock = new MonotonicClock();

    /** The first port, which most tests send from. */
    protected CanPort a;

    /** The second port. */
    protected CanPort b;

    private final Deque<AutoCloseable> toClose = new ArrayDeque<>();
    private final CanFrame frame = new CanFrame();

    /** Opens port 0 or port 1, with no traffic counted yet. Each test opens both, and closes them at its end. */
    protected abstract CanPort open(int number) throws Exception;

    @BeforeEach
    final void openBoth() throws Exception {
        a = closeLater(open(0));
        b = closeLater(open(1));
        polled.addAll(List.of(a, b));
    }

    /** Closes this after the test. The last to be given is closed first. */
    protected final <T extends AutoCloseable> T closeLater(T resource) {
        toClose.push(resource);
        return resource;
    }

    @AfterEach
    final void closeAll() throws Exception {
        while (!toClose.isEmpty()) {
            toClose.pop().close();
        }
    }

    @Internal
    protected final void poll() {
        long delayNs = 1_000_000;
        for (int i = 0; i < polled.size(); i++) {
            delayNs = Math.min(delayNs, polled.get(i).poll());
        }
        clock.sleepUntil(clock.nanoTime() + delayNs);
    }

    /** Polls until the condition holds, and fails if it never does. */
    protected final void until(BooleanSupplier condition) {
        long endNs = clock.nanoTime() + LONG_NS;
        while (!condition.getAsBoolean()) {
            if (clock.nanoTime() - endNs > 0) {
                fail("Waited in vain. The ports are %s %s and %s %s", a.state(), a.counters(), b.state(), b.counters());
            }
            poll();
        }
    }

    @Internal
    protected final String next(CanPort port) {
        until(() -> port.receive(frame));
        return frame.toString();
    }

    @Internal
    protected static long count(CanPort port, PortCounter counter) {
        return port.counters().get(counter);
    }

    @Internal
    protected static CanFrame numbered(int id, long number) {
        return new CanFrame().standard(id).data(8, number);
    }

    /** Sends a frame that must be the next to arrive, so that nothing came before it. */
    @Internal
    protected final void assertNothingElseArrives() {
        a.send(new CanFrame().standard(0x7FF), LONG_NS);
        assertThat(next(b)).isEqualTo("7FF#");
    }

    /** The greatest length that a remote frame asks for. Lower it only for a fault in a device's emulation. */
    @Internal
    protected int longestRemoteLength() {
        return CanFrame.MAX_LENGTH;
    }

    @Test
    final void everyKindOfFrameCrossesBothWaysAndNoneComesBack() {
        Random random = new Random(1);
        for (int i = 0; i < 36; i++) {
            CanFrame sent = new CanFrame()
                    .reset(random.nextInt(i % 2 == 0 ? 0x800 : 1 << 29), i % 2 == 1)
                    .data(i / 4, random.nextLong());
            if (i % 4 >= 2) {
                sent.remote(Math.min(i / 4, longestRemoteLength()));
            }
            for (List<CanPort> way : List.of(List.of(a, b), List.of(b, a))) {
                long beforeNs = clock.nanoTime();
                assertThat(way.get(0).send(sent, LONG_NS)).isTrue();
                assertThat(next(way.get(1))).isEqualTo(sent.toString());
                assertThat(frame.timestampNs()).isBetween(beforeNs - 1_000_000_000, clock.nanoTime() + 1_000_000_000);
            }
        }
        until(() -> a.pending() + b.pending() == 0);
        assertThat(List.of(a, b)).allSatisfy(port -> {
            assertThat(port.counters()).hasToString("{offered=36, sent=36, received=36}");
            assertThat(port.state()).isEqualTo(PortState.ACTIVE);
        });
    }

    @Test
    final void fdFramesCrossAmongClassicOnesIfThePortsHaveADataBitRate() {
        Random random = new Random(2);
        for (int i = 0; i < 64 && a.dataBitrate() > 0; i++) {
            CanFrame sent = new CanFrame()
                    .reset(random.nextInt(i % 2 == 0 ? 0x800 : 1 << 29), i % 2 == 1)
                    .fd(CanFrame.lengthOfCode(i / 4), i % 4 >= 2);
            IntStream.range(0, sent.length()).forEach(at -> sent.setByte(at, random.nextInt()));
            CanFrame classic = new CanFrame().copyFrom(sent).data(i % 9, i);
            for (List<CanPort> way : List.of(List.of(a, b), List.of(b, a))) {
                for (CanFrame one : List.of(sent, classic)) {
                    assertThat(way.get(0).send(one, LONG_NS)).isTrue();
                    assertThat(next(way.get(1))).isEqualTo(one.toString());
                }
            }
        }
        if (a.dataBitrate() == 0 && a instanceof QueuedPort) {
            assertThat(a.send(new CanFrame().standard(1).fd(8, true), LONG_NS)).isFalse();
            assertThat(count(a, PortCounter.CANCELLED)).isOne();
        }
        assertNothingElseArrives();
    }

    @Test
    final void aBurstArrivesInOrderOrItsLossIsCounted() {
        IntStream.range(0, 300).forEach(i -> a.send(numbered(0x123, i), 300 * LONG_NS));
        // Each frame gets a wait of its own, so a slow machine may take any time over the whole burst.
        while (a.pending() > 0) {
            int before = a.pending();
            until(() -> a.pending() < before);
        }
        until(() -> b.available() == 300 || b.counters().dropped() > 0);
        assertThat(count(a, PortCounter.SENT)).isEqualTo(300);
        List<Long> numbers = new ArrayList<>();
        while (b.receive(frame)) {
            numbers.add(frame.data());
        }
        assertThat(numbers).isNotEmpty().doesNotHaveDuplicates();
        if (b.counters().dropped() == 0) {
            assertThat(numbers).isSorted();
        }
    }

    @Test
    final void theMostUrgentLeavesFirstAndTheMonitorSeesIt() {
        List<Integer> ids = new ArrayList<>();
        a.onSent(sent -> ids.add(sent.id()));
        Stream.of(0x500, 0x100, 0x700, 0x300, 0x200).forEach(id -> a.send(numbered(id, 0), LONG_NS));
        until(() -> a.pending() == 0);
        assertThat(ids).containsExactly(0x100, 0x200, 0x300, 0x500, 0x700);
    }

    @Test
    final void aWaitingCyclicFrameIsReplacedAndAnExpiredOneNeverLeaves() {
        a.send(numbered(0x100, 9), 0);
        a.sendCyclic(numbered(0x201, 1), LONG_NS);
        a.sendCyclic(numbered(0x201, 2), LONG_NS);
        assertThat(next(b)).isEqualTo("201#0200000000000000");
        assertNothingElseArrives();
        assertThat(List.of(count(a, PortCounter.REPLACED), count(a, PortCounter.EXPIRED)))
                .containsExactly(1L, 1L);
    }

    @Test
    final void onlyAcceptedIdsArrive() {
        b.accept(IdFilter.none().standard(0x7FF, 0x123).extended(0x124));
        until(() -> !(b instanceof Mcp2515Port chip) || chip.isSettled());
        a.send(new CanFrame().standard(0x124), LONG_NS);
        a.send(new CanFrame().extended(0x123), LONG_NS);
        until(() -> a.pending() == 0);
        a.send(new CanFrame().extended(0x124), LONG_NS);
        assertThat(next(b)).isEqualTo("00000124#");
        assertNothingElseArrives();
    }

    @Test
    final void aFullQueueRefusesAndClosingCountsWhatWasLeft() {
        long accepted =
                IntStream.range(0, 600).filter(i -> a.send(numbered(0x123, i))).count();
        a.close();
        a.close();
        assertThat(a.send(numbered(1, 0))).isFalse();
        assertThat(a.poll()).isEqualTo(BackgroundWork.IDLE);
        assertThat(a.state()).isEqualTo(PortState.CLOSED);
        assertThat(accepted).isEqualTo(512);
        assertThat(a.counters()).hasToString("{offered=601, queue_full=88, cancelled=513}");
    }

    @Test
    final void eachTickGetsItsFrameOutAndItsInputInHoweverLongItsTasksTake() {
        // The tasks take their time as jumps of the scheduler's clock, whose period dwarfs any delay of the machine.
        JumpingClock jumping = new JumpingClock(clock);
        Scheduler scheduler = Scheduler.builder()
                .period(Duration.ofNanos(LONG_NS))
                .clock(jumping)
                .build();
        polled.forEach(work -> scheduler.addBackground("work", work));
        int[] periods = {1, 1, 2, 2, 10, 10, 1};
        List<Long> sent = new ArrayList<>();
        Runnable task = () -> {
            sent.add(count(a, PortCounter.SENT) + count(b, PortCounter.SENT));
            a.sendCyclic(numbered(0x201, sent.size()), LONG_NS);
            b.sendCyclic(numbered(0x181, sent.size()), LONG_NS);
            jumping.aheadNs += periods[sent.size() - 1] * LONG_NS;
        };
        assertThat(scheduler.addTask(0, task, 1)).isTrue();
        TickLoop loop = new TickLoop(scheduler, jumping);
        jumping.aheadNs += LONG_NS;
        while (sent.size() < periods.length) {
            loop.step(jumping.nanoTime() + 1_000_000);
        }
        assertThat(sent).containsExactly(0L, 2L, 4L, 6L, 8L, 10L, 12L);
        for (int tick = 1; tick <= periods.length; tick++) {
            assertThat(next(b)).isEqualTo(numbered(0x201, tick).toString());
            assertThat(next(a)).isEqualTo(numbered(0x181, tick).toString());
        }
    }

    @Test
    final void sendingPollingAndReceivingAllocateNothing() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();

        new Preloader("io.canticle.can", "io.canticle.driver", "io.canticle.sim", "org.agrona")
                .load(a.getClass(), SimulatedMcp2515.class);
        exchange(20);
        long before = threads.getCurrentThreadAllocatedBytes();
        exchange(100);
        assertAllocation(threads.getCurrentThreadAllocatedBytes() - before);
    }

    /** Expects no allocation. Override it for a driver that is known to allocate. */
    protected void assertAllocation(long bytesFor100Frames) {
        assertThat(bytesFor100Frames).isZero();
    }

    private void exchange(int frames) {
        long endNs = clock.nanoTime() + LONG_NS;
        for (int i = 0; i < frames; i++) {
            frame.standard(0x123).data(8, i);
            a.sendCyclic(a.dataBitrate() > 0 && i % 2 == 0 ? frame.fd(CanFrame.MAX_FD_LENGTH, true) : frame, LONG_NS);
            while (!b.receive(frame)) {
                if (clock.nanoTime() - endNs > 0) {
                    fail("frame %d never came", i);
                }
                poll();
            }
        }
    }

    private static final class JumpingClock implements WaitingClock {
        private final WaitingClock own;
        private long aheadNs;

        JumpingClock(WaitingClock own) {
            this.own = own;
        }

        @Override
        public long nanoTime() {
            return own.nanoTime() + aheadNs;
        }

        @Override
        public void sleepUntil(long timeNs) {
            own.sleepUntil(timeNs - aheadNs);
        }

        @Override
        public long spinUntil(long timeNs) {
            sleepUntil(timeNs);
            return nanoTime();
        }
    }
}
