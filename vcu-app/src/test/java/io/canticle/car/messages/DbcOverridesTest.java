package io.canticle.car.messages;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DbcOverridesTest {
    @TempDir
    Path folder;

    private Vcu run(String options) throws IOException {
        Path dbc = Files.writeString(folder.resolve("x.dbc"), """
                BO_ 1 One: 2 Us
                 SG_ Mode : 0|8@1+ (1,0) [0|9] "" X
                 SG_ AliveCounter : 8|2@1+ (1,0) [0|3] "" X
                BO_ 2 Two: 1 Us
                 SG_ Mode : 0|8@1+ (1,0) [0|9] "" X
                VAL_ 1 Mode 7 "Run";
                """);
        return Vcu.run(Stream.concat(
                        Stream.of(
                                "run",
                                "--dbc",
                                dbc,
                                "--virtual-time",
                                "--duration=50ms",
                                "--log",
                                folder.resolve("x.log")),
                        Stream.of(options.split(" ", -1)))
                .toArray());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --cycle=One=10ms --counter=One.AliveCounter | 001#0000 001#0001 001#0002 001#0003 001#0000
            --cycle=One=0 --cycle=*=25ms --set=*.Mode=3 | 002#03 002#03
            --cycle=*=50ms --set=One.Mode=Run --set=*.Mode=0x2 --counter=*.AliveCounter | 002#02 001#0700
            """)
    void aFileWithNoCycleTimesIsSentAndItsRecordingReplays(String options, String frames) throws IOException {
        Path recording = folder.resolve("x.rec");
        assertThat(run(options + " --record=" + recording).assertStatus(0).err())
                .doesNotContain("warning");
        assertThat(Files.readAllLines(folder.resolve("x.log")))
                .map(line -> line.replaceAll(".* ", ""))
                .containsExactly(frames.split(" ", -1));
        assertThat(Vcu.run("replay", recording).assertStatus(0).out()).contains("identical");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            --slots=on | 2 | --cycle MESSAGE=10ms
            --cycle=One=10ms | 0 | will stay constant: One.AliveCounter
            --cycle=Two=10ms --set=One.Mode=1 | 0 | changed but not sent
            --cycle=Onw=10ms | 2 | --cycle: "Onw=10ms":
            --cycle=One | 2 | write MESSAGE=TIME
            --cycle=One=10 | 2 | --cycle
            --cycle=*=10ms --set=Mode=1 | 2 | write it as One.Mode
            --cycle=*=10ms --set=One.Mode=10 | 2 | takes 0 to 9
            --cycle=*=10ms --counter=*.Alive_Counter | 2 | did you mean "AliveCounter"
            """)
    void saysWhatIsWrongOrSuspect(String options, int status, String words) throws IOException {
        assertThat(run(options).assertStatus(status).err()).contains(words);
    }
}
