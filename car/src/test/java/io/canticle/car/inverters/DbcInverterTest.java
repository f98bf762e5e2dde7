package io.canticle.car.inverters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.can.CanFrame;
import io.canticle.car.testing.ExampleCar;
import io.canticle.car.testing.ExampleFiles;
import io.canticle.car.testing.TomlBench;
import io.canticle.text.InputException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The frames are written out by hand from the DTI's CAN map, so that its simulated inverter has no say. */
class DbcInverterTest {
    private static final String DTI = """
            kind = 'inverter'
            dbc = 'dti.dbc'
            torque = { signal = 'Relative_Current', full = '100 %' }
            regeneration = { signal = 'Relative_Brake_Current', full = '50 %' }
            enable = { signal = 'Drive_Enable', on = 1, off = 0 }
            max_torque = '230 Nm'
            speed = { signal = 'Electrical_Speed', scale = 0.1 }
            voltage = 'Input_Voltage'
            current = 'DC_Current'
            temperature = 'Inverter_Temperature'
            motor_temperature = 'Motor_Temperature'
            enabled = { signal = 'Drive_Enabled' }
            fault = { signal = 'Fault' }
            require = { signal = 'Map_Version', equals = 25 }
            """;

    private static final String PLAIN_DBC = """
            BO_ 1 Command: 4 VCU
             SG_ Torque : 0|16@1- (0.5,0) [-300|300] "Nm" INV
             SG_ Enable : 16|1@1+ (1,0) [0|1] "" INV
             SG_ Clear : 17|1@1+ (1,0) [0|1] "" INV
             SG_ Alive : 20|4@1+ (1,0) [0|15] "" INV
             SG_ Mode : 24|8@1+ (1,0) [0|9] "" INV
             SG_ Never0 : 24|8@1+ (1,0.5) [0|0] "" INV
            BO_ 2 Status: 3 INV
             SG_ Speed : 0|16@1- (1,0) [0|0] "rpm" VCU
             SG_ Unsigned : 0|16@1+ (1,0) [0|0] "rpm" VCU
             SG_ Volts : 0|16@1+ (1,0) [0|0] "V" VCU
             SG_ Error : 16|8@1+ (1,0) [0|0] "" VCU
            """;

    private static final String PLAIN = """
            kind = 'inverter'
            dbc = 'x.dbc'
            torque = { signal = 'Torque', full = '120 Nm' }
            enable = { signal = 'Enable', on = 1, off = 0 }
            speed = 'Speed'
            fault = { signal = 'Error' }
            """;

    private static final String[] HEALTHY = {
        "40A#00003A9800000190", "42A#0000000000000000", "44A#0000000000000000", "48A#0000000100000019"
    };
    private static final String NO_TORQUE = "0AA#0000FFFFFFFFFFFF";
    private static final String DISABLE = "18A#00FFFFFFFFFFFFFF";
    private static final String ENABLE = "18A#01FFFFFFFFFFFFFF";

    @TempDir
    Path folder;

    private static TomlBench bench(String keys, String dbc, String... frames) {
        TomlBench bench = new TomlBench("[modules.inverter]\ndrive = 'given'\n" + keys, dbc, "state", "torque %");
        bench.given.putAll(Map.of("state", 0.0, "torque", 33.39));
        bench.ticks(2, frames);
        bench.given.put("state", 3.0);
        return bench;
    }

    private static TomlBench dti() {
        return bench(DTI.replace("dti.dbc", "x.dbc"), ExampleFiles.read("dti.dbc"), HEALTHY);
    }

    @Test
    void aDtiGetsOneKindOfCommandAtATimeOnceItSaysThatItIsEnabled() {
        TomlBench bench = dti();
        assertThat(bench.tick("48A#0000000000000019")).containsExactly(NO_TORQUE, ENABLE);
        assertThat(bench.tick(HEALTHY)).containsExactly("0AA#014DFFFFFFFFFFFF", ENABLE);
        assertThat(bench.value("inverter.speed").get()).isEqualTo(1500);
        bench.given.put("torque", -20.0);
        assertThat(bench.tick(HEALTHY)).containsExactly("0CA#0064FFFFFFFFFFFF", ENABLE);
        bench.given.put("state", 0.0);
        assertThat(bench.tick(HEALTHY)).containsExactly(NO_TORQUE, DISABLE);
    }

