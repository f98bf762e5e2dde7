package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DriveTest {
    private static final int BUTTON = 1;
    private static final int BRAKE_LIGHT = 2;
    private static final int BUZZER = 3;
    private static final int ENABLE = 4;
    private static final Map<String, ?> SETTINGS = Map.of(
            "button_gpio", BUTTON, "brake_light_gpio", BRAKE_LIGHT, "buzzer_gpio", BUZZER, "enable_gpio", ENABLE);

    private ModuleRig rig = drive(Map.of());

    /** The brake is down, the accelerator released, high voltage off, and the pedals ask for torque regardless. */
    private static ModuleRig drive(Map<String, ?> changes) {
        return drive(2, ModuleRig.with(Map.of("second_press", false), changes));
    }

    private static ModuleRig drive(int version, Map<String, ?> changes) {
        ModuleRig rig = new ModuleRig(
                version,
                "drive",
                Kind.DRIVE,
                ModuleRig.with(SETTINGS, changes),
                "pedals.brake",
                "pedals.braking",
                "pedals.accelerator",
                "pedals.torque",
                "bms.high_voltage");
        rig.set("pedals.brake", 50);
        rig.set("pedals.accelerator", 0);
        rig.set("pedals.torque", 30);
        rig.set("bms.high_voltage", 0);
        return rig;
    }

    private void button(boolean high, int ticks) {
        rig.io().line(BUTTON).set(high);
        rig.ticks(ticks);
    }

    private void pressAfresh() {
        button(false, 5);
        button(true, 4);
    }

    private void reach(int state) {
        pressAfresh();
        if (state > Drive.PRECHARGE) {
            rig.set("bms.high_voltage", 1);
        }
        rig.ticksUntil(() -> state() == state);
    }

    private int state() {
        return rig.module().status();
    }

    private void assertOutputsOf(int state) {
        assertThat(rig.value("state")).isEqualTo(state);
        assertThat(rig.line(BUZZER)).isEqualTo(state == Drive.BUZZER);
        assertThat(rig.line(ENABLE)).isEqualTo(state == Drive.DRIVE);
        assertThat(rig.value("torque")).isEqualTo(state == Drive.DRIVE ? 30 : 0);
        assertThat(rig.value("wants_high_voltage")).isEqualTo(state == Drive.OFF ? 0 : 1);
    }

    @ParameterizedTest
    @CsvSource({"20, 0", "20.1, 1", "NaN, 0"})
    void aPressCountsOnlyWithTheBrakePastTwentyPercent(double brake, int state) {
        rig.set("pedals.brake", brake);
        pressAfresh();
        assertOutputsOf(state);
    }

    @Test
    void theButtonMustFirstBeReleasedFor50MsOnEnd() {
        for (int bounce = 0; bounce < 3; bounce++) {
            button(false, 4);
            button(true, 10);
            assertOutputsOf(Drive.OFF);
        }
        pressAfresh();
        assertOutputsOf(Drive.PRECHARGE);
    }

    @Test
    void aButtonThatPullsLowIsReleasedWhileNothingDrivesItsLine() {
        rig = drive(Map.of("button_pressed", "low"));
        rig.ticks(5);
        assertOutputsOf(Drive.OFF);
        button(false, 4);
        assertOutputsOf(Drive.PRECHARGE);
    }

    @Test
    void highVoltageGetsExactlyFiveSecondsToCome() {
        reach(Drive.PRECHARGE);
        assertThat(rig.ticksUntil(() -> state() == Drive.OFF)).isEqualTo(500);
        assertThat(rig.events()).contains("drive: the BMS did not report high voltage in time");
    }

    @Test
    void underHighVoltagePrechargeWaitsThirtySecondsForTheButton() {
        reach(Drive.PRECHARGE);
        rig.set("bms.high_voltage", 1);
        button(false, 3000);
        assertOutputsOf(Drive.PRECHARGE);
        rig.ticks(1);
        assertOutputsOf(Drive.OFF);
        assertThat(rig.count("nobody pressed")).isOne();
    }

    @Test
    void theBuzzerSoundsForExactlyTwoSeconds() {
        reach(Drive.BUZZER);
        rig.ticks(199);
        assertOutputsOf(Drive.BUZZER);
        rig.ticks(1);
        assertOutputsOf(Drive.DRIVE);
    }

    @Test
    void torquePassesOnlyOnceTheAcceleratorHasBeenBelowFivePercentInDrive() {
        reach(Drive.BUZZER);
        rig.set("pedals.accelerator", 5);
        rig.ticks(210);
        assertThat(rig.line(ENABLE)).isTrue();
        assertThat(rig.value("torque")).isZero();
        rig.set("pedals.accelerator", 4.9);
        rig.ticks(1);
        rig.set("pedals.accelerator", 60);
        rig.ticks(1);
        assertOutputsOf(Drive.DRIVE);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, Double.NaN})
    void highVoltageThatIsLostOrUnknownEndsTheDriveInOneTickAndAHeldButtonStartsNothing(double highVoltage) {
        reach(Drive.DRIVE);
        rig.set("bms.high_voltage", highVoltage);
        rig.ticks(1);
        assertOutputsOf(Drive.OFF);
        rig.set("bms.high_voltage", 1);
        rig.ticks(10);
        assertThat(rig.events()).endsWith("drive: drive", "drive: high voltage was lost", "drive: off");
    }

    @ParameterizedTest
    @ValueSource(ints = {Drive.PRECHARGE, Drive.BUZZER, Drive.DRIVE})
    void anInterlockEndsEveryStateInOneTickAndAPressDuringItDoesNotCount(int state) {
        reach(state);
        rig.block(true);
        rig.ticks(1);
        assertOutputsOf(Drive.OFF);
        pressAfresh();
        rig.block(false);
        rig.ticks(10);
        assertOutputsOf(Drive.OFF);
        pressAfresh();
        assertOutputsOf(Drive.PRECHARGE);
    }

    @Test
    void aButtonThatWasReleasedDuringAnInterlockCountsAsSoonAsThatEnds() {
        rig.block(true);
        button(false, 5);
        rig.block(false);
        button(true, 4);
        assertOutputsOf(Drive.PRECHARGE);
    }

    @Test
    void aTripEndsTheDriveWithoutWaitingForATick() {
        reach(Drive.DRIVE);
        rig.host().shutDown();
        assertOutputsOf(Drive.OFF);
        rig.ticks(3);
        assertThat(rig.events()).endsWith("drive: drive", "stopping", "drive: off");
    }

    @ParameterizedTest
    @CsvSource({"0, false", "1, true", "NaN, true"})
    void theBrakeLightIsOffOnlyWhileTheBrakeIsKnownToBeReleased(double braking, boolean lit) {
        rig.set("pedals.braking", braking);
        rig.ticks(1);
        assertThat(rig.line(BRAKE_LIGHT)).isEqualTo(lit);
    }

    @Test
    void aPressMustLastThirtyMillisecondsOnEnd() {
        button(false, 5);
        for (int spike = 0; spike < 3; spike++) {
            button(true, 3);
            button(false, 1);
        }
        assertOutputsOf(Drive.OFF);
        button(true, 4);
        assertOutputsOf(Drive.PRECHARGE);
    }

    @Test
    void readingsOnBothSidesOfMissedTicksAreNotOnEnd() {
        button(false, 5);
        button(true, 3);
        rig.stall(2);
        rig.ticks(3);
        assertOutputsOf(Drive.OFF);
        rig.ticks(2);
        assertOutputsOf(Drive.PRECHARGE);
    }

    @ParameterizedTest
    @CsvSource({"2, 53, 1", "2, 54, 0", "1, 300, 1", "1, 301, 0"})
    void theBrakeMustFollowThePressSoonOrTheButtonCountsAsStuck(int version, int ticksBefore, int state) {
        rig = drive(version, Map.of());
        rig.set("pedals.brake", 0);
        button(false, 5);
        button(true, ticksBefore);
        rig.set("pedals.brake", 50);
        rig.ticks(1);
        assertOutputsOf(state);
    }

    @Test
    void byDefaultReadyToDriveTakesASecondPressThatBeginsUnderHighVoltage() {
        rig = drive(2, Map.of());
        reach(Drive.PRECHARGE);
        pressAfresh();
        rig.set("bms.high_voltage", 1);
        rig.ticks(100);
        assertOutputsOf(Drive.PRECHARGE);
        rig.set("pedals.brake", 0);
        pressAfresh();
        assertOutputsOf(Drive.PRECHARGE);
        button(false, 5);
        rig.set("pedals.brake", 50);
        pressAfresh();
        assertOutputsOf(Drive.BUZZER);
    }

    @ParameterizedTest
    @CsvSource({"2, 0", "3, 1"})
    void version1StartsAtTheFirstReadingAndTakesItBackIfThatWasASpike(int ticks, int state) {
        rig = drive(1, Map.of());
        button(false, 5);
        button(true, 1);
        assertOutputsOf(Drive.PRECHARGE);
        rig.ticks(ticks - 1);
        button(false, 5);
        assertOutputsOf(state);
        assertThat(rig.count("too briefly")).isEqualTo(1 - state);
        assertThat(rig.warnings).hasSize(3);
    }

    @Test
    void inVersion1ASpikeThatStartedNothingEndsNothing() {
        rig = drive(1, Map.of());
        reach(Drive.DRIVE);
        button(false, 5);
        button(true, 1);
        button(false, 10);
        assertOutputsOf(Drive.DRIVE);
    }

    @Test
    void aRequestThatWasUnknownComesBackOnlyAfterThePedalIsReleased() {
        reach(Drive.DRIVE);
        rig.set("pedals.accelerator", 70);
        rig.set("pedals.torque", Double.NaN);
        rig.ticks(1);
        rig.set("pedals.torque", 30);
        rig.ticks(10);
        assertThat(rig.value("torque")).isZero();
        rig.set("pedals.accelerator", 0);
        rig.ticks(1);
        assertOutputsOf(Drive.DRIVE);
    }

    @Test
    void pressesAreCountedRoundForOtherModulesEvenWhileBlocked() {
        rig.block(true);
        for (int press = 1; press <= 17; press++) {
            pressAfresh();
            assertThat(rig.value("presses")).isEqualTo(press % 16);
        }
    }

    @ParameterizedTest
    @CsvSource({"20, 0", "21, 1"})
    void aPressWithTheBrakeThatIsIgnoredIsReported(double brake, int reports) {
        rig.set("pedals.brake", brake);
        rig.block(true);
        pressAfresh();
        assertThat(rig.events())
                .filteredOn(event -> event.contains("ignored a press"))
                .hasSize(reports);
    }

    @Test
    void theDriverIsToldWhenHighVoltageWaitsForAPress() {
        pressAfresh();
        button(false, 1);
        rig.set("bms.high_voltage", 1);
        rig.ticks(3);
        assertThat(rig.events())
                .containsExactly("drive: precharge", "drive: high voltage is on; press with the brake to drive");
    }
}
