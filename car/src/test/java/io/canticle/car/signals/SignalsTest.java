package io.canticle.car.signals;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.ExampleFiles;
import io.canticle.car.testing.TomlBench;
import io.canticle.module.Event;
import io.canticle.text.InputException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignalsTest {
    private static final String DBC = """
        BO_ 256 Command: 8 Us
         SG_ Torque : 0|16@1+ (0.1,-100) [-100|200] "Nm" X
         SG_ Mode : 16|4@1+ (1,0) [0|3] "" X
         SG_ Share : 24|8@1+ (1,0) [0|100] "percent" X
         SG_ Alive : 48|4@1+ (1,0) [0|2] "" X
         SG_ Crc : 56|8@1+ (1,0) [0|255] "" X
        BO_ 257 Pack: 4 X
         SG_ Heat : 0|8@1+ (1,-40) [-20|80] "degC" Us
         SG_ State : 8|8@1+ (1,0) [0|2] "" Us
         SG_ Count : 16|4@1+ (1,0) [0|15] "" Us
         SG_ Sum : 24|8@1+ (1,0) [0|255] "" Us
        BO_ 258 Pages: 2 X
         SG_ Page M : 0|8@1+ (1,0) [0|1] "" Us
         SG_ First m0 : 8|8@1+ (1,0) [0|0] "" Us
         SG_ Second m1 : 8|8@1+ (1,0) [0|0] "" Us
        BO_ 259 Wide: 8 X
         SG_ Word : 0|32@1+ (1,0) [0|0] "" Us
         SG_ Whole : 0|64@1+ (1,0) [0|0] "" Us
         SG_ Level : 32|8@1+ (1,0) [10|20] "" Us
        BA_ "GenMsgCycleTime" BO_ 256 10;
        BA_ "GenMsgCycleTime" BO_ 257 10;
        VAL_ 256 Mode 0 "Idle" 2 "Run" 15 "None" ;
        VAL_ 257 State 0 "open" 2 "closed";
        """;

    /** The lines, which are separated by ";", begin on line 6. */
    private static TomlBench bench(String table, String lines) {
        return new TomlBench(
                "[modules.m]\nkind = 'signals'\ndbc = 'x.dbc'\n[[modules.m." + table + "]]\n"
                        + lines.replace("; ", "\n") + "\n",
                DBC,
                "torque %",
                "state");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        Torque = 5, Mode = 'Run'                                       | 1A04020000
        Torque = '-99.9 Nm', Mode = true                               | 0100010000
        Mode = 'None'                                                  | 00000F0000
        Torque = { value = 'given.torque', scale = 2, offset = 1 }     | 1207000000
        Share = 'given.torque'                                         | 0000002800
        Mode = { value = 'given.state', map = { drive = 'Run', 0 = 1 } } | 0000020000
        Mode = { value = 'given.state', map = { off = 1 }, unknown = 3 } | 0000030000
        """)
    void sendsConstantsLabelsAndPublishedValues(String signals, String data) {
        TomlBench bench = bench("send", "message = 'Command'; signals = { " + signals + " }");
        bench.given.putAll(Map.of("torque", 40.0, "state", 3.0));
        assertThat(bench.tick()).containsExactly("100#" + data + "000000");
        assertThat(bench.faults()).isEmpty();
    }

    @Test
    void anUnknownValueIsZeroAndNotAllZeroBitsAndOneThatDoesNotFitIsReported() {
        TomlBench bench = bench("send", "message = 'Command'; signals.Torque = { value = 'given.torque', scale = 3 }");
        assertThat(bench.tick().getFirst()).startsWith("100#E803");
        bench.given.put("torque", 90.0);
        assertThat(bench.tick().getFirst()).startsWith("100#B80B");
        assertThat(bench.faults()).containsExactly("m: a value does not fit Command.Torque, and the nearest was sent");
    }

    @Test
    void aBlockedValueHoldsWhileTheBoardIsBlockedAndLeavesAtOnceOnATrip() {
        TomlBench bench = bench(
                "send", "message = 'Command'; signals.Share = { value = 'given.torque', unknown = 1, blocked = 2 }");
        assertThat(bench.tick()).containsExactly("100#0000000100000000");
        bench.given.putAll(Map.of("torque", 40.0, "blocked", 1.0));
        assertThat(bench.tick()).containsExactly("100#0000000200000000");
        bench.given.remove("blocked");
        assertThat(bench.tick()).containsExactly("100#0000002800000000");
        assertThat(bench.bench.host().torqueFrames()).hasSize(1);
        bench.bench.host().injectFailure(1);
        assertThat(bench.ticks(1)).containsExactly("100#0000000200000000");
        assertThat(bench.bench.host().isTripped()).isTrue();
        assertThat(bench.ticks(3)).containsExactly("100#0000000200000000");
    }

    @Test
    void aCounterRollsOverWithinItsDeclaredRangeAndTheChecksumCoversIt() {
        TomlBench bench = bench(
                "send",
                "message = 'Command'; period = '20 ms'; counter = 'Alive';"
                        + " checksum = { signal = 'Crc', kind = 'xor' }; signals.Share = 4");
        assertThat(IntStream.range(0, 8)
                        .boxed()
                        .flatMap(_ -> bench.tick().stream())
                        .map(frame -> frame.substring(16)))
                .containsExactly("0004", "0105", "0206", "0004");
        assertThat(bench.source.warnings()).isEmpty();
    }

    @Test
    void whatLooksLikeACounterOrAChecksumAndStaysConstantDrawsAWarning() {
        assertThat(bench("send", "message = 'Command'").source.warnings())
                .satisfiesExactly(
                        first -> assertThat(first).contains("x.toml:6", "Command.Alive looks like"),
                        second -> assertThat(second).contains("Command.Crc"));
    }

    @Test
    void publishesWithUnitsAndLabelsAndReportsAValueOutOfRangeAndSilence() {
        TomlBench bench = bench(
                "receive",
                "message = 'Pack'; signals = { heat = 'Heat', state = 'State',"
                        + " kelvin = { signal = 'Heat', scale = 1, offset = 273, unit = 'K' } }");
        bench.tick("101#41020000");
        assertThat(Stream.of("m.heat", "m.state", "m.kelvin")
                        .map(bench::value)
                        .map(value -> value.get() + value.unit() + value.labels()))
                .containsExactly("25.0C[]", "2.0[open, 1, closed]", "298.0K[]");
        bench.tick("101#00020000");
        assertThat(bench.value("m.heat").get()).isNaN();
        assertThat(bench.value("m.state").get()).isEqualTo(2);
        assertThat(bench.faults()).containsOnly("m: Pack.Heat is outside its range in the DBC");
        bench.ticks(6);
        assertThat(bench.value("m.state").get()).isNaN();
        assertThat(bench.faults()).contains("m: Pack is silent");
        assertThat(bench.bench.host().events()).noneMatch(Event::isStanding);
    }

    @ParameterizedTest
    @CsvSource({"101#41000546, true", "101#41000547, false", "101#41000142, false", "101#410005, false"})
    void aCriticalMessageBlocksUnlessItsChecksumIsRightAndItsCounterMoves(String frame, boolean soundAtFirst) {
        TomlBench bench = bench(
                "receive",
                "message = 'Pack'; critical = true; counter = 'Count';"
                        + " checksum = { signal = 'Sum', kind = 'sum' }; signals.heat = 'Heat'");
        bench.tick("101#41000041");
        bench.tick("101#41000142");
        bench.ticks(3);
        bench.tick(frame);
        bench.ticks(2);
        assertThat(bench.faults().contains("m: Pack is silent")).isEqualTo(!soundAtFirst);
        bench.ticks(6, frame);
        assertThat(bench.bench.host().events())
                .filteredOn(Event::isStanding)
                .map(Event::text)
                .containsExactly("m: Pack is silent");
    }

    @Test
    void aValueOfOnePageOutlastsTheFramesOfAnother() {
        TomlBench bench = bench(
                "receive", "message = 'Pages'; timeout = '1 s'; signals = { first = 'First', second = 'Second' }");
        bench.tick("102#0007", "102#0109");
        assertThat(List.of(bench.value("m.first").get(), bench.value("m.second").get()))
                .containsExactly(7.0, 9.0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        send | message = 'Comand' | 6 | did you mean "Command"
        send | message = 'Pages' | 6 | no cycle time
        send | message = 'Command'; period = '15 ms' | 7 | whole number of ticks
        send | message = 'Command'; signals.Torqe = 1 | 7 | did you mean "Torque"
        send | message = 'Command'; signals.Mode = 1; signals.Torque = 201 | 8 | takes -100 to 200
        send | message = 'Command'; signals.Torque = 0.04 | 7 | the nearest is 0
        send | message = 'Command'; signals.Torque = '5 A' | 7 | Torque is in "Nm", not "A"
        send | message = 'Command'; signals.Torque = '1,5' | 7 | not a number
        send | message = 'Command'; signals.Torque = '1e3' | 7 | 1000 does not fit
        send | message = 'Command'; signals.Mode = '1_0' | 7 | not a number
        send | message = 'Command'; signals.Mode = '0b101' | 7 | not a number
        send | message = 'Command'; signals.Mode = '0xFFFFFFFFFFFFFFFF' | 7 | not a number
        send | message = 'Command'; signals.Mode = 0001-02-03 | 7 | not a number
        send | message = 'Wide'; period = '10 ms'; signals.Word = 4294967299 | 8 | does not fit
        send | message = 'Wide'; period = '10 ms'; signals.Word = 3000000.5 | 8 | cannot hold
        send | message = 'Wide'; period = '10 ms'; signals.Whole = -9007199254740993 | 8 | 53 bits
        send | message = 'Command'; signals.Share = { value = 'given.torque', scale = 0 } | 7 | not follow
        send | message = 'Command'; signals.Mode = { value = 'given.state', map = {} } | 7 | not follow
        send | message = 'Pages'; period = '10 ms'; signals = { Page = 'given.state', First = 1 } | 8 | another page
        send | message = 'Command'; signals.Torque = nan | 7 | does not fit
        send | message = 'Command'; signals.Mode = 'run' | 7 | did you mean "Run"
        send | message = 'Command'; signals.Share = 'given.torqe' | 7 | did you mean "given.torque"
        send | message = 'Command'; signals.Torque = 'given.torque' | 7 | scale = ...
        send | message = 'Command'; signals.Share = { value = 'given.torque', blockd = 0 } \
            | 7 | did you mean "blocked"
        send | message = 'Command'; signals.Share = { value = 'given.torque', unknown = -1 } | 7 | takes 0 to 100
        send | message = 'Command'; signals.Mode = { value = 'given.state', map = { driv = 1 } } | 7 | mean "drive"
        send | message = 'Command'; counter = 'Alive'; signals.Alive = 1 | 8 | belong to the counter
        send | message = 'Command'; checksum = { signal = 'Mode', kind = 'xor' } | 7 | one whole byte
        send | message = 'Command'; checksum = { signal = 'Crc', kind = 'j1805' } | 7 | did you mean "j1850"
        send | message = 'Command'; checksum = { signal = 'Crc', kind = 'p11', data_id = 1 } | 7 | needs a counter
        send | message = 'Command'; checksum = 'Crc' | 7 | must be a table
        send | message = 'Pages'; period = '10 ms'; signals = { Page = 0, Second = 1, First = 1 } | 8 | Second
        receive | message = 'Pages' | 6 | add a timeout
        receive | message = 'Pack'; timeout = '15 ms' | 7 | over half the timeout
        receive | message = 'Pack'; critical = true; timeout = '1 s' | 8 | 500 ms at most
        receive | message = 'Pack'; signals.heat = 'Heet' | 7 | did you mean "Heat"
        receive | message = 'Pack'; signals.heat = { signal = 'Heat', unit = 'K' } | 7 | scale = ...
        receive | message = 'Pack'; signals.'a b' = 'Heat' | 7 | a value's name
        receive | message = 'Pack'; timout = '1 s' | 7 | did you mean "timeout"
        """)
    void aMistakeIsNamedWithItsLine(String table, String lines, int line, String cause) {
        assertThatThrownBy(() -> bench(table, lines))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("x.toml:" + line + ": ")
                .hasMessageContaining(cause);
    }

    @Test
    void aConstantIsSentToItsLastBit() {
        TomlBench bench = bench("send", "message = 'Wide'; period = '10 ms'; signals.Whole = 9007199254740993");
        assertThat(bench.tick()).containsExactly("103#0100000000002000");
    }

    @Test
    void anUnknownValueStaysInTheDeclaredRange() {
        TomlBench bench = bench("send", "message = 'Wide'; period = '10 ms'; signals.Level = 'given.state'");
        assertThat(bench.tick()).containsExactly("103#000000000A000000");
    }

    @Test
    void aCriticalSignalWhosePageNeverComesBlocksThoughItsMessageDoes() {
        TomlBench bench =
                bench("receive", "message = 'Pages'; timeout = '100 ms'; critical = true; signals.b = 'Second'");
        bench.ticks(3, "102#0107");
        bench.ticks(20, "102#0007");
        assertThat(bench.faults()).containsExactly("m: the page with Second is silent");
    }

    @Test
    void anUnlistedSignalThatWouldLeaveItsRangeIsNamed() {
        assertThat(bench("send", "message = 'Pack'; counter = 'Count'").source.warnings())
                .singleElement()
                .asString()
                .contains("x.toml:6: ", "Heat is not listed, and would be sent as -40, outside its range");
    }

    @Test
    void aCounterAloneCannotTurnOffTheCrcThatTheDbcGives() {
        String toml = """
            [modules.m]
            kind = 'signals'
            dbc = 'x.dbc'
            [[modules.m.receive]]
            message = 'Pedals'
            counter = 'counter'
            """;
        assertThatThrownBy(() -> new TomlBench(toml, ExampleFiles.read("car.dbc")))
                .hasMessageContainingAll("x.toml:7: ", "give both counter and checksum, or neither");
    }

    @Test
    void aTimeoutThatEndsBeforeACriticalPageComesAgainIsNamed() {
        assertThat(bench(
                                "receive",
                                "message = 'Pages'; period = '50 ms'; timeout = '100 ms';"
                                        + " critical = true; signals.b = 'Second'")
                        .source
                        .warnings())
                .singleElement()
                .asString()
                .contains("this comes every 100 ms", "give a longer timeout");
    }

    @ParameterizedTest
    @CsvSource({"101#R, true", "101#, true", "101#00, false"})
    void onlyDataKeepsACriticalMessageWithNoSignalsAlive(String frame, boolean silent) {
        TomlBench bench = new TomlBench("""
                [modules.m]
                kind = 'signals'
                dbc = 'x.dbc'
                receive = { message = 'M', period = '10 ms', critical = true }""", "BO_ 257 M: 8 A\n");
        bench.ticks(3, frame);
        assertThat(bench.bench.host().modules().getLast().status()).isEqualTo(silent ? 1 : 0);
    }
}
