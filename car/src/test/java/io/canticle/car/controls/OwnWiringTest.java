package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.car.testing.ExampleCar;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

    @Test
    void aWeldedRelayIsFoundHoweverOftenTheDriverPresses() {
        car().driven("2,0,0,40,1\n2.2,0,0,40,0\n9,0,0,40,1\n9.2,0,0,40,0\n11,0,0,40,1\n11.2,0,0,0,0\n")
                .assertHolds(
                        14,
                        "kind='welded'; target='bms'; at='0 s'",
                        "line='drive.main_relay'; equals='low'",
                        "line='drive.enable'; equals='low'",
                        "fault='welded'; by='2.3 s'");
    }

    @ParameterizedTest
    @ValueSource(doubles = {12.6, 14})
    void aRelayThatWeldedInTheLastDriveIsFoundThoughTheInverterWasOffSince(double pressed) {
        car().driven(ExampleCar.START + pressed + ",0,0,40,1\n14.2,0,0,40,0\n16,0,0,40,1\n16.2,0,0,0,0\n")
                .column("drive.stop", "0=0 7.5=1 7.7=0")
                .assertHolds(
                        17,
                        "kind='welded'; target='bms'; at='7 s'",
                        "line='drive.main_relay'; equals='low'; from='7.6 s'",
                        "fault='drive: high voltage'; from='12 s'; by='14.3 s'");
    }

    @ParameterizedTest
    @ValueSource(doubles = {8, 12.4, 12.6, 14})
    void aHealthyCarStartsAgainAtAnyTimeAfterAStop(double pressed) {
        car().driven(ExampleCar.START + pressed + ",0,0,40,1\n14.2,0,0,40,0\n16,0,0,40,1\n16.2,0,0,0,0\n")
                .column("drive.stop", "0=0 7.5=1 7.7=0")
                .assertHolds(17, "value='drive.state'; equals='buzzer'; from='16.1 s'", "fault='*'; reported=false");
    }

    @Test
    void aPrechargeThatWasTooFastIsJudgedAgainAtTheNextPress() {
        car().with("inverter_power_gpio.*", "least_precharge = '1 s'")
                .with(".*drive.inverter_power.*\n", "")
                .with("drive.inverter_power", "drive.enable")
                .driven("2,0,0,40,1\n2.2,0,0,40,0\n4,0,0,40,1\n4.2,0,0,0,0\n")
                .assertHolds(6, "fault='faster than precharge'; by='3 s'", "line='drive.main_relay'; equals='low'");
    }

    @Test
    void aShareOfTheInvertersVoltageIsRefused() {
        assertThatThrownBy(() -> car().with(
                                "\"inverter.voltage\", above(.*)\"bms.voltage\"",
                                "'bms.voltage', above$1'inverter.voltage'")
                        .warnings())
                .hasMessageContaining("give the battery's voltage here");
    }

    @Test
    void anOutputWithNoPinIsJudgedByItsValue() {
        car().with("enable_gpio.*", "")
                .assertHolds(
                        7,
                        "line='drive.enable'; equals='low'; from='0.1 s'; to='6 s'",
                        "line='drive.enable'; equals='high'; from='6.1 s'");
        car().with("enable_gpio.*", "").assertHolds(3, "line='drive.enable'; equals='low'");
        assertThatThrownBy(() -> car().assertHolds(3, "line='drive.state'; equals='low'"))
                .hasMessageContaining("no module drives");
    }
}
