package io.canticle.sim;

import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.testing.Frames;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SimulatedBusTest {
    private static final long BIT_NS = 2000;

    private final VirtualClock clock = new VirtualClock();
    private final SimulatedBus bus = new SimulatedBus(clock, 500_000);
    private final SimulatedNode a = new SimulatedNode(bus);
    private final SimulatedNode b = new SimulatedNode(bus);
    private final List<CanFrame> wire = new ArrayList<>();

    SimulatedBusTest() {
        bus.monitor(frame -> wire.add(new CanFrame().copyFrom(frame)));
    }

    private void pass(long nanos) {
        clock.advance(nanos);
        bus.catchUp();
    }

    /** The frame's bits as text, its CRC by long division, and its stuffing by search: nothing like the simulator. */
    private static int bitsByHand(CanFrame frame) {
        String remote = frame.isRemote() ? "1" : "0";
        StringBuilder bits = new StringBuilder("0")
                .append(
                        frame.isExtended()
                                ? binary(frame.id() >> 18, 11) + "11" + binary(frame.id() & 0x3FFFF, 18)
                                : binary(frame.id(), 11))
                .append(remote)
                .append("00")
                .append(binary(frame.length(), 4));
        IntStream.range(0, frame.dataLength()).forEach(i -> bits.append(binary(frame.getByte(i), 8)));
        bits.append(binary(crc15(bits.toString()), 15));
        for (int end = 5; end <= bits.length(); end++) {
            if (bits.substring(end - 5, end).matches("0+|1+")) {
                bits.insert(end, bits.charAt(end - 1) == '0' ? '1' : '0');
            }
        }
        return bits.length() + 10;
    }

    private static int crc15(String bits) {
        BigInteger rest = new BigInteger(bits, 2).shiftLeft(15);
        while (rest.bitLength() > 15) {
            rest = rest.xor(BigInteger.valueOf(0xC599).shiftLeft(rest.bitLength() - 16));
        }
        return rest.intValue();
    }

    private static String binary(int value, int width) {
        return Integer.toBinaryString(value | (1 << width)).substring(1);
    }

    @Test
    void theReferenceCrcGivesTheCataloguedCheckValue() {
        assertThat(crc15("123456789".chars().mapToObj(c -> binary(c, 8)).collect(Collectors.joining())))
                .isEqualTo(0x059E);
    }

    @Property(tries = 2000, seed = "1")
    void frameLengthsAreExactToTheBit(@ForAll long seed) {
        Random random = new Random(seed);
        CanFrame frame = Frames.random(random);
        if (random.nextBoolean() && !frame.isRemote()) {
            frame.data(frame.length(), frame.data() & random.nextLong() & random.nextLong());
        }
        int bits = new WireFormat().frameBits(frame, frame.length());
        assertThat(bits).isEqualTo(bitsByHand(frame));
        assertThat(bits + 3).isBetween(frame.shortestBits(), frame.longestBits());
    }

    @Property(seed = "1")
    void theDriversRankAgreesWithTheWire(@ForAll long seed) {
        Random random = new Random(seed);
        CanFrame first = Frames.random(random);
        CanFrame second = new CanFrame()
                .extended(((first.isExtended() ? first.id() >> 18 : first.id()) << 18) + random.nextInt(2));
        assertThat(Long.compare(first.rank(), second.rank()))
                .isEqualTo(Long.compare(WireFormat.arbitrationField(first), WireFormat.arbitrationField(second)));
    }

    @Test
    void theLowerIdWinsButNeverInterruptsAndFramesAreStampedAtTheirEnd() {
        a.send(frame("300#11"));
        b.send(frame("200#22"));
        new SimulatedNode(bus).sendAt(frame("100#33"), 1);
        pass(1_000_000);

        assertThat(wire).map(CanFrame::toString).containsExactly("200#22", "100#33", "300#11");
        long first = bitsByHand(wire.get(0));
        long second = first + 3 + bitsByHand(wire.get(1));
        long third = second + 3 + bitsByHand(wire.get(2));
        assertThat(wire).map(CanFrame::timestampNs).containsExactly(first * BIT_NS, second * BIT_NS, third * BIT_NS);
        assertThat(bus.busyNs()).isEqualTo((third + 3) * BIT_NS);
    }

    @Test
    void aFrameThatNobodyAcknowledgesIsRepeatedUntilSomebodyDoes() {
        b.setConnected(false);
        a.send(frame("123#"));
        pass(10_000_000);
        assertThat(wire).isEmpty();
        assertThat(bus.errorFrames()).isGreaterThan(32);

        b.setConnected(true);
        pass(1_000_000);
        assertThat(wire).hasSize(1);
    }

    @Test
    void aNodeThatWentBusOffIsSilentFor1408BitTimes() {
        bus.destroyNext(32);
        a.send(frame("123#"));
        while (bus.errorFrames() < 32) {
            pass(BIT_NS);
        }
        long offNs = clock.nanoTime();
        pass(10_000_000);
        assertThat(wire.getFirst().timestampNs() - offNs).isEqualTo((1408 + bitsByHand(frame("123#"))) * BIT_NS);
    }

    @Test
    void twoSendersOfOneIdWithOtherDataDestroyEachOthersFrames() {
        new SimulatedNode(bus).setConnected(true);
        a.send(frame("123#01"));
        b.send(frame("123#02"));
        pass(500_000);
        assertThat(wire).isEmpty();
        assertThat(bus.errorFrames()).isPositive();
    }

    @Test
    void aNodeCanReplyFromItsListener() {
        b.onReceive(request -> b.send(frame("181#2A")));
        a.send(frame("201#R"));
        pass(1_000_000);
        assertThat(wire).map(CanFrame::toString).containsExactly("201#R", "181#2A");
    }
}
