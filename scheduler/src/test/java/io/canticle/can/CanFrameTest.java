package io.canticle.can;

import static io.canticle.testing.Frames.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.testing.Frames;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CanFrameTest {
    @ParameterizedTest
    @ValueSource(strings = {"000#", "7FF#0102030405060708", "00000123#FF", "1FFFFFFF#R", "123#R8"})
    void printsAsCandumpDoes(String text) {
        assertThat(new CanFrame().copyFrom(frame(text))).hasToString(text);
    }

    @Test
    void reuseLeavesNothingBehind() {
        CanFrame frame = frame("12345678#R4").timestampNs(9);
        assertThat(frame.standard(0x12).data(2, -1))
                .hasToString("012#FFFF")
                .returns(0xFFFFL, CanFrame::data)
                .returns(0L, CanFrame::timestampNs);
    }

    @Test
    void ranksAsArbitrationDoes() {
        assertThat(Stream.of("0FF#R", "03FFFFFF#", "100#", "100#R", "04000000#", "04000000#R", "04000001#", "101#")
                        .map(text -> frame(text).rank()))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void refusesWhatClassicCanCannotCarry() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new CanFrame().standard(0x800))
                .withMessageContaining("0x800");
        assertThatIllegalArgumentException().isThrownBy(() -> new CanFrame().extended(1 << 29));
        assertThatIllegalArgumentException().isThrownBy(() -> new CanFrame().data(9, 0));
        assertThatThrownBy(() -> frame("123#11").getByte(1)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void aFilterTellsTheFormatsApart() {
        IdFilter filter = IdFilter.none().standard(0x123, 5).extended(6);
        assertThat(Stream.of("123#", "005#R", "00000006#").map(Frames::frame)).allMatch(filter::accepts);
        assertThat(Stream.of("00000123#", "006#").map(Frames::frame)).noneMatch(filter::accepts);
    }
}
