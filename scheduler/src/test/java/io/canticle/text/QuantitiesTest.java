package io.canticle.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuantitiesTest {
    @ParameterizedTest
    @CsvSource({"500us, 500000", "500 \u00B5s, 500000", "1.5s, 1500000000", "2min, 120000000000", "0ms, 0"})
    void readsTimes(String text, long nanos) {
        assertThat(Quantities.duration(text)).hasNanos(nanos);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "10", "-1s", "1,5s", "1 fortnight", "999999999999h"})
    void refusesWhatIsNoTime(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> Quantities.duration(text));
    }

    @ParameterizedTest
    @CsvSource({"500k, 500000", "33.3K, 33300", "1M, 1000000", "250 kbit/s, 250000", "125000, 125000"})
    void readsBitRates(String text, int rate) {
        assertThat(Quantities.bitrate(text)).isEqualTo(rate);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 0 ns",
        "999, 999 ns",
        "12345, 12.3 us",
        "999600, 1 ms",
        "999900000000, 1000 s",
        "3600000000000, '3,600 s'"
    })
    void printsThreeFigures(long nanos, String text) {
        assertThat(Quantities.format(nanos)).isEqualTo(text);
    }
}
