package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.TomlBench;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pedals whose readings come in a frame. */
class PedalValuesTest {
    private static final String DBC = """
        BO_ 256 Box: 6 Box
         SG_ First : 0|16@1+ (1,0) [0|1000] "" VCU
         SG_ Second : 16|16@1+ (1,0) [0|1000] "" VCU
         SG_ Brake : 32|16@1+ (1,0) [0|1000] "" VCU
        BA_ "GenMsgCycleTime" BO_ 256 10;
        """;

    private static TomlBench pedals(String secondCounts) {
        return pedals(secondCounts, DBC);
    }

    private static TomlBench pedals(String secondCounts, String dbc) {
        return new TomlBench("""
            [modules.box]
            kind = "signals"
            dbc = "x.dbc"
            [[modules.box.receive]]
            message = "Box"
            critical = true
            signals = { first = "First", second = "Second", brake = "Brake" }
            [modules.pedals]
            kind = "pedals"
            accelerator1_value = "box.first"
            accelerator1_counts = [100, 400]
            accelerator2_value = "box.second"
            accelerator2_counts = %s
            brake_value = "box.brake"
            brake_counts = [100, 800]
            """.formatted(secondCounts), dbc);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"[400, 100] | 2[23]\\d", "[100, 400] | [67]\\d", "[700, 400] | 3[78]\\d"})
    void rangesThatMeetAreRefusedWithTheFirstReadingThatCouldBeAShort(String counts, String reading) {
        assertThatThrownBy(() -> pedals(counts))
                .hasMessageFindingMatch("a reading of " + reading + "(\\.\\d+)? is plausible on both");
    }

    @Test
    void twoValuesInPercentMayBeEqual() {
        TomlBench bench = pedals("[100, 400]", DBC.replace("\"\" VCU", "\"%\" VCU"));
        bench.ticks(10, "100#FA00FA006400");
        assertThat(bench.value("pedals.accelerator").get()).isEqualTo(50);
        assertThat(bench.value("pedals.status").get()).isZero();
    }

    @Test
    void theWaitForTheFirstFrameIsNoImplausibilityButALaterSilenceIs() {
        TomlBench bench = pedals("[900, 600]");
        bench.ticks(20);
        assertThat(bench.value("pedals.status").get()).isZero();
        bench.ticks(2, "100#640084036400");
        assertThat(bench.value("pedals.status").get()).isZero();
        bench.ticks(20);
        assertThat(bench.value("pedals.status").get()).isOne();
    }

    @Test
    void aFirstFrameWhoseSensorsDisagreeIsOne() {
        TomlBench bench = pedals("[900, 600]");
        bench.ticks(10, "100#640058026400");
        assertThat(bench.value("pedals.status").get()).isOne();
    }
}
