package io.canticle.vcu.formats;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.text.InputException;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogFormatsTest {
    private static final String TWELVE = "##10102030405060708090A0B0C";

    static List<String> read(String text) throws IOException {
        List<String> frames = LogSamples.read(text.getBytes(UTF_8));
        assertThat(LogSamples.read(LogSamples.pack(text.getBytes(UTF_8), true)))
                .as("with gzip")
                .isEqualTo(frames);
        assertThat(LogSamples.read(text.replace("\n", " \r\n").getBytes(UTF_16)))
                .as("from Windows")
                .isEqualTo(frames);
        return frames;
    }

    @Test
    void asc() throws IOException {
        assertThat(read(LogSamples.ASC))
                .containsExactly(
                        "5230800750000000 can0 123#0AFF",
                        "5230800850000000 bms 1ABCDEF0#R3",
                        "5230800950000000 can0 other",
                        "5230801050000000 can0 124" + TWELVE,
                        "5230801150000000 can0 125#7F");
        assertThat(read("base dec timestamps relative\n0.5 1 291 Rx d 1 255\n0.25 3 1x Rx d 0\n"))
                .containsExactly("500000000 can0 123#FF", "750000000 can2 00000001#");
    }

    @Test
    void trc() throws IOException {
        assertThat(read(LogSamples.TRC))
                .containsExactly(
                        "129601059900000 can0 300#0004",
                        "129601283231000 can1 00000100#R5",
                        "129601323201000 can0 500" + TWELVE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        ;#####             | 1) 2 0123 1 FF
        ;$FILEVERSION=1.1  | 1) 2.0 Rx 0123 1 FF
        ;$FILEVERSION=1.2  | 1) 2.000 1 Rx 0123 1 FF
        ;$FILEVERSION=1.3  | 1) 2.000 1 Rx 0123 - 1 FF
        ;$FILEVERSION=2.0  | 1 2.000 DT 0123 Rx 1 FF
        """)
    void olderTrc(String header, String line) throws IOException {
        assertThat(read(header + "\n" + line + "\n")).containsExactly("2000000 can0 123#FF");
    }

    @Test
    void pythonCansCsv() throws IOException {
        assertThat(read(LogSamples.CSV))
                .containsExactly(
                        "1500000000 can0 123#0AFF", "2000001000 can0 00000001#R3", "3000000000 can0 124" + TWELVE)
                .isEqualTo(read(LogSamples.CSV.replace(',', ';').replace('.', ',')))
                .isEqualTo(read("A title\n" + LogSamples.CSV.replaceAll("(?m)^([^,\n]*),(.*)", "note,$2,$1")));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void blfIsReadAcrossItsContainersAndUpToWhereItIsCut(boolean packed) throws IOException {
        byte[] blf = LogSamples.blf(packed);

        assertThat(LogSamples.read(blf))
                .containsExactly("1500000000 can1 00000123#0AFF", "2000000001 can0 124" + TWELVE);
        assertThat(LogSamples.read(Arrays.copyOf(blf, blf.length - 9)))
                .containsExactly(
                        "1500000000 can1 00000123#0AFF",
                        "x: object 1: the file is cut short after this, and was read up to here");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(1.5) a 123#0AFF",
                " (001.500000) a 123 [2] 0A FF",
                "(1.5) a RX - - 123 [2] 0A FF '..'",
                "(1.5) a 123 [2] 00001010 11111111",
                "(1.5) a 123 [2] FF`0A",
                "\033[1m(1.5) \033[31ma \033[0m 123 [2] 0A FF",
                "(1970-01-01 00:00:01.500000) a 123 [2] 0A FF"
            })
    void candumpInEachOfItsForms(String line) throws IOException {
        assertThat(read(line + "\n")).containsExactly("1500000000 a 123#0AFF");
    }

    @Test
    void timesSinceTheLineBeforeAreAddedUp() throws IOException {
        List<String> lines = read(
                "(000.000000) a 123 [0]\n(000.100001) a 123 [0]\n(000.099999) a 123 [0]\n(000.000100) a 123 [0]\n");

        assertThat(lines.getFirst()).contains("candump -td");
        assertThat(lines).endsWith("200000000 a 123#", "200100000 a 123#");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        base hex          | 1.0 1 123 Rx d 2 0A     | the line ends too soon
        base hex          | 1.0 1 800 Rx d 0        | this id must be a hexadecimal number up to 7FF
        base hex          | 1.0 1 123 Rx d 2 0A F   | half a byte
            base hex          | 1.0 1 123 R             | a frame needs
            base hex          | 1.0 can0 123 Rx d 0     | a frame needs
            base hex          | 1,0 1 123 Rx d 0        | the time must be a number
        ;$FILEVERSION=1.1 | 1) 2.0 Rx 0123 1 GG     | a byte must be
        ;$FILEVERSION=1.1 | 1) 2.0 Up 0123 1 00     | not a type of line
        timestamp,arbitration_id,extended,remote,error,dlc,data | 1,0x1,0,0,0,3,Cv8= | 2 bytes, not the 3
        """)
    void aWrongLineIsNamed(String header, String line, String cause) throws IOException {
        assertThat(read(header + "\n" + line + "\n"))
                .singleElement()
                .asString()
                .startsWith("x:2: ")
                .contains(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "4D44462020202020342E3130, an MDF file",
        "D4C3B2A10200, a pcap file",
        "0A0D0D0A1C00, a pcap file",
        "56455253494F4E202222, a DBC",
        "7F454C460201011B5B324A, binary data",
        "68656C6C6F, not a log"
    })
    void anyOtherFileIsRefusedAtOnceWithNoneOfItsBytes(String start, String name) {
        assertThatThrownBy(() -> LogSamples.read(HexFormat.of().parseHex(start)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(name)
                .hasMessageMatching("x: [ -~]+");
    }

    @Test
    void gapsAreFoundLateInAPipeAndEqualTimesOnTwoBusesAreNone() throws IOException {
        byte[] first = "(000.100000) a 123 [0]\n".getBytes(UTF_8);
        InputStream pipe =
                new ByteArrayInputStream("(000.100000) a 123 [0]\n".repeat(3).getBytes(UTF_8)) {
                    @Override
                    public synchronized int read(byte[] into, int at, int length) {
                        return super.read(into, at, Math.min(length, first.length));
                    }

                    @Override
                    public synchronized int available() {
                        return 0;
                    }
                };
        FrameSource log = LogFormats.open("x", LogFormats.unpacked(pipe), _ -> {});
        LoggedFrame frame = new LoggedFrame();
        for (int i = 1; i <= 3; i++) {
            assertThat(log.next(frame)).isTrue();
            assertThat(frame.timeNs).isEqualTo(i * 100_000_000L);
        }

        assertThat(read("(000.100000) a 123 [0]\n(000.100000) b 123 [0]\n"))
                .containsExactly("100000000 a 123#", "100000000 b 123#");
    }

    @ParameterizedTest
    @ValueSource(strings = {"(0.1) can0 123#", "0.1 1 123 Rx d 0"})
    void whatAPowerCutLeftCostsOneLine(String line) throws IOException {
        assertThat(read(line + "\n" + "\0".repeat(100_000) + "\n" + line + "\n"))
                .containsExactly(
                        "100000000 can0 123#",
                        "x:2: the line is longer than the limit of 16,384 characters",
                        "100000000 can0 123#");
    }

    @ParameterizedTest
    @ValueSource(strings = {"(1.0) can0 123 [0002] (00|11:22:12345678) 00 11", "base hex\n1.0 CANXL 1 Rx XLFF"})
    void canXlIsCounted(String log) throws IOException {
        assertThat(read(log + "\n")).containsExactly("1000000000 can0 other");
    }

    @Test
    void blfsExtensionIsNotTakenForData() throws IOException {
        assertThat(LogSamples.read(LogSamples.blf(true, 32 + 40 + 8)))
                .endsWith("2000000001 can0 124##1010203040506070800000000");
    }

    @Test
    void gzipThatIsCutInItsHeaderSaysSo() {
        assertThatThrownBy(() -> LogSamples.read(new byte[] {0x1F, (byte) 0x8B, 8}))
                .hasMessageContaining("gzip data is cut short");
    }

    /** Each cycle of times, in µs, comes 50 times on each bus in turn, and moves on by {@code stepUs}. */
    @ParameterizedTest
    @CsvSource({
        "130 170 210 250 99240, a, 0, 5000000",
        "10000, a b, 0, 1000000",
        "2000 8000, a b, 0, 500000",
        "10 20 30 40 50 47, a, 10000, 490047",
        "0 0, a, 10000, 490000",
        "70 10, a b, 10000, 490010"
    })
    void aLongLogIsToldToHaveGapsOrNot(String cycleUs, String buses, int stepUs, long lastUs) throws IOException {
        StringBuilder log = new StringBuilder("(000.000000) a 123 [0]\n");
        String[] times = cycleUs.split(" ", -1);
        String[] names = buses.split(" ", -1);
        int each = Math.max(times.length, names.length);
        for (int i = 0; i < 50 * each; i++) {
            int us = Integer.parseInt(times[i % times.length]) + i / each * stepUs;
            log.append("(000.%06d) %s 123 [0]\n".formatted(us, names[i % names.length]));
        }
        assertThat(read(log.toString()).getLast()).startsWith(1000 * lastUs + " ");
    }

    @Test
    void eventsThatBeginWithCanFdAndATerminalsTitleAreNoErrors() throws IOException {
        assertThat(read("""
                base hex
                0.0 CANFD   Start of measurement
                0.1 CANFD 1 Status:chip status
                1.0 1 123 Rx d 0
                """)).containsExactly("1000000000 can0 123#");
        assertThat(read("\033]0;title\007\n(1.0) a 123#\n")).endsWith("1000000000 a 123#");
    }

    @Test
    void aStartDateIsReadOrDrawsAWarningAndALaterTrcIsRefused() throws IOException {
        assertThat(read("date mar. janv. 9 10:00:00.000 2024\nbase hex\n1.0 1 123 Rx d 0\n")
                        .getFirst())
                .startsWith("x:1: this date cannot be read");
        assertThat(read(";$FILEVERSION=1.1\n;$STARTTIME=25570,5\n1) 2.0 Rx 0123 0\n"))
                .containsExactly("129600002000000 can0 123#");
        assertThatThrownBy(() -> read(";$FILEVERSION=3.0\n")).hasMessageContaining("a TRC file of version 3");
    }
}
