package io.canticle.dbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("full")
class DbcLimitsTest {
    private static final String MESSAGE = "BO_ 1 A: 8\n";
    private static final String SIGNAL = "SG_ s : 0|8@1+ (1,0)\n";

    static Stream<Arguments> filesAtALimit() {
        String values = "VAL_ 1 s" + " 1 a".repeat(50_000) + ";\n";
        return Stream.of(
                Arguments.of("50001: there are more than 50,000 messages", MESSAGE.repeat(50_000), MESSAGE),
                Arguments.of(
                        "10002: there are more than 10,000 signals in one message",
                        MESSAGE + SIGNAL.repeat(10_000),
                        SIGNAL),
                Arguments.of(
                        "200022: there are more than 200,000 signals",
                        (MESSAGE + SIGNAL.repeat(10_000)).repeat(20) + MESSAGE,
                        SIGNAL),
                Arguments.of(
                        "3: there are more than 200,000 nodes and senders",
                        ("BU_:" + " n".repeat(100_000) + "\n").repeat(2),
                        "BO_TX_BU_ 1 : n;"),
                Arguments.of(
                        "22: there are more than 1,000,000 value names", MESSAGE + values.repeat(20), "VAL_ 1 s 1 a;"),
                Arguments.of(
                        "6: there are more than 200,000 multiplexer ranges",
                        MESSAGE + ("SG_MUL_VAL_ 1 s m 1-1" + ",1-1".repeat(49_999) + ";\n").repeat(4),
                        "SG_MUL_VAL_ 1 s m 1-1;"),
                Arguments.of("1: a statement has more than 200,000 parts", "BU_" + " n".repeat(199_999), " n"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("filesAtALimit")
    void aFileAtALimitIsReadAndOneMoreIsRefusedWithItsLine(String refusal, String text, String more) {
        assertThatCode(() -> Dbc.parse("x.dbc", text)).doesNotThrowAnyException();
        assertThatThrownBy(() -> Dbc.parse("x.dbc", text + more)).hasMessage("x.dbc:" + refusal);
    }

    @Test
    void onlyACommentMayBeOfAnyLength() {
        String string = " \"" + "x".repeat(65_537) + "\";";
        assertThat(Dbc.parse("x.dbc", MESSAGE + "CM_" + string).messages()).hasSize(1);
        assertThat(Dbc.parse("x.dbc", MESSAGE + "CM_" + string).warnings()).isEmpty();
        assertThat(Dbc.parse("x.dbc", MESSAGE + "BA_ \"Note\"" + string).warnings())
                .singleElement()
                .asString()
                .contains("x.dbc:2: skipped", "65,536");
    }
}
