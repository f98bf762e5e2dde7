package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.ExampleCar;
import io.canticle.text.InputException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The four-motor example, without its module in Java. */
class ControlsOnCanTest {
    @TempDir
    Path folder;

    private ExampleCar car() {
        return new ExampleCar(folder, "four-motors")
                .with("(?s)\\[modules.split].*?\n\n", "")
                .with("torques.*", "")
                .with("torques.*", "");
    }

    @Test
    void theFourColumnsDriveIt() {
        car().assertHolds(
                        8,
                        "value='cockpit.first'; equals=450; from='7.05 s'",
                        "value='drive.torque'; above=90; from='7.2 s'; to='7.5 s'",
                        "fault='*'; reported=false");
    }

    @Test
    void aSilentDashboardEndsTheDrive() {
        car().assertHolds(
                        10,
                        "kind='silent'; target='cockpit'; at='8 s'; for='500 ms'",
                        "value='drive.state'; equals='off'; from='8.07 s'",
                        "fault='cockpit'; by='8.07 s'");
    }

    @Test
    void aButtonThatIsDownWhenItsFramesReturnIsNoPress() {
        car().driven("2,0,0,40,1\n")
                .assertHolds(
                        5,
                        "kind='silent'; target='cockpit'; at='1.5 s'; for='600 ms'",
                        "value='drive.state'; equals='off'; from='0.1 s'");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "critical = true | critical = false | could be lost with no fault",
                "button_value | button_gpio = 4\\nbutton_value | and not both",
                "cockpit.second\" | cockpit.first\" | different channels or values",
                "\"60 %\"] | \"60 %\", \"100 %\", \"100 %\", \"100 %\", \"100 %\"] | goes above the pedals' own",
                "regeneration = \"10 %\" | regeneration = \"40 %\" | regeneration",
                "power_value.* | # | nothing obeys this",
                "\\[100, 450] | [0, 450] | a broken wire"
            })
    void unsafeWiringIsRefused(String line, String changed, String cause) {
        assertThatThrownBy(() -> car().with(line, changed.replace("\\n", "\n")).warnings())
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause)
                .hasMessageMatching("(?s).*car.toml:\\d+: .*");
    }

    @Test
    void aModeComesWithNoStepInTorque() {
        car().driven(ExampleCar.START + "7,52.5,52.5,0,0\n")
                .column("cockpit.mode", "0=race 7.5=rain")
                .assertHolds(
                        9,
                        "value='pedals.torque'; above=39.5; from='7.2 s'; to='7.53 s'",
                        "value='pedals.torque'; above=32; from='7.5 s'; to='8 s'",
                        "value='pedals.torque'; below=33; from='8.05 s'",
                        "value='pedals.torque'; below=25.3; from='8.55 s'",
                        "value='pedals.torque'; above=24.7; from='8.55 s'",
                        "value='pedals.mode'; equals='rain'; from='7.53 s'");
    }

    @Test
    void aModeLowersThePowerButCannotRaiseIt() {
        car().column("cockpit.mode", "0=endurance")
                .assertHolds(
                        12,
                        "value='bms.current'; below=125; from='1 s'",
                        "value='bms.current'; above=100; from='9.5 s'; to='10 s'");
        car().with("power = \"80 kW\"", "power = \"300 kW\"")
                .assertHolds(
                        12,
                        "value='bms.current'; below=230; from='1 s'",
                        "value='bms.current'; above=180; from='9.5 s'; to='10 s'");
    }

    @Test
    void theBrakesTravelSetsTheRegeneration() {
        car().driven(ExampleCar.START + "7,100,100,0,0\n9,0,0,0,0\n9.3,0,0,25,0\n")
                .assertHolds(
                        9.6,
                        "value='pedals.torque'; equals=0; from='9.2 s'; to='9.29 s'",
                        "value='pedals.torque'; below=-7.4; from='9.35 s'",
                        "value='pedals.torque'; above=-7.6; from='9.35 s'");
    }

    @Test
    void theStopOnCanEndsTheDrive() {
        car().column("cockpit.stop", "0=0 8=1 8.1=0")
                .assertHolds(
                        9,
                        "value='drive.state'; equals='off'; from='8.07 s'",
                        "value='drive.state'; equals='drive'; from='7 s'; to='8 s'",
                        "fault='*'; reported=false");
    }

    @Test
    void twoModesWithOneNameOrOneConditionAreRefused() {
        assertThatThrownBy(() -> car().with("name = \"race\"", "name = 'rain'").warnings())
                .hasMessageContaining("a name of its own");
        assertThatThrownBy(
                        () -> car().with("equals = \"race\"", "equals = 'rain'").warnings())
                .hasMessageContaining("can never be chosen");
    }

    @Test
    void pedalsInAFrameWithNoCounterAreWarnedOf() {
        assertThat(car().warnings()).isEmpty();
        assertThat(car().with("counter = .*", "").warnings()).anyMatch(warning -> warning.contains("has no counter"));
    }
}
