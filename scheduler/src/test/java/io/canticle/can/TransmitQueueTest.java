package io.canticle.can;

import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.canticle.testing.Frames;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TransmitQueueTest {
    private final PortCounters counters = new PortCounters();
    private final List<String> sent = new ArrayList<>();

    /** Its sequence numbers wrap within each test. */
    private final TransmitQueue queue =
            new TransmitQueue(4, counters, frame -> sent.add(frame.toString()), Long.MAX_VALUE - 1);

    private boolean offer(String text) {
        return queue.offer(frame(text), false, 0, 100);
    }

    private void offerCyclic(String text) {
        assertThat(queue.offer(frame(text), true, 0, 100)).isTrue();
    }

    private QueuedFrame take() {
        QueuedFrame next = queue.peek();
        queue.take();
        return next;
    }

    private List<String> sendAll() {
        while (queue.peek() != null) {
            queue.sent(take(), 0, 0);
        }
        return sent;
    }

    @Test
    void offersTheMostUrgentIdFirstAndKeepsOrderWithinAnId() {
        Stream.of("200#01", "200#R2", "100#03", "200#04").forEach(this::offer);
        assertThat(sendAll()).containsExactly("100#03", "200#01", "200#R2", "200#04");
    }

    @Test
    void aCyclicFrameReplacesOnlyItsOwnOlderValueAndGoesBehindOthersOfItsId() {
        offerCyclic("201#01");
        offer("201#02");
        offerCyclic("00000201#03");
        offerCyclic("201#04");
        assertThat(sendAll()).containsExactly("00000201#03", "201#02", "201#04");
        assertThat(counters.get(PortCounter.REPLACED)).isOne();
    }

    @Test
    void aTakenFrameThatWasReplacedDoesNotComeBack() {
        offerCyclic("201#01");
        QueuedFrame taken = take();
        assertThat(taken.isUnwanted(0)).isFalse();
        offerCyclic("201#02");
        assertThat(taken.isUnwanted(0)).isTrue();
        queue.putBack(taken, 0);
        assertThat(sendAll()).containsExactly("201#02");
        assertThat(counters.get(PortCounter.REPLACED)).isOne();
    }

    @Test
    void aFrameThatIsPutBackRegainsItsPlace() {
        Stream.of("200#01", "200#02", "200#03").forEach(this::offer);
        QueuedFrame first = take();
        QueuedFrame second = take();
        queue.putBack(first, 0);
        queue.putBack(second, 0);
        assertThat(sendAll()).containsExactly("200#01", "200#02", "200#03");
    }

    @Test
    void whenFullTheLeastUrgentGivesWay() {
        Stream.of("300#01", "300#02", "200#03", "200#04").forEach(this::offer);
        assertThat(offer("300#05")).isFalse();
        assertThat(offer("100#06")).isTrue();
        assertThat(sendAll()).containsExactly("100#06", "200#03", "200#04", "300#01");
        assertThat(counters.get(PortCounter.QUEUE_FULL)).isEqualTo(2);
    }

    @Test
    void cancellingReachesEveryFrameWhenTheDeviceHasTakenThemAll() {
        Stream.of("100#01", "200#02", "300#03", "400#04").forEach(this::offer);
        List<QueuedFrame> taken = Stream.generate(this::take).limit(4).toList();
        queue.cancelAll();
        assertThat(taken).allMatch(entry -> entry.fate == PortCounter.CANCELLED);
    }

    @Test
    void aFrameExpiresExactlyAtTheEndOfItsLifetime() {
        queue.offer(frame("100#01"), false, 0, Long.MAX_VALUE);
        queue.offer(frame("200#02"), false, 0, 50);
        queue.offer(frame("300#03"), false, 0, 70);
        queue.expire(49);
        assertThat(queue.pending()).isEqualTo(3);
        queue.expire(50);
        assertThat(queue.pending()).isEqualTo(2);
        queue.expire(70);
        assertThat(sendAll()).containsExactly("100#01");
        assertThat(counters.get(PortCounter.EXPIRED)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(longs = {0, -1000, Long.MAX_VALUE - 20})
    void anExpiredFrameMakesRoomBeforeALiveOneIsLostWhereverTheClockBegins(long originNs) {
        queue.offer(frame("100#01"), false, originNs, 50);
        Stream.of("200#02", "200#03", "200#04").forEach(text -> queue.offer(frame(text), false, originNs, 51));
        assertThat(queue.offer(frame("300#05"), false, originNs + 50, 50)).isTrue();
        assertThat(sendAll()).containsExactly("200#02", "200#03", "200#04", "300#05");
        assertThat(counters).hasToString("{offered=5, sent=4, expired=1}");
    }

    @Test
    void aTakenFrameIsUnwantedFromTheEndOfItsLifetime() {
        offer("100#01");
        QueuedFrame taken = take();
        assertThat(taken.deadlineNs()).isEqualTo(100);
        assertThat(taken.isUnwanted(99)).isFalse();
        queue.putBack(taken, 100);
        assertThat(counters).hasToString("{offered=1, expired=1}");
    }

    @Test
    void aFramePrecedesLessUrgentOnesAndLaterOnesOfItsId() {
        offer("200#01");
        offer("200#02");
        QueuedFrame first = take();
        assertThat(Stream.of("1FF#", "200#", "201#").map(text -> first.precedes(frame(text))))
                .containsExactly(false, true, true);
        assertThat(Stream.of(first, take()).map(first::precedes)).containsExactly(false, true);
    }

    @Test
    void aFrameGoesStraightToTheDeviceOnlyIfItPassesNoneThatShouldLeaveFirst() {
        offer("200#01");
        assertThat(queue.takeDirect(frame("201#02"), 0, 100)).isNull();
        assertThat(queue.takeDirect(frame("200#03"), 0, 100)).isNull();
        queue.sent(queue.takeDirect(frame("1FF#04"), 0, 100), 0, 0);
        assertThat(sendAll()).containsExactly("1FF#04", "200#01");
        assertThat(counters).hasToString("{offered=2, sent=2}");
    }

    @Test
    void takenFramesCountTowardsTheCapacityAndNeverGiveWay() {
        IntStream.range(0, 4).forEach(_ -> queue.takeDirect(frame("200#"), 0, 100));
        assertThat(queue.takeDirect(frame("100#"), 0, 100)).isNull();
        assertThat(offer("100#")).isFalse();
        assertThat(queue.pending()).isEqualTo(4);
    }

    @Test
    void aCancelledFrameThatLeftAnywayCountsAsSentAndOneThatWasReplacedStaysSo() {
        offerCyclic("100#01");
        QueuedFrame replaced = take();
        offerCyclic("100#02");
        QueuedFrame left = take();
        offer("200#03");
        QueuedFrame failed = take();
        offer("300#04");
        queue.cancelAll();
        queue.putBack(replaced, 0);
        queue.sent(left, 0, 0);
        queue.fail(failed);
        assertThat(sendAll()).containsExactly("100#02");
        assertThat(counters).hasToString("{offered=4, sent=1, replaced=1, cancelled=2}");
    }

    @Test
    void aLostDeviceFailsTheFramesThatItHeldAndNoOthers() {
        Stream.of("100#01", "200#02", "300#03").forEach(this::offer);
        take();
        take();
        queue.failTaken();
        assertThat(sendAll()).containsExactly("300#03");
        assertThat(counters).hasToString("{offered=3, sent=1, send_failed=2}");
    }

    @Test
    void aDriverCannotSettleAFrameTwice() {
        offer("100#01");
        QueuedFrame taken = take();
        queue.sent(taken, 0, 0);
        assertThatIllegalStateException().isThrownBy(() -> queue.fail(taken)).withMessageContaining("twice");
        assertThat(counters).hasToString("{offered=1, sent=1}");
    }

    @Property(seed = "1")
    void everyFrameIsSentPendingOrCountedAndNoneIsPassedOver(@ForAll long seed) {
        Random random = new Random(seed);
        PortCounters counts = new PortCounters();
        TransmitQueue any = new TransmitQueue(8, counts, frame -> {}, Long.MAX_VALUE - 100);
        List<QueuedFrame> taken = new ArrayList<>();
        for (long now = 0; now < 400; now++) {
            any.expire(now);
            int action = random.nextInt(10);
            if (action < 5) {
                any.offer(Frames.numbered(random.nextInt(5), now), random.nextBoolean(), now, random.nextInt(40));
            } else if (action < 7 && any.peek() != null) {
                QueuedFrame next = any.peek();
                any.take();
                taken.add(next);
                QueuedFrame after = any.peek();
                assertThat(next.isUnwanted(now)).isFalse();
                assertThat(after == null || order(next) < order(after)).isTrue();
            } else if (!taken.isEmpty()) {
                QueuedFrame entry = taken.remove(random.nextInt(taken.size()));
                switch (random.nextInt(3)) {
                    case 0 -> any.sent(entry, now, 0);
                    case 1 -> any.putBack(entry, now);
                    default -> any.fail(entry);
                }
            }
            assertThat(counts.get(PortCounter.OFFERED))
                    .isEqualTo(counts.get(PortCounter.SENT) + counts.dropped() + any.pending());
        }
    }

    private static long order(QueuedFrame entry) {
        return entry.frame().id() * 1000L + entry.frame().data();
    }
}
