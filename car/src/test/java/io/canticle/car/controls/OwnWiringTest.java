package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.ExampleCar;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A drive with two buttons and a stop, which powers its inverter and runs precharge. */
class OwnWiringTest {
    @TempDir
    Path folder;

    private ExampleCar car() {
        return new ExampleCar(folder, "one-motor");
    }

    @Test
    void theInverterIsHeardBeforePrechargeAndTheRelaysOverlap() {
        car().assertHolds(
                        8,
                        "line='drive.inverter_power'; equals='low'; to='2 s'",
                        "line='drive.inverter_power'; equals='high'; from='2.05 s'",
                        "line='drive.precharge_relay'; equals='low'; to='2.05 s'",
                        "line='drive.main_relay'; equals='low'; to='2.7 s'",
                        "line='drive.precharge_relay'; equals='high'; from='2.4 s'; to='2.95 s'",
                        "line='drive.main_relay'; equals='high'; from='2.9 s'",
                        "line='drive.precharge_relay'; equals='low'; from='3.1 s'",
                        "value='inverter.torque'; above=99; from='7.2 s'",
                        "fault='*'; reported=false");
    }

    @Test
    void highVoltageNeedsItsOwnButtonAndNoBrake() {
        car().column("drive.high_voltage_button", "0=0")
                .assertHolds(7, "value='drive.state'; equals='off'; from='0.1 s'");
        car().driven("")
                .column("drive.high_voltage_button", "0=0 2=1 2.2=0 4=1 4.2=0")
                .assertHolds(
                        7,
                        "value='bms.high_voltage'; equals=1; from='3 s'",
                        "value='drive.state'; equals='precharge'; from='2.1 s'");
    }

    @Test
    void theStopEndsTheDriveWithNoFaultAndNothingStartsUnderIt() {
        car().column("drive.stop", "0=0 8=1 8.1=0")
                .assertHolds(
                        14,
                        "value='drive.state'; equals='drive'; from='7 s'; to='8 s'",
                        "value='drive.state'; equals='off'; from='8.05 s'",
                        "line='drive.main_relay'; equals='low'; from='8.05 s'",
                        "line='drive.inverter_power'; equals='high'; from='8 s'; to='13 s'",
                        "line='drive.inverter_power'; equals='low'; from='13.1 s'",
                        "fault='*'; reported=false");
        car().column("drive.stop", "0=1").assertHolds(7, "value='drive.state'; equals='off'; from='0.1 s'");
    }

    @Test
    void anInverterThatNeverAnswersGetsNoHighVoltage() {
        car().assertHolds(
                        7,
                        "kind='silent'; target='inverter'; at='0 s'",
                        "line='drive.precharge_relay'; equals='low'",
                        "fault='inverter'; from='5 s'; by='5.1 s'",
                        "value='drive.state'; equals='off'; from='5.1 s'");
    }

    @Test
    void aMainRelayThatNoMeasurementClosesIsRefused() {
        assertThatThrownBy(() -> car().with(".*95 %.*\n", "").warnings()).hasMessageContaining("must be measured");
        assertThatThrownBy(() -> car().with("main_relay_gpio.*", "").warnings()).hasMessageContaining("give both");
    }

    @Test
    void brakeSensorsThatDisagreeEndTheDrive() {
        car().column("pedals.brake2", "0=120 2=352 4.2=120 8=500")
                .assertHolds(
                        9,
                        "value='drive.torque'; above=0; from='7.1 s'; to='7.99 s'",
                        "value='drive.torque'; equals=0; from='8.02 s'",
                        "fault='pedals'; from='8 s'; by='8.2 s'");
    }

    @Test
    void anOutputThatGoesNowhereIsWarnedOf() {
        assertThat(car().warnings()).isEmpty();
        assertThat(car().with("enable_gpio.*", "").warnings())
                .singleElement()
                .asString()
                .contains("own timeout");
        assertThat(car().with("buzzer_gpio.*", "").warnings())
                .singleElement()
                .asString()
                .contains("no module sends drive.buzzer on");
    }
}
