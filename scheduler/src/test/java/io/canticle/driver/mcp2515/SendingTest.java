package io.canticle.driver.mcp2515;

import static io.canticle.driver.mcp2515.Rig.MS;
import static io.canticle.testing.Frames.frame;
import static io.canticle.testing.Frames.numbered;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.sim.ChipQuirk;
import io.canticle.sim.VirtualClock;
import io.canticle.testing.Frames;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SendingTest {
    private static final String CHIPS = "io.canticle.driver.mcp2515.Rig#chips";

    @Property(seed = "1")
    void everyKindOfFrameReachesTheWireAsItWas(@ForAll long seed) {
        Rig rig = new Rig().open();
        CanFrame frame = Frames.random(new Random(seed));
        rig.port.send(frame);
        rig.run(MS);
        assertThat(rig.wireText()).containsExactly(frame.toString());
        assertThat(rig.count(PortCounter.SENT)).isOne();
    }

    @Test
    void sendingTouchesNoSpiAndAPollDoesNotWaitForTheWire() {
        Rig rig = new Rig().open();
        long startNs = rig.clock.nanoTime();
        rig.port.send(numbered(1, 0));
        assertThat(rig.clock.nanoTime()).isEqualTo(startNs);
        rig.port.poll();
        assertThat(rig.clock.nanoTime() - startNs)
                .isLessThanOrEqualTo(rig.port.pollBudgetNs())
                .isLessThan(80_000);
        assertThat(rig.wire).isEmpty();
        rig.stall(MS);
        assertThat(rig.wire).hasSize(1);
    }

    @ParameterizedTest
    @MethodSource(CHIPS)
    void fiftyFramesOfOneIdKeepTheirOrderOnABusyBus(ChipQuirk[] quirks) {
        Rig rig = new Rig(quirks).open();
        for (int i = 0; i < 60; i++) {
            rig.peer.sendAt(numbered(0x100, i), rig.clock.nanoTime() + i / 6 * (2 * MS));
        }
        IntStream.range(0, 50).forEach(i -> rig.port.send(numbered(0x200, i)));
        rig.run(60 * MS);
        assertThat(rig.wire.stream().filter(frame -> frame.id() == 0x200).map(CanFrame::data))
                .isEqualTo(LongStream.range(0, 50).boxed().toList());
        assertThat(rig.chip.violations()).isZero();
    }

    @ParameterizedTest
    @MethodSource(CHIPS)
    void anUrgentFrameDoesNotWaitBehindOurOwnThatKeepLosing(ChipQuirk[] quirks) {
        Rig rig = new Rig(quirks).open();
        rig.flood(0x400, 200);
        rig.run(MS);
        IntStream.range(0, 5).forEach(i -> rig.port.send(numbered(0x700, i)));
        // Each is more urgent than the last, so that the spare buffer and places run out and frames are taken back.
        for (int id = 0x600; id > 0x400; id -= 0x80) {
            rig.run(2 * MS);
            rig.port.send(numbered(id, 0));
        }
        for (int i = 0; i < 10; i++) {
            rig.run(1_037_000 + i * 61_000L);
            long offeredNs = rig.clock.nanoTime();
            rig.port.send(numbered(0x010, i));
            rig.run(1_100_000);
            // At worst: a buffer's rest (366 us), the SPI steps, the frame on the wire, and its own time.
            assertThat(rig.wire)
                    .filteredOn(frame -> frame.id() == 0x010)
                    .hasSize(i + 1)
                    .last()
                    .matches(frame -> frame.timestampNs() - offeredNs < 1_100_000);
        }
        rig.run(60 * MS);
        assertThat(rig.wire.stream().filter(frame -> frame.id() > 0x400).map(frame -> frame.id() + frame.data()))
                .containsExactly(0x480L, 0x500L, 0x580L, 0x600L, 0x700L, 0x701L, 0x702L, 0x703L, 0x704L);
    }

    @Property(tries = 300, seed = "1")
    void underAnyTrafficEachFrameLeavesOnceAndInOrderOrIsCounted(@ForAll long seed) {
        Random random = new Random(seed);
        ChipQuirk[] quirks = Stream.of(ChipQuirk.values())
                .filter(quirk -> random.nextBoolean())
                .toArray(ChipQuirk[]::new);
        Rig rig = new Rig(
                        new VirtualClock(Long.MAX_VALUE - 20 * MS),
                        new SpiCosts(random.nextInt(50_000), 900, 10_000),
                        quirks)
                .open();
        for (int number = 0; number < 150; number++) {
            int id = 0x100 * random.nextInt(1, 7);
            long lifetimeNs = random.nextInt(4) == 0 ? random.nextLong(3 * MS) : 1000 * MS;
            CanFrame frame = new CanFrame().standard(id).data(random.nextInt(1, 9), number);
            assertThat(id % 0x200 == 0 ? rig.port.sendCyclic(frame, lifetimeNs) : rig.port.send(frame, lifetimeNs))
                    .isTrue();
            switch (random.nextInt(12)) {
                case 0, 1, 2 -> rig.peer.send(numbered(0x80 + 0x100 * random.nextInt(7), 0));
                case 3 -> rig.bus.destroyNext(random.nextInt(3));
                case 4 -> rig.stall(random.nextLong(MS));
                case 5 -> rig.port.trySend(random.nextInt(3), numbered(0x7FF, number));
                default -> rig.run(random.nextLong(400_000));
            }
        }
        rig.run(80 * MS);

        List<CanFrame> ours =
                rig.wire.stream().filter(frame -> frame.id() % 0x100 != 0x80).toList();
        assertThat(ours.stream().collect(Collectors.groupingBy(CanFrame::id)).values())
                .allSatisfy(frames -> assertThat(frames.stream().map(CanFrame::data))
                        .isSorted()
                        .doesNotHaveDuplicates());
        assertThat(rig.count(PortCounter.SENT)).isEqualTo(ours.size());
        assertThat(rig.count(PortCounter.OFFERED))
                .isEqualTo(ours.size() + rig.count(PortCounter.REPLACED) + rig.count(PortCounter.EXPIRED));
        assertThat(rig.chip.violations()).isZero();
    }

    @Property(seed = "1")
    void aBacklogLeavesMostUrgentFirstWhateverWasInTheChip(@ForAll long seed) {
        Random random = new Random(seed);
        Rig rig = new Rig().open();
        rig.bus.setJammed(true);
        for (int i = 0; i < 20; i++) {
            rig.port.send(Frames.random(random));
            rig.run(random.nextLong(500_000));
        }
        rig.run(2 * MS);
        rig.bus.setJammed(false);
        rig.run(20 * MS);
        assertThat(rig.wire.stream().map(CanFrame::rank)).hasSize(20).isSorted();
    }

    @ParameterizedTest
    @MethodSource(CHIPS)
    void whenABlockedBusIsReleasedNoStaleCommandIsSent(ChipQuirk[] quirks) {
        Rig rig = new Rig(quirks).open();
        rig.bus.setJammed(true);
        rig.port.send(frame("100#AA"));
        for (int torque = 30; torque >= 0; torque--) {
            rig.port.sendCyclic(frame("201#9000").setByte(1, torque));
            rig.run(10 * MS);
        }
        rig.bus.setJammed(false);
        rig.run(10 * MS);
        assertThat(rig.wireText()).containsExactly("201#9000");
        assertThat(rig.port.counters()).hasToString("{offered=32, sent=1, replaced=30, expired=1}");
    }

    @ParameterizedTest
    @MethodSource(CHIPS)
    void aLoneNodeTurnsPassiveNeverBlocksAndSendsNothingStaleLater(ChipQuirk[] quirks) {
        Rig rig = new Rig(quirks).open();
        rig.peer.setConnected(false);
        for (int i = 0; i < 10; i++) {
            assertThat(rig.port.send(numbered(0x123, i))).isTrue();
            rig.run(20 * MS);
        }
        assertThat(rig.port.state()).isEqualTo(PortState.PASSIVE);
        assertThat(rig.port.transmitErrors()).isEqualTo(128);
        rig.run(100 * MS);
        rig.peer.setConnected(true);
        rig.run(10 * MS);
        assertThat(rig.wire).isEmpty();
        assertThat(rig.count(PortCounter.EXPIRED)).isEqualTo(10);
        rig.assertWorks();
    }

    @Test
    void chipSelectHeldLowPastTheFrameSendsOneCopy() {
        Rig rig = new Rig().open();
        rig.spi.setHoldNs(300_000);
        rig.port.send(frame("123#"));
        rig.run(20 * MS);
        assertThat(rig.wireText()).containsExactly("123#");
    }

    @Test
    void aGivenBufferTakesAFrameOnlyIfItIsFreeAndOrderIsKept() {
        Rig rig = new Rig().open();
        rig.bus.setJammed(true);
        for (int buffer = 0; buffer < 3; buffer++) {
            assertThat(rig.port.trySend(buffer, numbered(0x123, buffer))).isTrue();
            assertThat(rig.chip.peek(0x36 + 0x10 * buffer)).isEqualTo(buffer);
            assertThat(rig.port.trySend(buffer, numbered(0x123, 9))).isFalse();
        }
        rig.bus.setJammed(false);
        rig.run(2 * MS);
        assertThat(rig.wire).map(CanFrame::data).containsExactly(0L, 1L, 2L);

        rig.port.send(numbered(0x123, 3));
        assertThat(rig.port.trySend(0, numbered(0x123, 4)))
                .as("would pass a queued frame of its id")
                .isFalse();
    }

    @Test
    void closingLetsTheFrameOnTheWireFinishAndCountsTheRest() {
        Rig rig = new Rig().open();
        IntStream.range(0, 5).forEach(i -> rig.port.send(numbered(0x123, i)));
        rig.run(150_000);
        rig.port.close();
        assertThat(rig.port.send(frame("123#"))).isFalse();
        rig.stall(10 * MS);
        assertThat(rig.bus.errorFrames()).isZero();
        assertThat(rig.wire).hasSize(1);
        assertThat(rig.port.counters()).hasToString("{offered=6, sent=1, cancelled=5}");
        assertThat(rig.chip.peek(0x0E) & 0xE0).as("configuration mode").isEqualTo(0x80);
    }
}
