package io.canticle.vcu.formats;

import static io.canticle.vcu.formats.LogFormatsTest.read;
import static io.canticle.vcu.formats.LogSamples.SAVVYCAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SavvyCanTest {
    private static final String HEADER = SAVVYCAN.substring(0, SAVVYCAN.indexOf('\n') + 1);
    private static final List<String> FRAMES = List.of(
            "1000000000 can0 0AD#0AFF05", "1010000000 can1 18FF50E5#0102030405060708", "1020001000 can2 00000123#");

    private static Named<UnaryOperator<String>> way(String name, UnaryOperator<String> save) {
        return Named.of(name, save);
    }

    static Stream<Named<UnaryOperator<String>>> waysToSave() {
        return Stream.of(
                way("as it is", log -> log),
                way("without Dir", log -> log.replaceAll("Dir,|[RT]x,", "")),
                way("without a header", log -> log.substring(HEADER.length())),
                way("without either", log -> log.substring(HEADER.length()).replaceAll("[RT]x,", "")),
                way("without last commas", log -> log.replace(",\n", "\n")),
                way(
                        "without leading zeros",
                        log -> log.replaceAll(",0+(\\w)", ",$1").replace(",\n", "\n")),
                way("in capitals", log -> log.replace("false", "FALSE").replace("true", "TRUE")),
                way(
                        "by a logger",
                        log -> log.replace("false", "0").replace("true", "1").replace("LEN", "DLC")),
                way(
                        "in German",
                        log -> log.replace(',', ';').replace("false", "FALSCH").replace("true", "WAHR")),
                way(
                        "with tabs and an empty column",
                        log -> log.replace(',', '\t').replaceAll("(?m)^", "\t")),
                way("with bytes from D0", log -> log.replace("D1,", "D0,D1,").replace(",D8", "")),
                way("with Bus #", log -> log.replace("Bus", "Bus #")),
                way("with interfaces", log -> log.replace("Bus", "Interface").replaceAll("([RT]x,)", "$1can")),
                way("with blanks", log -> log.replace(",", " , ")),
                way("with quotes", log -> log.replaceAll("[^,\n]+", "\"$0\"")),
                way("with each row in one cell", log -> log.replaceAll(".+", "\"$0\"")),
                way("with a title and empty rows", log -> "Drive 3,,\n" + log.replace("\n", "\n,,,\n# a note\n")),
                way("with notes", log -> log.replaceAll("(?m)^", "\"a, b; c\",")),
                way("with the time last", log -> log.replaceAll("(?m)^([^,]*),(.*?),?$", "$2,$1")),
                way("with thousands", log -> log.replaceAll("(?m)^1(\\d{3})(\\d{3})", "\"1,$1,$2\"")),
                way("with its header twice", log -> log.replace("1010000", HEADER + "1010000")));
    }

    @ParameterizedTest
    @MethodSource("waysToSave")
    void theFramesAreTheSameHoweverItIsSaved(UnaryOperator<String> save) throws IOException {
        assertThat(read(save.apply(SAVVYCAN))).isEqualTo(FRAMES);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        1,1.00E+05,FALSE,Rx,0,0       | 1E5#      | they are turned back
        1,"7,00E+00",FALSE,Rx,0,0     | 7E0#      | they are turned back
        1,2E+09,FALSE,Rx,0,0          | 2E9#      | they are turned back
        1,18FF50E5,false,Rx,0,0       | 18FF50E5# | though they are not marked so
        1,000001E5,false,Rx,0,0       | 1E5#      |
        1,100,false,Rx,0,0            | 100#      |
        1,100000,true,Rx,0,0          | 00100000# |
        1,1,false,Rx,0,12,1,2,3,4,5,6,7,8,9,A,B,C | 001##10102030405060708090A0B0C |
        """)
    void aRowWithOneReadingIsRead(String row, String frame, String warning) throws IOException {
        List<String> lines = read(HEADER + row + "\n");

        assertThat(lines).hasSize(warning == null ? 1 : 2).endsWith("1000 can0 " + frame);
        assertThat(lines.getFirst()).endsWith(warning == null ? frame : warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        2000000,0.00E+00,FALSE,Rx,0,0            | a number that several ids give
        2000000,1.00E+05,TRUE,Rx,0,0             | a number that several ids give
        2000000,1.80E+02,FALSE,Rx,0,0            | a number that several ids give
        2000000,100000,FALSE,Rx,0,0              | a number that several ids give
        2000000,800,false,Rx,0,0                 | up to 7FF, or be marked as extended
        2000000,123,maybe,Rx,0,0                 | a flag must be
        2000000,123,false,0,2,01,02,03           | Dir must be Rx or Tx
        2000000,123,false,Rx,0,3,01,02,,04       | has 2 bytes, not the 3
        2000000,123,false,Rx,0,12,1,2,3,4,5,6,7,8, | saves only 8 of CAN FD
        2000000,123,false,Rx,0,2,01,F            | half a byte
        2000000,123,false,Rx,0,1,100             | a byte must be
        2000000,123,false,Rx,65536,0             | the bus must be
        2000000,123,false,Rx,8,01,22,33,44,55,66,77,88, | a cell is missing
        2000000,123,false,Rx,3,02,22,33          | a cell is missing
        2000000,123,false,Rx,0,0,8,1,2,3,4,5,6,7,8 | a cell is missing
        2000000,1,false,Rx,0,1,11,2100000,1,false,Rx,1,1,11 | a cell is missing
        '#VALUE!,123,FALSE,Rx,0,1,22'            | the time must be a number
        '########,123,FALSE,Rx,0,1,22'           | the time must be a number
        2000000,123,fal                          | a flag must be
        2000000,123                              | ends too soon
        "2,000",123,false,Rx,0,0                 | decimals or thousands
        12:00:01,123,false,Rx,0,0                | the time must be a number
        """)
    void aWrongRowIsNamedAndCostsNoOther(String row, String cause) throws IOException {
        List<String> lines = new ArrayList<>(read(SAVVYCAN.replace("1010000", row + "\n1010000")));

        assertThat(lines.remove(1)).startsWith("x:3: ").contains(cause);
        assertThat(lines).isEqualTo(FRAMES);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                | 1700000000000001 1700000000010001            | 1700000000000001 1700000000010001 |
                | -1700000000020000 -1700000000010000          | 0 10000          | negative, so they are counted
                | -1700000000020000 -1700000000020007 -1700000000000000 | 7 0 20007 | negative; goes backwards
                | 18446744073700000000 18446744073700010000    | 0 10000          | too large to be dates
                | 5000 -1700000000000000 9000                  | 5000 5000 9000   | that of the row before
                | 5000 4990 9000                               | 5000 4990 9000   | goes backwards
                | 13 16 19                                     | 13 16 19         | milliseconds or a count
                | 0 0 0                                        | 0 0 0            | do not advance
                | 1700000000000 1700000001000                  | 1700000000000 1700000001000 | Unix time in milli
                | 1 1.25                                       | 1000000 1250000  | read as seconds
                | 1000.0 2000.0                                | 1000 2000        | no fractions
                | 1.70001E+15                                  | 1700010000000000 | may have rounded
        (ms)    | 13 16 19.5                                   | 13000 16000 19500 |
        [s]     | 1 2.5                                        | 1000000 2500000  |
        (us)    | 13 16 19                                     | 13 16 19         |
        (ns)    | 1700000000000001000                          | 1700000000000001 |
        """)
    void whatIsAssumedOfTheTimesIsSaid(String unit, String written, String micros, String warnings) throws IOException {
        List<String> lines = read(HEADER.replace("Stamp", "Stamp " + (unit == null ? "" : unit))
                + Arrays.stream(written.split(" "))
                        .map(time -> time + ",123,false,Rx,0,0\n")
                        .collect(Collectors.joining()));

        assertThat(lines.stream().filter(line -> !line.startsWith("x:")))
                .isEqualTo(Arrays.stream(micros.split(" "))
                        .map(time -> 1000 * Long.parseLong(time) + " can0 123#")
                        .toList());
        assertThat(lines.stream().filter(line -> line.startsWith("x:")))
                .zipSatisfy(
                        warnings == null ? List.<String>of() : List.of(warnings.split("; ")),
                        (line, cause) -> assertThat(line).contains(cause));
    }

    @Test
    void anIdWithLeadingZerosShowsThatALastByteIsCut() throws IOException {
        assertThat(read(HEADER + "1,00000123,false,Rx,0,2,0A,8"))
                .singleElement()
                .asString()
                .contains("half a byte");
    }

    @Test
    void aMarkInTheTimesHasOneMeaning() throws IOException {
        String rest = ",123,false,Rx,0,0\n";

        assertThat(read(HEADER + "998.000" + rest + "999.500" + rest + "1.000.000" + rest))
                .containsExactly("998000000 can0 123#", "999500000 can0 123#", "1000000000 can0 123#");
        assertThat(read(HEADER + "0.990000" + rest + "1.000.000" + rest).getLast())
                .contains("thousands in some");
        assertThat(read(HEADER + ("998.000" + rest).repeat(101) + "1.000.000" + rest))
                .anyMatch(line -> line.startsWith("x:103: ") && line.contains("thousands in some"));
    }

    @Test
    void twoFullBusesAreNotTakenForMilliseconds() throws IOException {
        StringBuilder log = new StringBuilder(HEADER);
        for (int i = 0; i < 200; i++) {
            log.append(i / 2 * 112).append(",123,false,Rx,").append(i % 2).append(",8,1,2,3,4,5,6,7,8\n");
        }
        assertThat(read(log.toString())).hasSize(200);
        assertThat(read(log.toString().replace("Rx,1", "Rx,0")).getLast()).contains("no bus carries frames so fast");
    }

    @Test
    void aFractionAfterAHundredWholeTimesIsNotGuessed() throws IOException {
        assertThat(read(HEADER + "1,123,false,Rx,0,0\n".repeat(100) + "1.5,123,false,Rx,0,0\n")
                        .get(100))
                .startsWith("x:102: this time has a fraction")
                .contains("Time Stamp (ms)");
    }

    @Test
    void aWrongHeaderOrARowAboveItIsNamed() throws IOException {
        assertThat(read("5;123;FALSE;Rx;0;2;10;20\n" + SAVVYCAN).getFirst()).startsWith("x:1: this row has no header");
        assertThat(read(SAVVYCAN.replace("Dir", "Bus")).getFirst()).startsWith("x:1: the header has the column bus");
        assertThatThrownBy(() -> read(SAVVYCAN.replace("LEN", "Size")))
                .hasMessageContaining("lacks one of the columns");
    }

    @Test
    @SuppressWarnings("InputStreamSlowMultibyteRead")
    void anEndlessLogGivesFramesAndItsWarningAsItGoes() throws IOException {
        @SuppressWarnings("InputStreamSlowMultibyteRead") // It gives a byte at a time on purpose.
        InputStream endless = new InputStream() {
            private byte[] line = HEADER.getBytes(UTF_8);
            private int at;
            private long rows;

            @Override
            public int read() {
                if (at == line.length) {
                    assertThat(rows).as("rows that were read").isLessThan(30_000);
                    line = (rows++ + ",123,false,Rx,0,1,FF\n").getBytes(UTF_8);
                    at = 0;
                }
                return line[at++];
            }
        };
        List<String> warnings = new ArrayList<>();
        FrameSource log = LogFormats.open("x", LogFormats.unpacked(endless), warnings::add);
        LoggedFrame frame = new LoggedFrame();
        for (int i = 0; i < 20_000; i++) {
            assertThat(log.next(frame)).isTrue();
        }

        assertThat(frame.timeNs).isEqualTo(19_999_000);
        assertThat(warnings).singleElement().asString().startsWith("x:10001: ").contains("milliseconds or a count");
    }
}
