package io.canticle.vcu.formats;

import static io.canticle.vcu.formats.LogFormatsTest.read;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Logs as other programs than each format's own write them. */
class LogDialectsTest {
    private static final String FRAME = "0 can0 123#";

    /** A classic frame with no data, at the time 0. */
    private static byte[] message(int channel, int id) {
        return LogSamples.head(ByteBuffer.allocate(48).order(ByteOrder.LITTLE_ENDIAN), 32, 48, 1)
                .putShort(32, (short) channel)
                .putInt(36, id)
                .array();
    }

    private static byte[] object(int type, int bytes) {
        return LogSamples.head(ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN), 32, bytes, type)
                .array();
    }

    private static byte[] filler(int count, int value) {
        byte[] bytes = new byte[count];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }

    private static byte[] joined(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    private static List<String> readBlf(byte[]... objects) throws IOException {
        return LogSamples.read(LogSamples.blf(joined(objects), true));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        0 0       | can0 can0                | 0
        1 2 1     | can0 can1 can0           | 0
        0 2       | can0 can1                | 0
        1 257     | can0 can256              | 0
        0 1 2 0 1 | can0 can1 can2 can0 can1 | 2
        1 0 1     | can0 channel0 can0       | 1
        0 2 1     | can0 can1 channel1       | 1
        """)
    void twoChannelsNeverShareAName(String channels, String names, int warnings) throws IOException {
        List<String> numbers = List.of(channels.split(" "));
        for (List<String> lines : List.of(
                read("base hex\n" + rows(numbers, "0.0 %s 123 Rx d 0\n")),
                read("base hex\n" + rows(numbers, "0.0 CANFD %s Rx 123 0 0 0 0\n")),
                read(";$FILEVERSION=1.2\n" + rows(numbers, "1) 0.0 %s Rx 0123 0\n")),
                readBlf(numbers.stream()
                        .map(channel -> message(Integer.parseInt(channel), 0x123))
                        .toArray(byte[][]::new)))) {
            assertThat(buses(lines)).isEqualTo(names);
            assertThat(lines).filteredOn(line -> line.contains(" is named ")).hasSize(warnings);
        }
    }

    private static String rows(List<String> channels, String form) {
        return channels.stream().map(channel -> form.replace("%s", channel)).collect(Collectors.joining());
    }

    private static String buses(List<String> lines) {
        return lines.stream()
                .filter(line -> !line.startsWith("x:"))
                .map(line -> line.split(" ", -1)[1])
                .collect(Collectors.joining(" "));
    }

    @Test
    void aNameFromACommentIsOneChannelsOnly() throws IOException {
        String frames = "0.0 1 123 Rx d 0\n0.0 2 123 Rx d 0\n";

        assertThat(buses(read("// channel 2 is can0\n" + frames))).isEqualTo("can1 can0");
        assertThat(buses(read("// channel 1 is a\n// channel 2 is a\n" + frames)))
                .isEqualTo("can0 a");
        assertThat(buses(read("// channel 1 is a\n// channel 2 is b\n" + frames
                        + "// channel 1 is b\n// channel 2 is a\n" + frames)))
                .isEqualTo("a b b a");
    }

    @Test
    void aCommentCannotGiveAwayANameThatFramesAlreadyHave() throws IOException {
        List<String> lines = read("base hex\n0 1 123 Rx d 0\n// channel 2 is can0\n0 2 123 Rx d 0\n0 1 123 Rx d 0\n");

        assertThat(buses(lines)).isEqualTo("can0 can1 can0");
        assertThat(lines).anyMatch(line -> line.startsWith("x:3: "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        channel     | can1 can0   | can1 can0
        channel     | 1 0         | can1 can0
        interface   | can0 can1   | can0 can1
        CAN Bus No. | pt can0 pt  | can0 can1 can0
        bus,channel | 0,1 0,2 0,1 | can0 can1 can0
        """)
    void everyColumnThatNamesABusCounts(String columns, String cells, String names) throws IOException {
        List<String> each = List.of(cells.split(" "));

        assertThat(buses(read("timestamp,arbitration_id,extended,remote,error,dlc,data," + columns + "\n"
                        + rows(each, "0,0x123,0,0,0,0,,%s\n"))))
                .isEqualTo(names);
        assertThat(buses(read("Time Stamp,ID,Extended," + columns + ",LEN,D1\n" + rows(each, "0,123,false,%s,0\n"))))
                .isEqualTo(names);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        hex | 12 01 02 03 04 05 06 07 08 09 0A 0B 0C | 001##10102030405060708090A0B0C
        dec | 12 1 2 3 4 5 6 7 8 9 10 11 12          | 001##10102030405060708090A0B0C
        dec | 12 1 2 3 4 5 6 7 8 Length = 1          | 001#0102030405060708
        dec | 12 1 2 3 4 5 6 7 8 9 10                | has 10 bytes
        """)
    void savvyCanWritesCanFdAsAClassicLineOfAsc(String base, String bytes, String read) throws IOException {
        assertThat(read("base " + base + "\n0.0 1 1 Rx d " + bytes + "\n"))
                .singleElement()
                .asString()
                .contains(read);
    }

    @Test
    void aChannelColumnInPythonCansCsvKeepsBusesApart() throws IOException {
        String header = "timestamp,arbitration_id,extended,remote,error,dlc,data,channel\n";
        List<String> lines = read(header + rows(List.of("pt", "body", "pt"), "0,0x123,False,False,False,0,,%s\n"));

        assertThat(buses(lines)).isEqualTo("can0 can1 can0");
        assertThat(lines).contains("x:3: channel \"body\" is named can1");
    }

    @ParameterizedTest
    @CsvSource({"96, 27, 0", "96, 31, 109", "65, 5, 0", "128, 9, 0", "1, 16, 0"})
    void anyObjectOfBlfMayHavePadding(int type, int count, int value) throws IOException {
        byte[] padded = joined(type == 1 ? message(1, 0x123) : object(type, 75), filler(count, value));

        assertThat(readBlf(padded, message(1, 0x124), padded))
                .contains("0 can0 124#")
                .noneMatch(line -> line.startsWith("x:"));
    }

    @Test
    void containersMayHavePaddingToo() throws IOException {
        byte[] file = LogSamples.blf(message(1, 0x123), true);
        byte[] containers = Arrays.copyOfRange(file, 144, file.length);

        assertThat(LogSamples.read(joined(file, new byte[20], containers, new byte[20])))
                .containsExactly(FRAME, FRAME);
        assertThat(LogSamples.read(joined(file, filler(40, 1), containers)))
                .satisfiesExactly(
                        first -> assertThat(first).isEqualTo(FRAME),
                        second -> assertThat(second).contains("the file is damaged"));
    }

    @Test
    void aGapThatCouldHaveBeenAFrameIsNamedAndReadingGoesOn() throws IOException {
        byte[] frame = message(1, 0x123);
        byte[] damaged = frame.clone();
        damaged[0] = 'x';

        assertThat(readBlf(frame, damaged, frame))
                .containsExactly(FRAME, "x: object 1: the next 48 bytes are damaged, or are no object", FRAME);
        assertThat(readBlf(frame, new byte[32], frame, new byte[500]))
                .hasSize(3)
                .endsWith(FRAME)
                .anyMatch(line -> line.startsWith("x: object 1: zeros follow"));
        assertThat(readBlf(frame, Arrays.copyOf(frame, 3)).getLast()).contains("cut short");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        hex | 1 Rx 123 d 2 0A FF                                             | 123#0AFF
        hex | 1 Tx 1Ax r 2                                                   | 0000001A#R2
        hex | CANFD 1 123 Tx 1 0 d 2 2 0A FF Length = 100000 BitCount = 9 ID = 291 | 123##10AFF
        hex | CANFD 1 123 Tx 0 0 d 2 2 0A FF Length = 100000 BitCount = 9    | 123##00AFF
        hex | CANFD 1 Ecu::Pack Rx 1 0 d 1 1 0A Length = 1 BitCount = 9 ID = 291 | 123##10A
        hex | CANFD 1 123 Pack Rx 1 0 1 1 0A                                 | 123##10A
        hex | CANFD 1 123x Rx Pack 1 0 d 1 1 0A                              | 00000123##10A
        hex | CANFD 1 123 Rx 0 0 r 3 0                                       | 123#R3
        hex | CANFD 1 Rx 123 1 0 d 8 8 01 02 03 04 05 06 07 08               | 123##10102030405060708
        hex | CANFD 1 Rx 123 0 0 d 8 01 02 03 04 05 06 07 08 0 0 0           | 123#0102030405060708
        dec | CANFD 1 Rx 291 0 0 d 8 8 2 3 4 5 6 7 8 0 0 0                   | 123#0802030405060708
        dec | CANFD 1 291 Rx 1 0 d 8 8 1 2 3 4 5 6 7 8                       | 123##10102030405060708
        hex | CANFD 1 ErrorFrame Tx                                          | other
        """)
    void ascHasItsFieldsInSeveralOrders(String base, String line, String frame) throws IOException {
        assertThat(read("base " + base + "\n0.0 CANFD 1 123 TxRq 1 0 d 0 0\n0.0 " + line + "\n"))
                .containsExactly("0 can0 " + frame);
    }

    @ParameterizedTest
    @CsvSource({"Rx 123 1 0 d 32", "123 Rx 1 0 d 32", "123 Rx 1 0 d d 32", "123 Rx 1 0 d 13 32"})
    void theCodeOf32BytesIsNotTheMarkOfADataFrame(String fields) throws IOException {
        assertThat(read("0.0 CANFD 1 " + fields + " 5A".repeat(32) + "\n"))
                .containsExactly(FRAME + "#1" + "5A".repeat(32));
    }

    @Test
    void anIdThatIsTooLargeToBeStandardIsExtendedInEveryFormat() throws IOException {
        for (List<String> lines : List.of(
                read("0.0 1 1234 Rx d 0\n"),
                read(";$FILEVERSION=1.1\n1) 0.0 Rx 1234 0\n"),
                read("timestamp,arbitration_id,extended,remote,error,dlc,data\n0,0x1234,0,0,0,0,\n"),
                readBlf(message(1, 0x1234)))) {
            assertThat(lines).hasSize(2).endsWith("0 can0 00001234#");
            assertThat(lines.getFirst()).contains("read as extended");
        }
    }

    @ParameterizedTest
    @CsvSource({"can0 A [0]", "0.0 1 A Rx d 0", "1) 0 A 0"})
    void aLogIsKnownByAnIdOfOneDigit(String line) throws IOException {
        assertThat(read(line + "\n")).singleElement().asString().endsWith(" can0 00A#");
    }
}
