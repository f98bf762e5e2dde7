package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.ExampleCar;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Controls whose values come through other modules. */
class ControlSourcesTest {
    @TempDir
    Path folder;

    private ExampleCar car() {
        return new ExampleCar(folder, "one-motor");
    }

    /** The shutdown circuit is a switch on a signal of a box. */
    private ExampleCar throughASwitch(boolean critical, String keys) {
        return car().with("shutdown_gpio.*", "shutdown_value = 'circuit.on'")
                .with("\\[modules.drive]", """
                    [modules.circuit]
                    kind = 'switch'
                    bus = 'battery'
                    on = { value = 'box.closed', equals = 1 }
                    %s

                    [modules.box]
                    kind = 'signals'
                    bus = 'battery'
                    dbc = 'cockpit.dbc'

                    [[modules.box.receive]]
                    message = 'Controls'
                    critical = %s
                    signals.closed = 'Start'

                    $0\
                    """.formatted(keys, critical));
    }

    @Test
    void aSwitchDoesNotMakeASignalCritical() {
        assertThatThrownBy(throughASwitch(false, "unknown = 'unknown'")::warnings)
                .hasMessageContaining("could be lost with no fault");
    }

    @Test
    void aSwitchThatGuessesIsRefused() {
        for (String keys : new String[] {"", "unknown = 'off'", "unknown = 'hold'"}) {
            assertThatThrownBy(throughASwitch(true, keys)::warnings)
                    .hasMessageContaining("give it unknown = \"unknown\"");
        }
    }

    @Test
    void aSwitchCanPassOnThatItDoesNotKnow() {
        throughASwitch(true, "unknown = 'unknown'\noff_delay = '5 s'")
                .assertHolds(
                        8,
                        "kind='silent'; target='box'; at='7.5 s'",
                        "value='drive.state'; equals='drive'; from='7 s'; to='7.5 s'",
                        "value='circuit.on'; equals='unknown'; from='7.7 s'");
    }

    @Test
    void aBareNameIsClosedOnlyAtOne() {
        car().with("analog.coolant", "analog.circuit = { channel = 5 }\n$0")
                .with("shutdown_gpio.*", "shutdown_value = 'wires.circuit'")
                .column("wires.circuit", "0=1 7.5=3")
                .assertHolds(
                        8,
                        "value='drive.state'; equals='drive'; from='7 s'; to='7.49 s'",
                        "value='drive.state'; equals='off'; from='7.53 s'",
                        "fault='neither 0 nor 1'; by='7.53 s'");
    }

    @Test
    void aStopWorksAtAnyNumberButZero() {
        car().with("analog.coolant", "analog.stop = { channel = 5 }\n$0")
                .with("stop_gpio.*", "stop_value = 'wires.stop'")
                .column("wires.stop", "0=0 7.5=255")
                .assertHolds(
                        8,
                        "value='drive.state'; equals='drive'; from='7 s'; to='7.5 s'",
                        "value='drive.state'; equals='off'; from='7.56 s'");
    }

    @Test
    void whatMakesAControlLateIsWarnedOf() {
        assertThat(throughASwitch(true, "unknown = 'unknown'\noff_delay = '5 s'")
                        .warnings())
                .anyMatch(warning -> warning.contains("circuit.off_delay") && warning.contains("late"));
        assertThat(car().with("analog.coolant", "analog.first = { channel = 0, filter = '100 ms' }\n$0")
                        .with("accelerator1_channel = 0", "accelerator1_value = 'wires.first'")
                        .warnings())
                .singleElement()
                .asString()
                .contains("first.filter", "late");
    }

    @Test
    void theSimulatedDriverWorksAPedalThroughACurve() {
        car().with("analog.coolant", "analog.brake = { channel = 2 }\n$0")
                .with("brake_channel = 2", "brake_value = 'linear.value'")
                .with("brake_counts.*", "brake_counts = [10, 90]")
                .with("\\[modules.hot]", """
                        [modules.linear]
                        kind = 'curve'
                        bus = 'battery'
                        value = 'wires.brake'
                        curve = [[0, -10], [300, 50], [1023, 110]]
                        $0""")
                .assertHolds(
                        7.5,
                        "value='pedals.brake'; above=39; from='2.1 s'; to='4.1 s'",
                        "value='drive.torque'; above=90; from='7.2 s'",
                        "fault='*'; reported=false");
    }
}