    @ParameterizedTest
    @CsvSource({
        "44A#0000000005000000, reports an error in Fault",
        "48A#0000000100000017, Map_Version is not as required",
        "48A#0000000000000019, 'did not enable, or has disabled itself'"
    })
    void troubleIsNamedAndEndsTorqueForGood(String frame, String report) {
        TomlBench bench = dti();
        bench.tick(HEALTHY);
        assertThat(bench.tick(frame)).containsExactly(NO_TORQUE, DISABLE);
        assertThat(bench.faults()).containsExactly("inverter: " + report);
        assertThat(bench.tick(HEALTHY)).containsExactly(NO_TORQUE, DISABLE);
    }

    @Test
    void theHostSendsItsSafeStateAtAStop() {
        TomlBench bench = dti();
        bench.given.put("torque", -20.0);
        bench.tick(HEALTHY);
        bench.bench.host().shutDown();
        assertThat(bench.bench.run(Duration.ofMillis(3)))
                .map(CanFrame::toString)
                .containsExactly(NO_TORQUE, DISABLE);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            '' | '' | 33.39 | 002#DC0500 | 001#50000100
            '' | '' | -10.3 | 002#DC0500 | 001#E8FF0100
            '' | reversed = true~ | 33.39 | 002#24FA00 | 001#B0FF0100
            '' | reversed = true~ | -10 | 002#DC0500 | 001#00000100
            'Speed' | 'Unsigned' | -10 | 002#DC0500 | 001#00000100
            '' | counter = 'Alive'~constants.Mode = 7~ | 0 | 002#000000 | 001#00002107
            """, quoteCharacter = '"')
    void torqueIsRoundedTowardsZeroAndBrakesOnlyAMotorThatIsKnownToTurnForwards(
            String text, String changed, double percent, String status, String command) {
        TomlBench bench = bench(
                text.equals("''") ? changed.replace("''", "").replace('~', '\n') + PLAIN : PLAIN.replace(text, changed),
                PLAIN_DBC,
                status);
        bench.given.put("torque", percent);
        assertThat(bench.tick(status)).containsExactly(command);
    }

    @Test
    void faultsAreClearedOnlyEarlyInTheBuzzer() {
        TomlBench bench =
                bench(PLAIN + "clear_faults = { signal = 'Clear', on = 1, off = 0 }", PLAIN_DBC, "002#000001");
        bench.given.put("state", 2.0);
        assertThat(bench.ticks(50, "002#000001")).containsExactly("001#00000200");
        assertThat(bench.tick("002#000001")).containsExactly("001#00000000");
        assertThat(bench.faults()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            on = 1, off = 0 | on = 0, off = 1 | by the DBC this means off
            on = 1 | on = 0 | must differ
            '120 Nm' | '-120 Nm' | set reversed
            '120 Nm' | '1200 Nm' | does not fit
            '120 Nm' | '120 A' | is in
            'Torque', full = '120 Nm' | 'Never0', full = 9.5 | exactly 0
            'Enable' | 'Torque' | two uses
            'Speed' | 'Volts' | must be in rpm
            'Error' | 'Mode' | both as a command
            speed = 'Speed' | period = '10 ms' | "speed" is missing
            kind = | period = '500 ms'~kind = | from 1 ms to 20 ms
            kind = | max_torque = '100 Nm'~kind = | differs from
            """, quoteCharacter = '`')
    void aMistakeIsRefused(String text, String changed, String cause) {
        assertThatThrownBy(() -> bench(PLAIN.replace(text, changed.replace('~', '\n')), PLAIN_DBC))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void itsSimulatedTwinDrivesBrakesAndFails() {
        new ExampleCar(folder, "cascadia")
                .with("kind = \"cascadia\"\n(.*\n).*\n.*\n", "$1" + DTI)
                .with("torque_map", "regeneration = '30 %'\n$0")
                .driven(ExampleCar.START + "7,100,100,0,0\n8,0,0,0,0\n")
                .assertHolds(
                        9,
                        "kind='device-error'; target='inverter'; at='8.8 s'",
                        "value='inverter.speed'; above=2000; by='8 s'",
                        "value='inverter.current'; below=0; from='8.1 s'; to='8.7 s'",
                        "fault='*'; reported=false; to='8.8 s'",
                        "fault='reports an error in Fault'; by='8.85 s'");
    }
}
