package io.canticle.can;

import static io.canticle.can.Dispatch.When.AT_ONCE;
import static io.canticle.can.Dispatch.When.IN_A_GAP;
import static io.canticle.can.Dispatch.When.IN_ITS_SLOT;
import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the transmit queue does for slots, the safe state and long ticks. Every frame is offered at 1,000 ns. */
class SlotsInTheQueueTest {
    private static final long NOW_NS = 1000;

    private final PortCounters counters = new PortCounters();
    private final List<String> sent = new ArrayList<>();
    private final TransmitQueue queue = new TransmitQueue(8, counters, frame -> sent.add(frame.toString()), 0);

    /** It lives for 100 ns. */
    private void offer(String text, Dispatch.When when, Consumer<Dispatch> more) {
        Dispatch how = new Dispatch();
        how.when = when;
        how.lifetimeNs = 100;
        more.accept(how);
        assertThat(queue.offer(frame(text), how, NOW_NS)).isTrue();
    }

    private void offer(String text, Dispatch.When when) {
        offer(text, when, _ -> {});
    }

    private void hold(String text, long startNs) {
        offer(text, IN_ITS_SLOT, how -> how.startNs = startNs);
    }

    /** Each frame takes 10 ns. */
    private void gapOf(long gapNs, long patienceNs) {
        queue.setGaps(new TransmitQueue.Gaps() {
            @Override
            public boolean fits(long wireNs) {
                return wireNs <= gapNs;
            }

            @Override
            public long longestNs(CanFrame frame) {
                return 10;
            }

            @Override
            public long patienceNs() {
                return patienceNs;
            }
        });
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
    void aFrameIsOutOfSightUntilItsSlotAndTheEarliestSlotComesFirst() {
        hold("100#01", 1050);
        hold("200#02", 1020);
        assertThat(queue.hasWaiting()).isFalse();
        assertThat(queue.pending()).isEqualTo(2);
        assertThat(queue.takeDirect(frame("001#"), NOW_NS, 100)).isNull();
        QueuedFrame first = queue.firstHeld();
        assertThat(queue.takeFirstHeld(1020)).isTrue();
        queue.sent(first, 0, 0);
        queue.missFirstHeld();
        assertThat(queue.hasWaiting()).isTrue();
        assertThat(sendAll()).containsExactly("200#02", "100#01");
        assertThat(counters).hasToString("{offered=2, sent=2, missed_slots=1}");
    }

    @ParameterizedTest
    @CsvSource({"AT_ONCE, 0, 1", "IN_ITS_SLOT, 1049, 1", "IN_ITS_SLOT, 1050, 1", "IN_ITS_SLOT, 1051, 0"})
    void aHeldFrameGivesUpItsSlotRatherThanBeOvertakenByItsOwnId(Dispatch.When when, long startNs, long missed) {
        hold("100#01", 1050);
        hold("200#", 1060);
        offer("100#02", when, how -> how.startNs = startNs);
        assertThat(counters.get(PortCounter.MISSED_SLOTS)).isEqualTo(missed);
        assertThat(sendAll().stream().findFirst().orElse("100#01")).isEqualTo("100#01");
    }

    @ParameterizedTest
    @CsvSource({
        "200#, IN_A_GAP, 1020, true",
        "050#, IN_A_GAP, 1020, true",
        "100#, IN_A_GAP, 1020, false",
        "200#, AT_ONCE,  1020, false",
        "200#, IN_A_GAP, 1040, false"
    })
    void aSlotIsMissedForAnOlderFrameOfItsIdOrOneThatWillNotWait(
            String other, Dispatch.When when, long nowNs, boolean kept) {
        gapOf(0, 40);
        offer(other, when);
        hold("100#01", nowNs);
        assertThat(queue.takeFirstHeld(nowNs)).isEqualTo(kept);
        assertThat(counters.get(PortCounter.MISSED_SLOTS)).isEqualTo(kept ? 0 : 1);
    }

    @Test
    void aFrameThatHasExpiredDoesNotLeaveInItsSlot() {
        hold("100#", 1100);
        assertThat(queue.takeFirstHeld(1100)).isFalse();
        queue.expire(1100);
        assertThat(counters).hasToString("{offered=1, expired=1, missed_slots=1}");
    }

    @Test
    void onlyAsManyFramesAreShownAsFitInTheGap() {
        gapOf(20, 40);
        List.of("100#", "200#", "300#").forEach(text -> offer(text, IN_A_GAP));
        take();
        take();
        assertThat(queue.peek()).isNull();
        assertThat(queue.hasWaiting()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"30, 30", "80, 50"})
    void aFrameWaitsForAGapAsLongAsItIsToldOrHalfOfItsLife(long patienceNs, long waitsNs) {
        gapOf(0, patienceNs);
        offer("100#", IN_A_GAP);
        queue.expire(NOW_NS + waitsNs - 1);
        assertThat(queue.peek()).isNull();
        assertThat(queue.backlog()).isZero();
        queue.expire(NOW_NS + waitsNs);
        assertThat(queue.backlog()).isOne();
        assertThat(sendAll()).containsExactly("100#");
    }

    @Test
    void theSafeStateGoesFirstAndReplacesEveryOlderFrameOfItsId() {
        offer("700#01", AT_ONCE);
        QueuedFrame taken = take();
        offer("700#02", AT_ONCE);
        offer("001#", AT_ONCE);
        hold("700#03", 1050);
        hold("002#", 1060);
        offer("700#00", AT_ONCE, how -> how.safeState = true);
        queue.putBack(taken, NOW_NS);
        assertThat(sendAll()).containsExactly("700#00", "001#");
        assertThat(queue.firstHeld().frame).hasToString("002#");
        assertThat(counters.get(PortCounter.REPLACED)).isEqualTo(3);
    }

    @Test
    void theNextTickAlsoWaitsForASafeStateThatTheDeviceHas() {
        offer("100#", AT_ONCE);
        offer("700#", AT_ONCE, how -> how.safeState = true);
        take();
        assertThat(queue.backlog()).isEqualTo(2);
        take();
        assertThat(queue.backlog()).isOne();
    }

    @Test
    void aCyclicFrameReplacesOnlyTheCyclicOneThatIsHeld() {
        offer("100#01", IN_ITS_SLOT, how -> how.cyclic = true);
        hold("100#02", 1050);
        offer("100#03", AT_ONCE, how -> how.cyclic = true);
        assertThat(sendAll()).containsExactly("100#02", "100#03");
    }

    @ParameterizedTest
    @CsvSource({"500, 1599, 2", "500, 1600, 0", "499, 1500, 0"})
    void framesThatALongTickMadeBeginTheirLivesAgainAndWaitForNoGap(long tookNs, long laterNs, int left) {
        gapOf(0, 40);
        offer("100#", IN_A_GAP);
        hold("200#", 1050);
        queue.renew(tookNs, 1500);
        queue.missFirstHeld();
        queue.expire(laterNs);
        assertThat(sendAll()).hasSize(left);
    }

    @Test
    void anIdIsHeldFromItsOfferUntilItHasLeftOrIsCancelled() {
        offer("100#", AT_ONCE);
        QueuedFrame taken = take();
        offer("200#", AT_ONCE);
        offer("201#", AT_ONCE);
        hold("300#", 1050);
        hold("301#", 1060);
        List<String> ids = List.of("100#", "200#", "201#", "300#", "301#", "400#");
        assertThat(ids).filteredOn(id -> !queue.holds(frame(id))).containsExactly("400#");
        queue.sent(taken, 0, 0);
        queue.cancelAll();
        assertThat(ids).noneMatch(id -> queue.holds(frame(id)));
        assertThat(counters).hasToString("{offered=5, sent=1, cancelled=4}");
    }

    @Test
    void theProbeHearsOnlyOfFramesWithASender() {
        List<Long> heard = new ArrayList<>();
        queue.setProbe((_, sender, madeNs, handedOverNs, leftOut) ->
                heard.addAll(List.of((long) sender, madeNs, handedOverNs, leftOut)));
        offer("100#", AT_ONCE);
        offer("200#", AT_ONCE, how -> {
            how.sender = 7;
            how.madeNs = 900;
            how.runsLeftOut = 2;
        });
        queue.expire(1010);
        sendAll();
        assertThat(heard).containsExactly(7L, 900L, 1010L, 2L);
    }

    @Test
    void aPollIsNotedOnce() {
        queue.expire(NOW_NS);
        assertThat(List.of(queue.takePolled(), queue.takePolled())).containsExactly(true, false);
    }
}
