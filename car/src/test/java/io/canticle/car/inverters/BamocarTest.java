package io.canticle.car.inverters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.car.config.Kind;
import io.canticle.car.controls.Drive;
import io.canticle.car.testing.ModuleRig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BamocarTest {
    private static final String ZERO = "201#900000";
    private static final String ENABLE = "201#510000";
    private static final String DISABLE = "201#510400";
    private static final String CAN_TIMEOUT = "201#D06400";
    private static final String ASK_SPEED = "201#3D3014";
    private static final String ASK_ERRORS = "201#3D8F14";
    private static final String CLEAR_ERRORS = "201#8E0000";
    private static final String STANDING = "181#300000";
    private static final String NO_ERRORS = "181#8F0000";

    private static final String ASK_TIMEOUT = "201#3DD000";
    private static final String ASK_OPTIONS = "201#3D5A00";
    private static final String HAS_TIMEOUT = "181#D0640000";

    private ModuleRig rig = inverter(Map.of());
    private String timeoutReply = HAS_TIMEOUT;

    private static ModuleRig inverter(Map<String, ?> settings) {
        return inverter(2, settings);
    }

    private static ModuleRig inverter(int version, Map<String, ?> settings) {
        ModuleRig rig = new ModuleRig(version, "inverter", Kind.BAMOCAR, settings, "drive.torque", "drive.state");
        rig.set("drive.state", Drive.OFF);
        rig.set("drive.torque", 100);
        return rig;
    }

    /** Runs with an inverter that sends these replies before each tick, and answers when asked for a setting. */
    @CanIgnoreReturnValue
    private List<String> ticks(int count, String... replies) {
        List<String> sent = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Stream.of(replies).forEach(rig::receive);
            List<String> ofTick = rig.ticks(1);
            if (ofTick.contains(ASK_TIMEOUT) && timeoutReply != null) {
                rig.receive(timeoutReply);
            }
            if (ofTick.contains(ASK_OPTIONS)) {
                rig.receive("181#5A0800000000");
            }
            sent.addAll(ofTick);
        }
        return sent;
    }

    @CanIgnoreReturnValue
    private List<String> healthyTicks(int count) {
        return ticks(count, STANDING, NO_ERRORS);
    }

    private static List<String> commands(List<String> frames) {
        return frames.stream().filter(frame -> !frame.startsWith("201#90")).toList();
    }

    private static List<String> torques(List<String> frames) {
        return frames.stream().filter(frame -> frame.startsWith("201#90")).toList();
    }

    private void drive() {
        healthyTicks(12);
        rig.set("drive.state", Drive.DRIVE);
        healthyTicks(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void afterAnInterlockTorqueWaitsUntilTheDriveHasBeenOff(int version) {
        rig = inverter(version, Map.of());
        drive();
        rig.block(true);
        healthyTicks(2);
        assertThat(rig.events()).noneMatch(event -> event.contains("gives no torque"));
        rig.block(false);
        assertThat(healthyTicks(60)).doesNotContain(ENABLE, "201#905555");
        rig.set("drive.state", Double.NaN);
        healthyTicks(2);
        rig.set("drive.state", Drive.DRIVE);
        assertThat(torques(healthyTicks(2))).containsOnly(ZERO);
        assertThat(rig.events()).contains("inverter: gives no torque until the drive has been switched off");

        rig.set("drive.state", Drive.OFF);
        drive();
        assertThat(torques(healthyTicks(1))).containsOnly("201#905555");
    }

    @ParameterizedTest
    @CsvSource({
        "50, false, 50, 201#908813",
        "-50, false, -50, 201#9078EC",
        "50, true, 50, 201#9078EC",
        "81, false, 80, 201#90401F",
        "-81, false, -80, 201#90C0E0",
        "NaN, false, 0, 201#900000"
    })
    void torqueIsScaledLimitedBothWaysAndZeroWhenUnknown(double asked, boolean reversed, double given, String frame) {
        rig = inverter(Map.of("full_scale", 10_000, "limit", "80 %", "reversed", reversed));
        drive();
        rig.set("drive.torque", asked);
        assertThat(torques(ticks(1, reversed ? "181#3000F0" : "181#300010", NO_ERRORS)))
                .containsExactly(frame);
        assertThat(rig.value("torque")).isEqualTo(given);
    }

    @ParameterizedTest
    @ValueSource(doubles = {Drive.OFF, Drive.PRECHARGE, Drive.BUZZER, Double.NaN})
    void outsideDriveNoRequestBecomesTorqueOrEnablesTheInverter(double state) {
        rig.set("drive.state", state);
        List<String> sent = healthyTicks(10);
        assertThat(torques(sent)).hasSize(10).containsOnly(ZERO);
        assertThat(sent).doesNotContain(ENABLE);
    }

    @Test
    void anInterlockZeroesAndDisablesEvenIfTheDriveStillSaysDrive() {
        drive();
        rig.block(true);
        List<String> sent = healthyTicks(2);
        assertThat(sent).containsExactlyInAnyOrder(ZERO, ZERO, DISABLE);
    }

    @ParameterizedTest
    @CsvSource({"false, 181#30FF7F, 6000", "false, 181#30018000, -6000", "true, 181#30FF7F000000, -6000"})
    void speedIsReadFromAReplyOfThreeBytesOrMore(boolean reversed, String reply, double rpm) {
        rig = inverter(Map.of("reversed", reversed));
        ticks(1, reply, "181#3001", "181#310100");
        assertThat(rig.value("speed")).isCloseTo(rpm, within(1e-6));
    }

    @Test
    void onlyAnErrorReportCountsAsHearingTheInverterAndSilenceBlocksWithin100MsOfIt() {
        ticks(3, STANDING, "181#8F00");
        assertThat(rig.isBlocked()).isTrue();
        assertThat(rig.module().status()).isOne();
        drive();
        assertThat(rig.module().status()).isZero();
        assertThat(torques(ticks(8, STANDING))).containsOnly("201#905555");
        assertThat(torques(ticks(1, STANDING))).containsExactly(ZERO);
        assertThat(rig.events())
                .containsExactly("inverter: ignored a frame that is too short for a reply", "inverter: silent");
    }

    @Test
    void errorsBlockOnlyInDriveAndThenZeroTheVeryNextFrame() {
        ticks(12, "181#8F2001");
        assertThat(rig.value("errors")).isEqualTo(0x120);
        assertThat(rig.module().status()).isEqualTo(2);
        assertThat(rig.isBlocked()).isFalse();
        drive();
        assertThat(torques(ticks(1, "181#8F0001"))).containsExactly(ZERO);
        assertThat(rig.events()).containsExactly("inverter: reports an error");
    }

    @Test
    void errorsAreClearedOnceInEachSoundingOfTheBuzzer() {
        healthyTicks(10);
        for (int start = 0; start < 2; start++) {
            rig.set("drive.state", Drive.BUZZER);
            assertThat(commands(healthyTicks(10)))
                    .startsWith(CLEAR_ERRORS, CAN_TIMEOUT)
                    .containsOnlyOnce(CLEAR_ERRORS);
            rig.set("drive.state", Drive.OFF);
            assertThat(healthyTicks(4)).doesNotContain(CLEAR_ERRORS);
        }
    }

    @Test
    void theModeAndTheCanTimeoutAreRepeatedTwiceASecondAndNothingElseIs() {
        healthyTicks(14);
        assertThat(commands(healthyTicks(100)))
                .containsExactly(DISABLE, CAN_TIMEOUT, ASK_TIMEOUT, DISABLE, CAN_TIMEOUT, ASK_TIMEOUT);
        rig.ticksUntilSent(DISABLE);
        assertThat(rig.ticksUntilSent(DISABLE)).isEqualTo(50);
    }

    @Test
    void coastStopIsReadFromAnInverterThatIsHeardAtOnceAndAgainAfterAStrayReply() {
        rig = inverter(Map.of("require_coast_stop", true));
        healthyTicks(20);
        assertThat(rig.isBlocked()).isFalse();
        ticks(1, "181#5A0000000000");
        assertThat(rig.isBlocked()).isTrue();
        healthyTicks(20);
        assertThat(rig.isBlocked()).isFalse();
    }

    @Test
    void withoutThatKeyAMissingCoastStopIsReportedOnceAndDoesNotBlock() {
        healthyTicks(20);
        assertThat(rig.count("coast stop")).isZero();
        ticks(2, "181#5A0000000000");
        assertThat(rig.isBlocked()).isFalse();
        assertThat(rig.count("coast stop")).isOne();
    }

    @Test
    void anInverterThatDoesNotAnswerIsAskedAgainAfterAPause() {
        assertThat(commands(rig.ticks(8))).containsExactly(DISABLE, CAN_TIMEOUT, ASK_SPEED, ASK_ERRORS);
        assertThat(commands(rig.ticks(12))).isEmpty();
        assertThat(commands(rig.ticks(6))).containsExactly(CAN_TIMEOUT, ASK_SPEED, ASK_ERRORS);
    }

    @ParameterizedTest
    @CsvSource({STANDING + "," + ASK_ERRORS, NO_ERRORS + "," + ASK_SPEED})
    void onlyTheReadingThatIsMissingIsAskedFor(String reply, String request) {
        assertThat(ticks(36, reply))
                .filteredOn(frame -> frame.startsWith("201#3D") && !frame.equals(ASK_TIMEOUT))
                .containsExactly(request, request);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aTripSendsZeroAndDisableAtOnceAndThenOneZeroATick(boolean driving) {
        rig.set("drive.state", driving ? Drive.DRIVE : Drive.OFF);
        healthyTicks(12);
        rig.host().shutDown();
        assertThat(healthyTicks(1)).startsWith(ZERO, DISABLE);
        List<String> later = healthyTicks(10);
        assertThat(torques(later)).hasSize(10).containsOnly(ZERO);
        assertThat(later).doesNotContain(DISABLE, ENABLE);
    }

    @Test
    void afterATripTheZerosKeepToThePeriodThatWasPlanned() {
        rig = inverter(Map.of("period", "20 ms"));
        rig.set("drive.state", Drive.DRIVE);
        healthyTicks(12);
        rig.host().shutDown();
        healthyTicks(2);
        assertThat(torques(healthyTicks(10))).hasSize(5).containsOnly(ZERO);
    }

    @Test
    void thePlanCountsTheRepliesAtSixBytes() {
        assertThat(rig.expectedFrames()).hasSize(3).containsOnly("181: 6 bytes every 20 ms");
    }

    @ParameterizedTest
    @CsvSource({"181#D0000000, 10", "181#D0650000, 10", ", 52"})
    void anInverterThatDoesNotConfirmItsCanTimeoutIsNeverEnabled(String reply, int ticksUntilReported) {
        timeoutReply = reply;
        rig.set("drive.state", Drive.DRIVE);
        List<String> sent = new ArrayList<>(healthyTicks(ticksUntilReported + 4));
        assertThat(rig.events()).containsExactly("inverter: has not confirmed a CAN timeout of 100 ms");
        sent.addAll(healthyTicks(200));
        assertThat(sent).contains(ASK_TIMEOUT).doesNotContain(ENABLE);
        assertThat(torques(sent)).containsOnly(ZERO);
        timeoutReply = HAS_TIMEOUT;
        healthyTicks(15);
        assertThat(rig.isBlocked()).isFalse();
    }

    @Test
    void aTimeoutThatChangesInMidDriveBlocksAtTheNextReadBack() {
        drive();
        timeoutReply = "181#D0000000";
        assertThat(healthyTicks(60)).contains(DISABLE);
        assertThat(rig.isBlocked()).isTrue();
    }

    @Test
    void afterASilenceTheTimeoutMustBeConfirmedAgainWithinHalfASecond() {
        healthyTicks(12);
        rig.ticks(20);
        timeoutReply = null;
        healthyTicks(46);
        assertThat(rig.isBlocked()).isFalse();
        healthyTicks(6);
        assertThat(rig.isBlocked()).isTrue();
    }

    @Test
    void version1SendsNoReadBackAndSaysSo() {
        rig = inverter(1, Map.of());
        rig.set("drive.state", Drive.DRIVE);
        assertThat(healthyTicks(60)).contains(ENABLE).doesNotContain(ASK_TIMEOUT);
        assertThat(rig.warnings)
                .satisfiesExactly(
                        first -> assertThat(first).contains("coast stop"),
                        second -> assertThat(second).contains("version 2 reads it back"));
    }
}
