package io.canticle.can;

import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.sim.VirtualClock;
import io.canticle.testing.FakePort;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What every driver gets from its base class. */
class QueuedPortTest {
    private final VirtualClock clock = new VirtualClock(1_000_000_000);
    private final FakePort port = new FakePort(clock);
    private final List<String> seen = new ArrayList<>();

    private FrameListener noting(String name) {
        return frame -> seen.add(name + " " + frame);
    }

    private static List<String> readAll(CanPort from) {
        List<String> frames = new ArrayList<>();
        CanFrame frame = new CanFrame();
        for (int left = from.available(); left > 0; left--) {
            assertThat(from.receive(frame)).isTrue();
            frames.add(frame.toString());
        }
        assertThat(from.receive(frame)).isFalse();
        return frames;
    }

    @Test
    void everyListenerSeesEachFrameThatLeavesAndNoneThatWasReplacedOrExpired() {
        port.onSent(noting("a"));
        port.onSent(noting("b"));
        assertThat(port.send(frame("100#01"), 50)).isTrue();
        assertThat(port.send(frame("100#02"), 51)).isTrue();
        assertThat(port.sendCyclic(frame("200#03"))).isTrue();
        assertThat(port.sendCyclic(frame("200#04"))).isTrue();
        assertThat(port.pending()).isEqualTo(3);
        clock.advance(50);
        port.poll();
        assertThat(seen).containsExactly("a 100#02", "b 100#02", "a 200#04", "b 200#04");
        assertThat(port.counters()).hasToString("{offered=4, sent=2, replaced=1, expired=1}");
    }

    @Test
    void aFullQueueRefusesAndCounts() {
        IntStream.range(0, QueuedPort.QUEUE_FRAMES).forEach(_ -> port.send(frame("100#")));
        assertThat(port.send(frame("100#"))).isFalse();
        assertThat(port.sendCyclic(frame("200#"))).isFalse();
        assertThat(port.counters()).hasToString("{offered=514, queue_full=2}");
    }

    @Test
    void aClassicPortNeitherSendsNorReceivesCanFdAndCountsBoth() {
        assertThat(port.dispatch(frame("100##0"), new Dispatch())).isFalse();
        port.arrive("100##0");
        port.countLeftOut();
        assertThat(port.counters()).hasToString("{offered=2, replaced=1, cancelled=1, filtered=1}");
        assertThat(port.canKeepSlots()).isFalse();
        assertThat(port.isIdeal()).isFalse();
    }

    @Test
    void theFramesOfALongTickOutliveItEvenIfThePortsClockIsOnePercentFaster() {
        Dispatch how = new Dispatch();
        how.lifetimeNs = 50;
        assertThat(port.dispatch(frame("100#01"), how)).isTrue();
        clock.advance(1);
        assertThat(port.dispatch(frame("100#02"), how)).isTrue();
        assertThat(port.backlog()).isEqualTo(2);
        clock.advance(1010);
        port.afterLongTick(1000);
        port.onSent(noting("left"));
        port.poll();
        assertThat(seen).containsExactly("left 100#02");
    }

    @Test
    void aPortThatMayNotSendRefusesAndCounts() {
        CanPort listening = new FakePort(clock) {
            @Override
            protected boolean maySend() {
                return false;
            }
        };
        assertThat(listening.send(frame("100#"))).isFalse();
        assertThat(listening.counters()).hasToString("{offered=1, cancelled=1}");
    }

    @Test
    void onlyFramesThatPassTheFilterAreQueuedAndShown() {
        port.accept(IdFilter.none().standard(0x100));
        port.onReceived(noting("got"));
        Stream.of("100#01", "101#02", "100#03").forEach(port::arrive);
        assertThat(seen).containsExactly("got 100#01", "got 100#03");
        assertThat(readAll(port)).containsExactly("100#01", "100#03");
        assertThat(port.counters()).hasToString("{received=2, filtered=1}");
    }

    @Test
    void aFrameThatWasNotReadInTimeIsCounted() {
        IntStream.rangeClosed(0, QueuedPort.QUEUE_FRAMES).forEach(_ -> port.arrive("100#"));
        assertThat(port.counters()).hasToString("{received=513, unread=1}");
    }

    @Test
    void aResetForgetsWhatWasReceivedAndKeepsWhatWaitsOnTheBooks() {
        port.arrive("100#");
        port.send(frame("200#"));
        port.reset();
        assertThat(readAll(port)).isEmpty();
        port.poll();
        assertThat(port.counters()).hasToString("{offered=1, sent=1}");
    }

    @Test
    void aFrameThatTheDeviceSentByItselfIsCountedAndShown() {
        port.onSent(noting("sent"));
        port.sentByDevice(frame("100#01"));
        assertThat(seen).containsExactly("sent 100#01");
        assertThat(port.counters()).hasToString("{offered=1, sent=1}");
    }

    @Test
    void eachEntryIntoBusOffIsCountedOnce() {
        Stream.of(PortState.BUS_OFF, PortState.BUS_OFF, PortState.ACTIVE, PortState.BUS_OFF)
                .forEach(port::enter);
        assertThat(port.state()).isEqualTo(PortState.BUS_OFF);
        assertThat(port.counters()).hasToString("{bus_offs=2}");
    }

    @Test
    void closingCancelsWhatWaitsAndWhatTheDeviceHoldsAndClosesTheDeviceOnce() {
        port.send(frame("100#"));
        port.send(frame("200#"));
        port.queue.take();
        port.close();
        port.close();
        assertThat(port.send(frame("300#"))).isFalse();
        assertThat(port.closings).isOne();
        assertThat(port.pending()).isZero();
        assertThat(port.counters()).hasToString("{offered=3, cancelled=3}");
    }
}
