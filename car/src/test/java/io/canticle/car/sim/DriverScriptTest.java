package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DriverScriptTest {
    private static final String HEADER = "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n";
    private static final String SEMICOLONS = "time_s;apps1_pct;apps2_pct;brake_pct;start_button\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                HEADER + "1.5,10.5,11,30,1\n2,0,0,0,0",
                "Lap 3;;\n\n Start_Button ;TIME_S;Note;apps1_pct;apps2_pct;Brake pct\nTRUE;1,5;\"a;b\";10,5"
                        + " %;11;30\n;;;;;\nno;2;;0;0;0\n",
                "time_s\tapps1_pct\tapps2_pct\tbrake_pct\tstart_button\n1.5\t10.5\t11\t30\t1.0\n2\t0\t0\t0\t0\n",
                HEADER + "\"1,5\",\"10,5\",11,30,1,\n2e0,0,0,0,0"
            })
    void aRowHoldsUntilTheNextHoweverItWasSaved(String text) {
        DriverScript script = InputsFile.parse("x.csv", text, WireNames.NONE);
        assertThat(IntStream.range(0, 4).mapToObj(column -> script.at(column, 1_999_999_999)))
                .containsExactly(10.5, 11.0, 30.0, 1.0);
        assertThat(List.of(script.at(0, 1_499_999_999), script.at(0, 2_000_000_000)))
                .containsOnly(0.0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1,5,10,5,11,30,1 | the row has more cells",
                "0.5,0,0,0,0 | time_s goes backwards",
                "2,x,0,0,0 | apps1_pct must be a number",
                "2,0,0,0,2 | start_button must be 0 or 1",
                "2,0,0 | brake_pct must be a number"
            })
    void aBadRowIsAnErrorWithItsLine(String row, String message) {
        assertThatThrownBy(
                        () -> InputsFile.parse("x.csv", HEADER + "1,0,0,0,0\n" + row + "\n3,0,0,0,0", WireNames.NONE))
                .hasMessageStartingWith("x.csv:3: " + message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time_s, brake_pct\n" + HEADER + "1.500,10,0,0,0",
                "note," + HEADER + "\"wet,\n\"\"cold\"\"\",1.5,10,0,0,0",
                "note," + HEADER + "5\" rim,1.5,10,0,0,0",
                SEMICOLONS + "1,500;10;0;0;0",
                SEMICOLONS + "1.500;10;0;0;0",
                HEADER + "\"1,500\",\"10,0\",0,0,0"
            })
    void titlesNotesAndThreeDecimalsAreReadWhereTheirMeaningIsPlain(String text) {
        DriverScript script = InputsFile.parse("x.csv", "\n".repeat(100) + text, WireNames.NONE);
        assertThat(List.of(script.at(0, 1_499_999_999), script.at(0, 1_500_000_000)))
                .containsExactly(0.0, 10.0);
    }

    static Stream<Arguments> ambiguousFiles() {
        String withNote = HEADER.replace("\n", ",note\n");
        return Stream.of(
                Arguments.of(HEADER + "\"1,500\",0,0,0,0", "\"1,500\" could be 1.500 with three decimals, or 1500"),
                Arguments.of(SEMICOLONS + "1.500;0,5;0;0;0", "\"1.500\" could be"),
                Arguments.of(SEMICOLONS + "1,500;0.5;0;0;0\n2;0;0;0;0", "\"1,500\" could be"),
                Arguments.of(withNote + "1,5,0,0,0,0,", "the row has more cells than the header; with decimal commas"),
                Arguments.of(HEADER.replace("\n", ",\n") + "1,5,0,0,0,0", "the row has more cells"),
                Arguments.of(withNote + "1,0,0,0,0,\"open\n2,0,0,0,0,\"next\"", "a cell begins with a quote"),
                Arguments.of(withNote + "1,0,0,0,0,\"open\n2,0,0,0,0,", "a cell begins with a quote"));
    }

    @ParameterizedTest
    @MethodSource("ambiguousFiles")
    void whatCouldBeReadInTwoWaysIsRefusedWithItsCause(String text, String cause) {
        assertThatThrownBy(() -> InputsFile.parse("x.csv", text, WireNames.NONE))
                .hasMessageStartingWith("x.csv:2: " + cause);
    }
}
