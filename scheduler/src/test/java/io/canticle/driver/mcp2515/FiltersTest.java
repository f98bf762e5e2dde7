package io.canticle.driver.mcp2515;

import static io.canticle.driver.mcp2515.IdBits.extended;
import static io.canticle.driver.mcp2515.IdBits.standard;
import static io.canticle.driver.mcp2515.Rig.MS;
import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.canticle.can.CanFrame;
import io.canticle.can.IdFilter;
import io.canticle.can.PortCounter;
import io.canticle.sim.ChipQuirk;
import io.canticle.testing.Frames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FiltersTest {
    private static void offer(Rig rig, CanFrame frame) {
        rig.peer.send(frame);
        rig.run(600_000);
    }

    @Test
    void askingForOneIdPassesExactlyThatOneInTheChipItself() {
        Rig rig = new Rig();
        rig.open(rig.settings().accept(IdFilter.none().standard(0x181)));
        Random random = new Random(1);
        IntStream.range(0, 2048)
                .forEach(id -> offer(rig, new CanFrame().standard(id).data(random.nextInt(9), random.nextLong())));
        offer(rig, frame("00000181#"));
        offer(rig, new CanFrame().extended(0x181 << 18));
        assertThat(rig.received()).map(CanFrame::id).containsExactly(0x181);
        assertThat(rig.count(PortCounter.FILTERED)).isZero();
    }

    @Property(tries = 100, seed = "1")
    void anySetOfIdsIsReceivedExactlyAndBackToBack(@ForAll long seed) {
        Random random = new Random(seed);
        int formats = random.nextInt(3);
        List<CanFrame> wanted = Stream.generate(() -> Frames.random(random))
                .filter(frame -> formats == 2 || frame.isExtended() == (formats == 1))
                .limit(random.nextInt(9))
                .toList();
        IdFilter filter = IdFilter.none();
        for (CanFrame frame : wanted) {
            filter = frame.isExtended() ? filter.extended(frame.id()) : filter.standard(frame.id());
        }
        Rig rig = new Rig().open();
        rig.port.accept(filter);
        rig.run(3 * MS);
        List<String> expected = new ArrayList<>();
        for (CanFrame frame : wanted) {
            rig.peer.send(frame);
            rig.peer.send(frame);
            rig.stall(MS);
            rig.run(MS);
            expected.addAll(List.of(frame.toString(), frame.toString()));
            CanFrame near = new CanFrame().reset(frame.id() ^ (1 << random.nextInt(11)), frame.isExtended());
            offer(rig, near);
            expected.addAll(filter.accepts(near) ? List.of(near.toString()) : List.of());
        }
        assertThat(rig.receivedText()).isEqualTo(expected);
        assertThat(formats < 2 && wanted.size() <= 2 ? rig.count(PortCounter.FILTERED) : 0)
                .isZero();
        assertThat(rig.chip.violations()).isZero();
    }

    @Test
    void aBlockOfIdsAndAStrayOneStillFitTheChipTightly() {
        Acceptance acceptance = Acceptance.covering(IdFilter.none().standard(0x100, 0x101, 0x102, 0x103, 0x6F0));
        assertThat(acceptance.masks()).containsOnly(standard(0x7FC));
        assertThat(acceptance.filters()).containsOnly(standard(0x100), standard(0x6F0));
    }

    @ParameterizedTest
    @MethodSource("io.canticle.driver.mcp2515.Rig#chips")
    void bothMasksAndAllSixFiltersAreSetAndReadBack(ChipQuirk[] quirks) {
        Rig rig = new Rig(quirks).open();
        assertThat(rig.port.acceptance()).isEqualTo(Acceptance.all());
        Acceptance acceptance = new Acceptance(
                List.of(standard(0x7F0), extended(0x1FFF_FF00)),
                List.of(
                        standard(0x120),
                        standard(0x340),
                        extended(0x100),
                        extended(0x200),
                        extended(0x1806_E500),
                        extended(0x1FFF_FF00)));
        rig.peer.send(frame("555#"));
        rig.stall(MS);
        rig.port.setAcceptance(acceptance);
        rig.run(3 * MS);
        assertThat(rig.port.acceptance()).isEqualTo(acceptance);
        assertThat(rig.receivedText())
                .as("what was in the chip before the change")
                .containsExactly("555#");

        List<String> passing = List.of("12F#", "340#", "000001FF#", "00000201#", "1806E5F4#", "1FFFFFFF#");
        Stream.concat(passing.stream(), Stream.of("130#", "00000300#", "1806E6F4#"))
                .forEach(text -> offer(rig, frame(text)));
        assertThat(rig.receivedText()).isEqualTo(passing);
    }

    @Test
    void refusesAStandardFilterUnderAMaskThatWouldCompareItsData() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Acceptance(
                        List.of(extended(0x1FFF_FFFF), standard(0)), Collections.nCopies(6, standard(1))))
                .withMessageContaining("data bytes");
    }
}
