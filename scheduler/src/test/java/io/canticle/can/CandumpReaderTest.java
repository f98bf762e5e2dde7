package io.canticle.can;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.text.LineReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CandumpReaderTest {
    private static List<String> read(byte[] bytes) throws IOException {
        CandumpReader reader = new CandumpReader(new LineReader("x.log", new ByteArrayInputStream(bytes)));
        List<String> frames = new ArrayList<>();
        while (true) {
            try {
                if (!reader.next()) {
                    return frames;
                }
                CanFrame frame = new CanFrame();
                frames.add(reader.timeNs() + " " + reader.bus() + " "
                        + (reader.copyTo(frame) ? frame : reader.kind() + " " + reader.length()));
            } catch (CandumpReader.MalformedLine e) {
                frames.add(e.getMessage());
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            (166.5) can0 123#11.22 T | 166500000000 can0 123#1122
            (0000000001.000000002) a 00000123# | 1000000002 a 00000123#
            (1.0) a 123#r | 1000000000 a 123#R
            (1.0) a 123#R8_9 | 1000000000 a 123#R8
            (1.0) a 123#1122334455667788_E | 1000000000 a 123#1122334455667788
            (1.0) a 20000004#0004000000000000 | 1000000000 a ERROR 8
            (1.0) a 123##F112233445566778899 | 1000000000 a FD 9
            (1.0) a 45123#81:00:12345678#1122 | 1000000000 a XL 0
            can0  123   [2]  11 22   '."' | -1 can0 123#1122
            (000.010158) can0 RX - - 1F334455 [3] remote request | 10158000 can0 1F334455#R3
            (1970-01-02 00:00:01.5) can0 123 [02] 11 22 | 86401500000000 can0 FD 2
            can0 20000004 [8] 00 04 00 00 00 00 00 00 ERRORFRAME | -1 can0 ERROR 8
            (1,5) a 123# | x.log:1: the time must be
            (1.5) a 1234# | 1500000000 a 00001234#
            (1.5) a A#11 | 1500000000 a 00A#11
            a AD [1] 11 | -1 a 0AD#11
            a CF00400 [1] 11 | -1 a 0CF00400#11
            a 123 [3] A 10 0 | -1 a 123#0A1000
            a 123 [2] 10 F | x.log:1: the data must be
            (1.5) a 0123# | x.log:1: this id could be standard or extended
            (1.5) a 123456789# | x.log:1: an id has 1 to 8
            (1.5) a #11 | x.log:1: an id has 1 to 8
            (1.5) a 800# | x.log:1: a standard id is 7FF
            (1.5) a 123#112 | x.log:1: the data must be
            a 123 [3] 11 | x.log:1: the frame has 1 bytes, not the 3
            a 123 [2] 11.22 | x.log:1: the data must be up to 64 pairs
            (1.0) a 123#11 R # a note | 1000000000 a 123#11
            (1970-01-01\t00:00:01.5)\ta\t123\t[1]\tremote\trequest | 1500000000 a 123#R1
            (1.0) a 123#11 22 33 | x.log:1: only R or T may follow
            (1.0) a 123#11:22 | x.log:1: the data must be
            (1.0) a 123#11_22 | x.log:1: the data must be
            (1.0) a 20000004##011 | x.log:1: the data must be
            (1.0) a 40000123# | x.log:1: an extended id is 1FFFFFFF at most
            (1.+5) a 123# | x.log:1: the time must be
            (1969-12-31 23:59:59.0) a 123# | x.log:1: the date is before 1970
            hello | x.log:1: this is not a frame
            """)
    void readsEachFormOrSaysWhyNot(String line, String expected) throws IOException {
        assertThat(read(line.getBytes(UTF_8))).singleElement().asString().startsWith(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void skipsCommentsAndDetailsInAnyEncodingAndLineEnding(String charset) throws IOException {
        String text =
                "\uFEFF# note\r\n\r\na 20000004 [0] ERRORFRAME\r\tcontroller-problem{}\n\t(1.0)\ta\t001#  \r\nbad";
        assertThat(read(text.getBytes(Charset.forName(charset))))
                .map(line -> line.substring(0, 8))
                .containsExactly("-1 a ERR", "10000000", "x.log:6:");
    }

    @Test
    void aBrokenErrorFrameHidesNoLineBelowIt() throws IOException {
        assertThat(read("a 20000004 [1] 0 ERRORFRAME\n\tmore".getBytes(UTF_8)))
                .map(line -> line.substring(0, 8))
                .containsExactly("x.log:1:", "x.log:2:");
    }

    @Test
    void refusesAnEndlessLineAtOnce() {
        assertThatThrownBy(() -> read(("\n" + "x".repeat(100_000)).getBytes(UTF_8)))
                .hasMessageStartingWith("x.log:2: the line is longer");
    }
}
