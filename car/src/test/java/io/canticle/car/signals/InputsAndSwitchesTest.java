package io.canticle.car.signals;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.BoardCheck;
import io.canticle.car.testing.ExampleCar;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InputsAndSwitchesTest {
    @TempDir
    Path folder;

    private ExampleCar car() {
        return new ExampleCar(folder, "one-motor").with(", filter = \"500 ms\"", "");
    }

    @Test
    void theFanHasABand() {
        car().driven("")
                .column("wires.coolant", "0=55 1=62 2=52 3=48 4=58")
                .assertHolds(
                        5,
                        "line='fan.gpio'; equals='low'; to='0.99 s'",
                        "line='fan.gpio'; equals='high'; from='1.02 s'; to='2.99 s'",
                        "line='fan.gpio'; equals='low'; from='3.02 s'");
    }

    @Test
    void aBrokenSensorIsUnknownAndRunsTheFanAndTakesTheTorque() {
        car().column("wires.analog.coolant.channel", "0=500 8=1023")
                .assertHolds(
                        9,
                        "value='wires.coolant'; equals=40; from='0.1 s'; to='7.99 s'",
                        "fault='coolant is outside its range'; by='8.02 s'",
                        "line='fan.gpio'; equals='high'; from='8.02 s'",
                        "value='drive.torque'; equals=0; from='8.03 s'");
    }

    @Test
    void theFilterHasItsTimeConstant() {
        new ExampleCar(folder, "one-motor")
                .driven("")
                .column("wires.coolant", "0=40 1=100")
                .assertHolds(
                        2,
                        "value='wires.coolant'; below=78.5; from='0.1 s'; to='1.49 s'",
                        "value='wires.coolant'; above=77; from='1.5 s'");
    }

    @Test
    void aCurveDerates() {
        car().column("wires.coolant", "0=80")
                .assertHolds(
                        7.5,
                        "value='drive.torque'; above=59; from='7.2 s'",
                        "value='drive.torque'; below=61; from='7.2 s'");
    }

    @Test
    void thePumpRunsOn() {
        car().with("30 s", "2 s")
                .column("drive.stop", "0=0 7=1")
                .assertHolds(
                        15,
                        "value='pump.on'; equals=0; from='0.1 s'; to='2 s'",
                        "line='pump.gpio'; equals='high'; from='2.1 s'; to='14 s'",
                        "line='pump.gpio'; equals='low'; from='14.1 s'");
    }

    private ExampleCar withInterlock() {
        return car().with("analog.coolant", "digital.imd = { gpio = 14, simulated = 1, filter = \"50 ms\" }\n$0")
                .with("\\[modules.fan]", """
[modules.imd]
kind = "switch"
bus = "battery"
on = { value = "wires.imd", equals = 0 }
interlock = "the insulation is poor"
$0""");
    }

    @Test
    void aSwitchRaisesItsInterlockOnceTheLevelHasLasted() {
        withInterlock().assertHolds(8, "value='drive.state'; equals='drive'; from='7 s'", "fault='*'; reported=false");
        withInterlock()
                .column("wires.imd", "0=1 7.5=0 7.53=1 8=0")
                .assertHolds(
                        9,
                        "value='drive.state'; equals='drive'; from='7 s'; to='8.03 s'",
                        "fault='the insulation is poor'; by='8.1 s'",
                        "value='drive.state'; equals='off'; from='8.1 s'");
    }

    private ExampleCar withLamp(String keys) {
        return car().driven("")
                .with("analog.coolant", "digital.button = { gpio = 14 }\n$0")
                .with("\\[modules.fan]", "[modules.lamp]\nkind = 'switch'\nbus = 'battery'\n" + keys + "\n$0");
    }

    @Test
    void aListOfConditionsTakesBareNames() {
        withLamp("on = ['wires.button', { value = 'wires.coolant', above = '60 C' }]")
                .column("wires.button", "0=0 1=1 2=0")
                .column("wires.coolant", "0=40 3=70")
                .assertHolds(
                        4,
                        "value='lamp.on'; equals=0; from='0.1 s'; to='0.99 s'",
                        "value='lamp.on'; equals=1; from='1.02 s'; to='1.99 s'",
                        "value='lamp.on'; equals=0; from='2.02 s'; to='2.99 s'",
                        "value='lamp.on'; equals=1; from='3.02 s'");
    }

    @Test
    void aToggleChangesOverAtEachNewPressAndForgetsWhenForbidden() {
        withLamp("on = 'wires.button'\ntoggle = true\nonly_while = { value = 'wires.coolant', below = '60 C' }")
                .column("wires.button", "0=1 0.5=0 1=1 1.2=0 2=1 2.2=0 3=1 3.2=0")
                .column("wires.coolant", "0=40 4=70 4.5=40")
                .assertHolds(
                        5,
                        "value='lamp.on'; equals=0; from='0.1 s'; to='0.99 s'",
                        "value='lamp.on'; equals=1; from='1.02 s'; to='1.99 s'",
                        "value='lamp.on'; equals=0; from='2.02 s'; to='2.99 s'",
                        "value='lamp.on'; equals=1; from='3.02 s'; to='3.99 s'",
                        "value='lamp.on'; equals=0; from='4.02 s'");
        assertThatThrownBy(() -> withLamp("on = 'wires.button'\ntoggle = true\ninterlock = 'x'")
                        .warnings())
                .hasMessageContaining("a toggle takes no off and no interlock");
    }

    @Test
    void aMessageThatTwoModulesReceiveIsPlannedOnce() {
        ExampleCar twice = car().with("\\[modules.fan]", """
[modules.first]
kind = "signals"
bus = "battery"
dbc = "cockpit.dbc"
receive = { message = "Controls", signals = { start = "Start" } }
[modules.second]
kind = "signals"
bus = "battery"
dbc = "cockpit.dbc"
receive = { message = "Controls", signals = { brake = "Brake" } }
$0""");
        assertThat(BoardCheck.of(BoardConfig.simulated(ConfigText.read(twice.file())))
                        .workload()
                        .frames())
                .filteredOn(frame -> frame.name().equals("Controls"))
                .hasSize(1);
    }

    @Test
    void aSecondConverterHasTheNextEightChannels() {
        assertThatThrownBy(() -> car().with("channel = 4", "channel = 12").warnings())
                .hasMessageContaining("list further ports under [adc]");
        car().with("channel = 4", "channel = 12")
                .with("\\[adc]\nport = \"sim\"", "[adc]\nport = [\"sim\", \"sim\"]")
                .driven("")
                .column("wires.coolant", "0=70")
                .assertHolds(1, "value='wires.coolant'; equals=70; from='0.1 s'");
    }

    @Test
    void mistakesAreNamed() {
        assertThatThrownBy(
                        () -> car().with("below = \"50 C\"", "below = \"65 C\"").warnings())
                .hasMessageContaining("leave a band");
        assertThatThrownBy(() ->
                        car().with("\\[150, 100], \\[500", "[550, 100], [500").warnings())
                .hasMessageContaining("whose first numbers rise");
        assertThatThrownBy(
                        () -> car().with("above = \"60 C\"", "above = \"60 V\"").warnings())
                .hasMessageContaining("modules.fan.on");
    }
}
