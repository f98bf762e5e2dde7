package io.canticle.vcu.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.text.InputException;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each kind of expectation means. The example car drives from 4.61 s, and its inverter is silent from 6 s. */
class ScenarioTest {
    private static final Path EXAMPLES = Path.of("examples");
    private static final String CAR = """
            version = 1
            boards = ["car.toml"]
            inputs = "drive.csv"
            dbc = "car.dbc"
            duration = "7 s"
            [[faults]]
            kind = "silent"
            target = "inverter"
            at = "6 s"
            """;

    /** The keys are separated by semicolons. The table is on line 10. */
    private static Scenario expecting(String keys) {
        return Scenario.parse(CAR + "[[expect]]\n" + keys.replace(";", "\n"), EXAMPLES);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "value='drive.state'; equals='drive'; from='4.61 s'; to='6.07 s'",
                "value='drive.state'; equals=3; by='4.61 s'",
                "value='drive.state'; equals='off'; from='6.09 s'",
                "value='drive.state'; equals='drive'; from='5 s'; to='5 s'",
                "value='pedals.accelerator'; equals='30 %'; from='5 s'; to='5.49 s'",
                "value='pedals.accelerator'; equals=31; within=1; from='5 s'; to='5.49 s'",
                "value='pedals.accelerator'; above=29.9; below='30.1%'; from='5 s'; to='5.49 s'",
                "value='pedals.braking'; equals=true; by='1.5 s'",
                "value='inverter.speed'; equals='unknown'; from='6.1 s'",
                "signal='Motor.drive_state'; bus='datalogger'; equals='buzzer'; from='2.62 s'; to='4.61 s'",
                "signal='Motor.inverter_speed'; bus='datalogger'; equals='unknown'; from='6.2 s'",
                "signal='Motor.inverter_speed'; bus='motor'; equals='unknown'",
                "line='drive.enable'; equals='high'; from='4.61 s'; to='6 s'",
                "line=23; equals=0; to='4.6 s'",
                "fault='inverter: silent'; from='6.09 s'; by='6.09 s'",
                "fault='*'; reported=false; to='6.07 s'",
                "fault='bms: silent'; reported=false; from='6.1 s'"
            })
    void theseHold(String keys) {
        assertThatCode(expecting(keys)::assertHolds).doesNotThrowAnyException();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            value='drive.state'; equals='drive'; from='4.6 s' | be drive from 4.6 s to 7 s, but at 4.6 s it was buzzer
            value='drive.state'; equals=3; from='5 s'; to='6.09 s' | but at 6.09 s it was off
            value='drive.state'; equals='drive'; by='4.6 s' | by 4.6 s, but it never was; at 4.6 s it was buzzer
            value='drive.state'; equals='drive'; from='6.1 s'; by='7 s' | between 6.1 s and 7 s, but it never was
            value='pedals.accelerator'; above=30; from='5 s' | be above 30 % from 5 s to 7 s, but at 5 s it was 30 %
            value='pedals.accelerator'; below=30; from='5 s' | but at 5 s it was 30 %
            value='pedals.accelerator'; equals=32; within=1; from='5 s' | within 1 % of 32 %
            value='inverter.speed'; below=99999; from='1 s' | at 6.1 s it was unknown
            value='inverter.speed'; above=-1; from='6.2 s'; by='7 s' | at 7 s it was unknown
            value='inverter.speed'; equals='unknown'; from='1 s' | be unknown from 1 s to 7 s, but at 1 s it was 0 rpm
            signal='Motor.drive_state'; bus='datalogger'; below=3; from='1 s' | but at 4.611
            signal='Motor.drive_state'; bus='motor'; equals=0; from='1 s' | at 1 s it was unknown
            line='drive.buzzer'; equals='low' | drive.buzzer should be low from 0 s to 7 s, but at 2.61 s it was high
            fault='inverter: silent'; by='6.07 s' | but it never was; at 6.07 s it was not reported
            fault='inverter: silent'; from='6.1 s'; by='7 s' | but it never was
            fault='silent'; reported=false; from='6.5 s' | but at 6.5 s it was reported: inverter: silent
            value='drive.state';equals=3;from='5 s';[[faults]];kind='stall';at='5.5 s';for='1 s' | it was unknown
            fault='*'; reported=false | but at 6.09 s it was reported: inverter: silent
            """)
    void aFailureGivesTheExpectationTheTimeAndTheValueSeen(String keys, String message) {
        assertThatThrownBy(expecting(keys)::assertHolds)
                .isInstanceOf(AssertionError.class)
                .hasMessageStartingWith("scenario:10: expect: ")
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            value='drive.stat'; equals=0 | :11: expect.value: nothing publishes "drive.stat"; did you mean
            value='drive.state'; equals='of' | :12: expect.equals: "of" is not a number or one of off, precharge
            value='pedals.brake'; equals='3 rpm' | "3 rpm" is not a number of %
            value='pedals.brake'; equals=nan | is not a number
            value='pedals.brake'; equals=1; within=-1 | must not be negative
            value='drive.state'; equal=0 | give equals, or else above
            value='drive.state'; equals=0; above=1 | give equals, or else above
            value='drive.state'; above=2; below=2 | no number is both
            value='drive.state'; above=2; within=2 | expect.within: unknown key
            value='drive.state'; equals=0; form='1 s' | :13: expect.form: unknown key
            value='drive.state'; equals=0; from='2 s'; to='1 s' | no tick lies from 2 s to 1 s
            value='drive.state'; equals=0; from='2.001 s'; to='2.009 s' | no tick lies
            value='drive.state'; equals=0; to='0 s' | no tick lies
            value='drive.state'; equals=0; from='8 s' | no tick lies
            value='drive.state'; equals=0; by='7.01 s' | the scenario ends at 7 s
            value='drive.state'; equals=0; to='2 s'; by='2 s' | not both
            equals=0 | give one of value, signal, line and fault
            value='drive.state'; line=23; equals=0 | give one of value
            signal='Motor.drive_stat'; bus='motor'; equals=0 | Motor has no signal "drive_stat"; did you mean
            signal='drive_state'; bus='motor'; equals=0 | write the message, a dot
            signal='Motor.drive_state'; equals=0 | the key "bus" is missing
            line='drive.enabel'; equals=0 | no module drives "drive.enabel"; did you mean
            line='drive.button'; equals=0 | no module drives
            line='cooling.gpios'; equals=0 | write car.gpio5 or car.gpio6
            fault='inverter: silnet'; reported=false | no fault's report has the words
            fault=''; reported=false | no fault's report has the words
            fault='silent'; to='7 s' | give by for a fault that must be reported
            fault='silent'; reported=false; by='7 s' | needs a span
            """)
    void anExpectationThatCouldCheckNothingIsAMistake(String keys, String message) {
        assertThatThrownBy(expecting(keys)::assertHolds)
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            version = 1 | version = 2 | :1: this program reads version 1, not 2
            duration | durration | :5: scenario.durration: unknown key
            [[expect]] | [[expects]] | scenario.expects: unknown key
            ["car.toml"] | [] | :2: scenario.boards: list the configurations
            car.toml | cart.toml | :2: scenario.boards:
            drive.csv | none.csv | :3: scenario.inputs:
            "6 s" | "7 s" | :9: faults.at: the scenario has ended by then
            car.dbc | none.dbc | :4: scenario.dbc:
            "inverter" | "invertor" | :8: faults.target:
            ["car.toml"] | ["front.toml", "front.toml", "rear.toml"] | id 0x600 on bus vehicle is also sent by
            """)
    void aMistakeElsewhereHasItsLine(String text, String changed, String message) {
        String scenario = (CAR + "[[expect]]\nline = 23\nequals = 0").replace(text, changed);
        assertThatThrownBy(Scenario.parse(scenario, EXAMPLES)::assertHolds)
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            faults=[{kind='sensor',channel=7,reading=1,at='1 s'}] | no module reads this channel
            faults=[{kind='reboot',at='1 s',for='1 s'},{kind='throw',target='bms',at='1.5 s'}] | it never threw
            inputs="time_s,adc0\\n0,0\\n1500,9" | nothing changes until after the end
            inputs="time_s,drive_button\\n0,1" | "drive_button" is no simulated input that a module reads; did you mean
            inputs="time_s,apps1_pct,apps2_pct,brake_pct,start_button,adc0\\n0,0,0,0,0,5" | "adc0" is ignored
            inputs="time_s,apps1_pct,apps2_pct,brake_pct,start_button,dash.start\\n0,0,0,0,0,1" | "dash.start" is no
            """)
    void aFaultOrAnInputThatDoesNothingIsAMistake(String line, String message) {
        String scenario = "version=1\nboards=['car.toml']\nduration='3 s'\nexpect=[{line=23,equals=0}]\n" + line;
        assertThatThrownBy(Scenario.parse(scenario, EXAMPLES)::assertHolds)
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aBoardThatNeverStartsItsModulesFailsWhateverIsExpected() {
        String alone =
                "version=1\nboards=['front.toml']\nduration='1 s'\nexpect=[{value='pedals.brake',equals='unknown'}]";
        assertThatThrownBy(Scenario.parse(alone, EXAMPLES)::assertHolds)
                .hasMessageStartingWith("front never started its modules");
    }

    @Test
    void aScenarioWithNoExpectationIsAMistakeAndInputsInItHaveItsLines() {
        assertThatThrownBy(Scenario.parse(CAR, EXAMPLES)::assertHolds).hasMessageContaining("no [[expect]] table");
        String inline =
                CAR.replace("\"drive.csv\"", "'''\ntime_s,adc0\n0,1\n1,x\n'''") + "[[expect]]\nline = 23\nequals = 0";
        assertThatThrownBy(Scenario.parse(inline, EXAMPLES)::assertHolds)
                .hasMessageStartingWith("scenario:6: adc0 must be");
    }

    @Test
    void onSeveralBoardsANameMeansItsSourceAndABoardThatIsOffHasNoValues() {
        String boards = CAR.replace("[\"car.toml\"]", "['front.toml', 'rear.toml', 'dash.toml']") + """
                [[faults]]
                kind = "reboot"
                board = "front"
                at = "5.2 s"
                for = "100 ms"
                [[expect]]
                value = "pedals.accelerator"
                equals = "unknown"
                from = "5.21 s"
                to = "5.29 s"
                [[expect]]
                value = "rear.pedals.accelerator"
                equals = 30
                from = "5.1 s"
                to = "5.23 s"
                [[expect]]
                value = "pedals.accelerator"
                equals = 100
                from = "6.9 s"
                [[expect]]
                signal = "Pedals.pedals_brake"
                bus = "vehicle"
                equals = "unknown"
                from = "5.24 s"
                to = "6 s"
                """;
        assertThatCode(Scenario.parse(boards, EXAMPLES)::assertHolds).doesNotThrowAnyException();
        assertThatThrownBy(Scenario.parse(boards.replace("board = \"front\"", ""), EXAMPLES)::assertHolds)
                .hasMessageContaining("say which board is meant: front, rear, dash");
    }

    @Test
    void thePublicMethodsAreThoseThatWerePromised() {
        assertThat(Arrays.stream(Scenario.class.getDeclaredMethods())
                        .filter(method -> Modifier.isPublic(method.getModifiers())))
                .map(method -> method.toGenericString().replaceAll("(?<!\\w)([a-z]+\\.)+|Scenario\\.|public ", ""))
                .containsExactlyInAnyOrder(
                        "static Scenario read(Path)",
                        "static Scenario parse(String,Path)",
                        "static List<Scenario> findIn(Path)",
                        "Scenario withBoards(Path...)",
                        "void assertHolds()",
                        "String toString()");
    }

    @Test
    void textThatMakesTheTomlParserThrowIsAMistakeWithItsLine() {
        assertThatThrownBy(Scenario.parse("version = 1\ns={a,#\0\"", EXAMPLES)::assertHolds)
                .isInstanceOf(InputException.class)
                .hasMessage("scenario:2: this is not valid TOML");
    }
}
