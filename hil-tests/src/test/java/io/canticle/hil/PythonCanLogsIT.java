package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Logs that python-can wrote, and ours as python-can reads them. */
@Tag("full")
class PythonCanLogsIT {
    private static final String DBC = """
        BO_ 291 Short: 8 A
         SG_ Low : 0|32@1+ (1,0) [0|0] "" B
         SG_ High : 39|32@0- (0.5,0) [0|0] "" B
        BO_ 2147483649 Extended: 3 A
         SG_ All : 0|24@1+ (1,0) [0|0] "" B
        BO_ 292 Long: 64 A
         SG_ Across : 60|16@1+ (1,0) [0|0] "" B
         SG_ Last : 448|64@1+ (1,0) [0|0] "" B
        BA_DEF_DEF_ "GenMsgCycleTime" 10;
        BA_ "GenSigStartValue" SG_ 292 Last 1311768467463790321;
        """;

    @TempDir
    Path folder;

    private void convert(Object... files) throws Exception {
        Program.output(
                folder,
                Stream.concat(Stream.of(Peers.pythonCan(), Peers.resource("convert_log.py")), Stream.of(files))
                        .toArray());
    }

    private String vcu(Object... arguments) throws Exception {
        Files.writeString(folder.resolve("x.dbc"), DBC);
        try (Program vcu = Program.vcu(folder, arguments)) {
            return vcu.finish(0).out();
        }
    }

    private List<String> decoded(String log) throws Exception {
        return vcu("decode", "--dbc", "x.dbc", log).lines().toList();
    }

    private static void assertSame(String name, List<String> lines, List<String> expected, double seconds) {
        assertThat(lines).as(name).hasSameSizeAs(expected);
        // It adds the time of writing to a TRC's start.
        double shift = name.endsWith(".trc") ? timeOf(lines.getFirst()) - timeOf(expected.getFirst()) : 0;
        for (int i = 0; i < lines.size(); i++) {
            String[] ours = lines.get(i).split(" ", 2);
            String[] theirs = expected.get(i).split(" ", 2);
            assertThat(ours[1]).as(name).isEqualTo(theirs[1]);
            assertThat(timeOf(ours[0]) - shift).as(name).isCloseTo(timeOf(theirs[0]), within(seconds));
        }
    }

    private static double timeOf(String line) {
        return Double.parseDouble(line.split(" ", 2)[0]);
    }

    /** Its TRC writer leaves out FD frames, and its times have 1 ms. */
    @ParameterizedTest
    @CsvSource({"false, x.trc, 0.001", "true, x.asc x.blf x.csv x.asc.gz y.log.gz, 0.000002"})
    void eachFormatDecodesAsItsOriginal(boolean fd, String names, double seconds) throws Exception {
        Random random = new Random(1);
        List<String> forms = List.of("123# 8", "00000001# 3", "7FF# 1", "124##1 64", "124##0 64");
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < 3000; i++) {
            String[] form = forms.get(random.nextInt(fd ? 5 : 3)).split(" ", 2);
            byte[] data = new byte[Integer.parseInt(form[1])];
            random.nextBytes(data);
            lines.add("(%d.%06d) can0 %s%s"
                    .formatted(
                            1_750_000_000 + i / 1000,
                            250_000 + i % 1000 * 701,
                            form[0],
                            HexFormat.of().formatHex(data)));
        }
        Files.write(folder.resolve("x.log"), lines);
        convert((Object[]) ("x.log " + names).split(" "));

        List<String> expected = decoded("x.log");
        assertThat(expected).hasSizeGreaterThan(1900);
        for (String name : names.split(" ", -1)) {
            Files.move(folder.resolve(name), folder.resolve("unnamed"), StandardCopyOption.REPLACE_EXISTING);
            assertSame(name, decoded("unnamed"), expected, seconds);
        }
    }

    @Test
    void pythonCanReadsOurAscAndOurFdLogs() throws Exception {
        for (String log : List.of("ours.log", "ours.asc")) {
            vcu("run", "--dbc", "x.dbc", "--data-bitrate", "2M", "--virtual-time", "--duration", "1s", "--log", log);
            convert(log, log + ".log");
        }

        List<String> expected = decoded("ours.log");
        assertThat(expected).hasSize(300).anyMatch(line -> line.endsWith("Last = 1311768467463790321"));
        for (String log : List.of("ours.asc", "ours.log.log", "ours.asc.log")) {
            assertSame(log, decoded(log), expected, 0.000002);
        }
        assertThat(Files.readString(folder.resolve("ours.asc.log"))).contains(" 124##1");
    }

    @Test
    void canUtilsReadsOurFdFramesOfEveryLength() throws Exception {
        Files.writeString(folder.resolve("short.dbc"), """
                BO_ 1 Short: 2 N
                BO_ 2 Long: 12 N
                BA_DEF_DEF_ "GenMsgCycleTime" 10;
                BA_ "VFrameFormat" BO_ 1 "StandardCAN_FD";
                """);
        vcu(
                "run",
                "--dbc",
                "short.dbc",
                "--data-bitrate",
                "2M",
                "--virtual-time",
                "--duration",
                "1s",
                "--log",
                "o.asc");
        assertThat(Program.output(folder, Peers.program("asc2log", "can-utils"), "-I", "o.asc")
                        .lines())
                .hasSize(200)
                .allMatch(line -> line.matches(".* (001##10000|002##10{24})( R)?"));
    }
}
