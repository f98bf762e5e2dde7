package io.canticle.car.batteries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.TomlBench;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BmsTest {
    private static final String DBC = """
            BO_ 1 Status: 3 Bms
             SG_ State : 0|8@1+ (1,0) [0|3] "" Us
             SG_ Amps : 8|16@1- (1,0) [0|0] "mA" Us
            BO_ 2 Slow: 1 Bms
             SG_ Heat : 0|8@1+ (1,0) [0|0] "degC" Us
            BO_ 3 Ask: 1 Us
             SG_ Relay : 0|8@1+ (1,0) [0|0] "" Bms
            BO_ 4 Pages: 2 Bms
             SG_ Page M : 0|8@1+ (1,0) [0|0] "" Us
             SG_ Closed m0 : 8|1@1+ (1,0) [0|1] "" Us
             SG_ Healthy m1 : 8|8@1+ (1,0) [0|0] "" Us
            BA_ "GenMsgCycleTime" BO_ 4 20;
            BA_ "GenMsgCycleTime" BO_ 1 20;
            BA_ "GenMsgCycleTime" BO_ 2 1000;
            VAL_ 1 State 0 "open" 1 "closed" 2 "charging" 3 "fault";
            """;
    private static final String ASKED = "high_voltage = { signal = 'State', equals = ['closed', 'charging'] };"
            + " fault = { signal = 'State', equals = 'fault' }; serves = ['given']; request_gpio = 5;"
            + " request = { signal = 'Relay', close = 0xAA, open = 0x55, period = '10 ms' }";

    /** The lines, which are separated by ";", begin on line 5. */
    private static TomlBench bench(String lines) {
        return new TomlBench(
                "[modules.bms]\nkind = 'bms'\ndbc = 'x.dbc'\n" + lines.replace("; ", "\n"),
                DBC,
                "wants_high_voltage",
                "volts V");
    }

    @ParameterizedTest
    @CsvSource({"001#000000, 1", "001#030000, 1", "001#040000, 1", "002#00, 30"})
    void theRelayIsAskedForUntilAnythingFailsAndThenOnlyAfterANewWish(String trouble, int ticks) {
        TomlBench bench = bench(ASKED);
        bench.given.put("wants_high_voltage", 0.0);
        assertThat(bench.tick("001#000000")).containsExactly("003#55");
        bench.given.put("wants_high_voltage", 1.0);
        assertThat(bench.tick("001#000000")).containsExactly("003#AA");
        assertThat(bench.tick("001#020000")).containsExactly("003#AA");
        assertThat(bench.value("bms.high_voltage").get()).isOne();
        assertThat(bench.bench.io().line(5)).isTrue();

        assertThat(bench.ticks(ticks, trouble)).containsExactly("003#55");
        assertThat(bench.value("bms.high_voltage").get()).isNotEqualTo(1);
        assertThat(bench.ticks(3, "001#000000")).containsExactly("003#55");
        assertThat(bench.bench.io().line(5)).isFalse();
        bench.given.put("wants_high_voltage", 0.0);
        bench.tick();
        bench.given.put("wants_high_voltage", 1.0);
        assertThat(bench.tick("001#000000")).containsExactly("003#AA");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            high_voltage = { value = 'given.volts', above = '300 V' } | 301 | 1
            high_voltage = { value = 'given.volts', above = '300 V' } | 300 | 0
            high_voltage = { value = 'given.volts', above = '300 V' } | NaN | NaN
            high_voltage = { value = 'given.volts', above = 1 }; high_voltage_gpio = 6 | 301 | 0
            high_voltage = [{ value = 'given.volts', above = 1 }, { signal = 'State' }] | 301 | 0
            high_voltage = [{ value = 'given.volts', above = 1 }, { signal = 'State', equals = 0 }] | 301 | 1
            high_voltage_gpio = 6; high_voltage_on = 'low'            | 0   | 0
            high_voltage_gpio = 5                                     | 0   | 1
            high_voltage_gpio = 5; high_voltage_on = 'low'            | 0   | 0
            """)
    void highVoltageMayComeFromElsewhereButIsUnknownWhileTheBmsIsSilent(String source, double volts, Double expected) {
        TomlBench bench = bench(source + "; current = { signal = 'Amps', scale = -0.001 }; temperature = 'Heat'");
        bench.bench.io().line(5).set(true);
        bench.given.put("volts", volts);
        bench.tick("001#00E803", "002#1E");
        assertThat((Double) bench.value("bms.high_voltage").get()).isEqualTo(expected);
        assertThat(bench.value("bms.current").get()).isEqualTo(-1);
        bench.ticks(150);
        assertThat(bench.value("bms.high_voltage").get()).isNaN();
        assertThat(bench.value("bms.temperature").get())
                .as("from a slow message")
                .isEqualTo(30);
        assertThat(bench.faults()).containsExactly("bms: Status is silent");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            temperature = 'Heat' | give either high_voltage
            high_voltage = { signal = 'State', equals = 1 }; fault = { signal = 'State', equals = 1 } | never drive
            high_voltage = [{ signal = 'State' }, { signal = 'Closed' }] | only one condition
            high_voltage = { signal = 'State' }; request_gpio = 5; serves = [] | would never close
            high_voltage_gpio = 5; temperature = 'Heat' | silence cannot be told
            high_voltage = { signal = 'Heat', above = 3 } | Slow comes every 1 s
            high_voltage = { signal = 'Stat' } | did you mean "State"
            high_voltage = { signal = 'State', equals = 'clsed' } | did you mean "closed"
            high_voltage = { signal = 'State', above = 3 } | never holds
            high_voltage = { signal = 'State', below = 9 } | always holds
            high_voltage = { signal = 'State', above = 0, bits = 1 } | only one of
            high_voltage = { value = 'given.volts' }; fault = { signal = 'State' } | say when it holds
            high_voltage = { value = 'given.volts', above = '3 A' }; fault = { signal = 'State' } | is in "V", not "A"
            high_voltage = { signal = 'State' }; current = 'Amps' | Amps is in "mA", and this must be in A
            high_voltage = { signal = 'State' }; request = { signal = 'Relay', close = 1, open = 1 } | must differ
            high_voltage = { signal = 'State' }; request = { signal = 'Amps', close = 1, open = 0 } | itself sends
            high_voltage = { signal = 'State' }; checksum = { signal = 'Crc', kind = 'sum' } | has no signal "Crc"
            """)
    void aMistakeIsNamedWithItsLine(String lines, String cause) {
        assertThatThrownBy(() -> bench(lines))
                .hasMessageMatching("x\\.toml:\\d: .*")
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource({"004#0001, the page with Healthy is silent", "004#0103, the page with Closed is silent"})
    void aFlagWhosePageStopsIsNotBelieved(String remaining, String report) {
        TomlBench bench = bench("high_voltage = { signal = 'Closed' }; fault = { signal = 'Healthy', bits_clear = 3 }");
        bench.ticks(40, "004#0001", "004#0103");
        assertThat(bench.value("bms.high_voltage").get()).isOne();
        assertThat(bench.faults()).isEmpty();
        bench.ticks(31, remaining);
        assertThat(bench.value("bms.high_voltage").get()).isNaN();
        assertThat(bench.faults()).containsExactly("bms: " + report);
        bench.tick("004#0001", "004#0102");
        assertThat(bench.faults()).contains("bms: reports a fault in Healthy");
    }

    @Test
    void aPeriodWithNoEffectAndARequestWithAConstantCounterAreNamed() {
        TomlBench bench = new TomlBench(
                "[modules.bms]\nkind = 'bms'\ndbc = 'x.dbc'\nperiod = '50 ms'\n" + ASKED.replace("; ", "\n"),
                DBC.replace("Ask: 1 Us\n", "Ask: 2 Us\n SG_ Alive : 8|4@1+ (1,0) [0|15] \"\" Bms\n"),
                "wants_high_voltage");
        assertThat(String.join("\n", bench.source.warnings()))
                .contains("has no effect", "Ask.Alive looks like a counter");
    }
}
