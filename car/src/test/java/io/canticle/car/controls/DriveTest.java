package io.canticle.car.controls;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import io.canticle.module.Value;
import java.util.ArrayList;
import java.util.List;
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

    private final List<String> explained = new ArrayList<>();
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

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 0"})
    void aPressForHighVoltageThatBeginsDuringAFaultDoesNotCountAfterIt(boolean blocked, int state) {
        rig = drive(2, Map.of("high_voltage_button_gpio", 9));
        rig.ticks(6);
        rig.block(blocked);
        rig.io().line(9).set(true);
        rig.ticks(2);
        rig.block(false);
        rig.ticks(10);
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
        assertThat(rig.events())
                .endsWith("drive: drive", "drive: high voltage was lost", "drive: left the state drive", "drive: off");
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
                .filteredOn(event -> event.contains("ignored a press that began"))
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

    private void listen() {
        rig.host().onEvent((event, _, _) -> {
            if (event.cause() != null) {
                explained.add(event.text() + " < " + event.cause().text());
            }
        });
    }

    private String waitsFor() {
        Value value = rig.host().values().stream()
                .filter(each -> each.name().equals("drive.waits_for"))
                .findFirst()
                .orElseThrow();
        return value.labels().get((int) value.get());
    }

    @Test
    void itSaysWhatItWaitsForAtEachStep() {
        rig = drive(Map.of("second_press", true));
        rig.block(true);
        rig.ticks(1);
        assertThat(waitsFor()).contains("free of faults");
        rig.block(false);
        rig.ticks(1);
        assertThat(waitsFor()).contains("start button");
        pressAfresh();
        assertThat(waitsFor()).isEqualTo("high voltage");
        rig.set("bms.high_voltage", 1);
        rig.ticks(2);
        assertThat(waitsFor()).isEqualTo("the button to be released");
        rig.set("pedals.accelerator", 10);
        pressAfresh();
        assertThat(waitsFor()).contains("buzzer");
        rig.ticksUntil(() -> state() == Drive.DRIVE);
        assertThat(waitsFor()).contains("accelerator");
        rig.set("pedals.accelerator", 0);
        rig.ticks(1);
        assertThat(waitsFor()).isEqualTo("nothing");
        rig.host().injectFailure(rig.host().modules().size() - 1);
        rig.ticks(2);
        assertThat(waitsFor()).contains("restart");
    }

    @ParameterizedTest
    @CsvSource({
        "block, test: blocks",
        "stop, drive: the stop was pressed",
        "voltage, drive: high voltage was lost",
        "throw, drive: threw an exception"
    })
    void itSaysWhyItLeftAState(String what, String cause) {
        rig = drive(Map.of("stop_gpio", 9));
        listen();
        reach(Drive.DRIVE);
        switch (what) {
            case "block" -> rig.block(true);
            case "stop" -> rig.io().line(9).set(true);
            case "voltage" -> rig.set("bms.high_voltage", 0);
            default -> rig.host().injectFailure(rig.host().modules().size() - 1);
        }
        rig.ticks(10);
        rig.block(true);
        rig.ticks(10);
        assertThat(explained).containsExactly("drive: left the state drive < " + cause);
    }

    @Test
    void aPressIsSaidToLackTheBrakeOnlyOnceThatCanNoLongerFollow() {
        listen();
        rig.set("pedals.brake", 0);
        pressAfresh();
        assertThat(explained).isEmpty();
        button(false, 10);
        assertThat(explained).containsExactly("drive: ignored a press < drive: the brake was not down");
        pressAfresh();
        rig.set("pedals.brake", 50);
        rig.ticks(1);
        button(false, 10);
        assertThat(explained).hasSize(1);
    }

    @Test
    void aPressThatBeganJustBeforeAFaultEndedIsNotSaidToLackTheBrake() {
        listen();
        rig.block(true);
        button(false, 5);
        button(true, 2);
        rig.block(false);
        rig.ticks(100);
        assertThat(explained).noneMatch(line -> line.contains("brake"));
        assertThat(state()).isEqualTo(Drive.OFF);
    }

    @Test
    void withTwoButtonsEachSaysWhyItWasIgnored() {
        rig = drive(2, Map.of("high_voltage_button_gpio", 9));
        listen();
        pressAfresh();
        rig.block(true);
        rig.io().line(9).set(true);
        rig.ticks(5);
        assertThat(explained)
                .containsExactly(
                        "drive: ignored a press < drive: high voltage was not on",
                        "drive: ignored a press that began while driving was blocked < test: blocks");
    }
}
