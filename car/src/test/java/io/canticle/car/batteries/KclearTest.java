package io.canticle.car.batteries;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KclearTest {
    private static final String CLOSE = "1801F340#0101";
    private static final String OPEN = "1801F340#0000";
    private static final int STANDBY = 3;
    private static final int RUNNING = 5;

    private ModuleRig rig = bms(2);

    private static ModuleRig bms(int version) {
        return new ModuleRig(
                version,
                "bms",
                Kind.KCLEAR,
                Map.of("serves", List.of("drive", "charger"), "status_period", "50 ms"),
                "drive.wants_high_voltage",
                "charger.wants_high_voltage");
    }

    private void report(int state) {
        rig.receive("186040F3#000000000000" + state + "F00");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 0, 3, " + CLOSE,
        "0, 1, 4, " + CLOSE,
        "1, 1, 5,",
        "0, 0, 5, " + OPEN,
        "NaN, NaN, 4, " + OPEN,
        "0, 0, 3,"
    })
    void theRelayIsAskedToMoveEvery50MsUntilItHas(double drive, double charger, int state, String command) {
        rig.set("drive.wants_high_voltage", drive);
        rig.set("charger.wants_high_voltage", charger);
        report(state);
        assertThat(rig.ticks(10)).isEqualTo(command == null ? List.of() : List.of(command, command));
        assertThat(rig.value("state")).isEqualTo(state);
        assertThat(rig.module().status()).isEqualTo(state);
        assertThat(rig.value("high_voltage")).isEqualTo(state == RUNNING ? 1 : 0);
    }

    @ParameterizedTest
    @CsvSource({"'', NaN", "50505050505050, NaN", "0000000000002000, 0", "0000000000006000, 0"})
    void aWrongLengthOrAnUnknownStateIsNotTheBmsSpeakingAndEachIsCounted(String data, double highVoltage) {
        rig.set("drive.wants_high_voltage", 1);
        rig.receive("186040F3#" + data);
        rig.receive("186040F3#" + data);
        assertThat(rig.ticks(10)).isEmpty();
        assertThat(rig.isBlocked()).isTrue();
        assertThat(new double[] {rig.value("high_voltage")}).containsExactly(highVoltage);
        assertThat(rig.events()).hasSize(1);
        assertThat(rig.count("ignored a frame")).isEqualTo(2);
    }

    @Test
    void aSilentBmsBlocksWithin300MsOfItsLastFrameAndIsAskedToOpen() {
        rig.set("drive.wants_high_voltage", 1);
        report(STANDBY);
        rig.ticks(1);
        assertThat(rig.ticksUntil(rig::isBlocked)).isEqualTo(29);
        assertThat(rig.module().status()).isZero();
        assertThat(rig.ticks(10)).containsExactly(OPEN, OPEN);
    }

    @ParameterizedTest
    @CsvSource({"1, 5, 3, false, 1", "0, 5, 3, false, 0", "1, 4, 3, false, 0", "1, 5, 5, false, 0", "1, 5, 3, true, 0"})
    void aRelayThatOpensIsReportedUnlessSomethingElseExplainsIt(
            double wanted, int before, int after, boolean blocked, long reports) {
        rig.set("drive.wants_high_voltage", wanted);
        report(before);
        rig.ticks(6);
        rig.block(blocked);
        report(after);
        rig.ticks(1);
        assertThat(rig.count("opened its relay unasked")).isEqualTo(reports);
    }

    @ParameterizedTest
    @CsvSource({"1, 3, 95, 0", "1, 3, 105, 1", "1, 3, 300, 1", "0, 3, 105, 0", "1, 4, 105, 0"})
    void aSecondOfRequestsWithNoEffectIsReportedOnce(double wanted, int state, int ticks, long reports) {
        rig.set("drive.wants_high_voltage", wanted);
        for (int tick = 0; tick < ticks; tick++) {
            report(state);
            rig.ticks(1);
        }
        assertThat(rig.count("stays in standby")).isEqualTo(reports);
    }

    @Test
    void aTripOpensTheRelayAtOnceWhoeverWantsIt() {
        rig.set("charger.wants_high_voltage", 1);
        report(RUNNING);
        rig.ticks(5);
        rig.host().shutDown();
        assertThat(rig.ticks(10)).containsExactly(OPEN, OPEN, OPEN);
        report(STANDBY);
        assertThat(rig.ticks(10)).isEmpty();
    }

    @Test
    void thePlanCountsTheStatusFrameAtItsGivenPeriod() {
        assertThat(rig.expectedFrames()).containsExactly("186040F3: 8 bytes every 50 ms");
    }

    @ParameterizedTest
    @CsvSource({"4, 3, 1", "5, 3, 0", "5, 9, 0"})
    void aRelayThatTheBmsOpenedIsNotAskedForAgainUntilNobodyWantsIt(int before, int after, int reports) {
        rig.set("charger.wants_high_voltage", 1);
        report(before);
        rig.ticks(5);
        report(after);
        report(STANDBY);
        assertThat(rig.ticks(20)).doesNotContain(CLOSE);
        assertThat(rig.count("gave up")).isEqualTo(reports);
        report(STANDBY);
        rig.set("charger.wants_high_voltage", 0);
        rig.ticks(5);
        rig.set("charger.wants_high_voltage", 1);
        assertThat(rig.ticks(5)).containsExactly(CLOSE);
    }

    @ParameterizedTest
    @ValueSource(ints = {30, 31, 32, 33, 34, 40})
    void aSilenceOfAnyLengthPastTheTimeoutOpensTheRelayForGood(int ticks) {
        rig.set("charger.wants_high_voltage", 1);
        rig.ticks(ticks % 5);
        report(RUNNING);
        rig.ticks(ticks);
        report(RUNNING);
        assertThat(rig.ticks(10)).containsExactly(OPEN, OPEN);
    }

    @Test
    void aBmsThatIsKnownToBeOpenIsNeverToldToShutDown() {
        List<String> sent = new ArrayList<>(rig.ticks(25));
        report(STANDBY);
        sent.addAll(rig.ticks(100));
        rig.host().shutDown();
        sent.addAll(rig.ticks(20));
        assertThat(sent).isEmpty();
    }

    @Test
    void aBmsThatWasNeverHeardMayBeClosedAfterItsTimeoutOrAtAStop() {
        assertThat(rig.ticks(30)).isEmpty();
        assertThat(rig.ticks(10)).containsExactly(OPEN, OPEN);
        rig = bms(2);
        rig.ticks(1);
        rig.host().shutDown();
        assertThat(rig.ticks(1)).containsExactly(OPEN);
    }

    @Test
    void aRequestToCloseIsTakenBackUntilALaterReportSaysThatTheRelayIsOpen() {
        rig.set("drive.wants_high_voltage", 1);
        report(STANDBY);
        rig.ticksUntilSent(CLOSE);
        rig.set("drive.wants_high_voltage", 0);
        report(STANDBY);
        assertThat(rig.ticks(10)).containsExactly(OPEN, OPEN);
        report(STANDBY);
        assertThat(rig.ticks(10)).isEmpty();
    }

    @Test
    void theRequestToOpenGoesOnWhenTheModulesOwnTaskKeepsThrowing() {
        report(RUNNING);
        List<String> sent = new ArrayList<>();
        for (int tick = 0; tick < 28; tick++) {
            rig.host().injectFailure(rig.host().modules().size() - 1);
            sent.addAll(rig.ticks(1));
        }
        assertThat(sent).containsExactly(OPEN, OPEN, OPEN);
    }

    @Test
    void version1StillSendsItAtTheStartAndTheStopAndSaysSo() {
        rig = bms(1);
        assertThat(rig.ticks(5)).containsExactly(OPEN);
        report(STANDBY);
        assertThat(rig.ticks(50)).isEmpty();
        rig.host().shutDown();
        assertThat(rig.ticks(20)).containsExactly(OPEN);
        assertThat(rig.warnings).singleElement().asString().contains("may also shut the BMS down");
    }

    @Test
    void aWishThatWasUnknownForAMomentDoesNotCloseTheRelayAgain() {
        rig.set("charger.wants_high_voltage", 1);
        report(STANDBY);
        rig.ticksUntilSent(CLOSE);
        rig.set("charger.wants_high_voltage", Double.NaN);
        assertThat(rig.ticks(5)).containsExactly(OPEN);
        rig.set("charger.wants_high_voltage", 1);
        report(STANDBY);
        assertThat(rig.ticks(10)).isEmpty();
        rig.set("charger.wants_high_voltage", 0);
        rig.ticks(5);
        rig.set("charger.wants_high_voltage", 1);
        assertThat(rig.ticks(5)).containsExactly(CLOSE);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aStateThatIsNotKnownEndsARequestOnlyIfOneStood(boolean stood) {
        rig.set("drive.wants_high_voltage", stood ? 1 : 0);
        report(STANDBY);
        rig.ticks(5);
        report(9);
        rig.ticks(1);
        rig.set("drive.wants_high_voltage", 1);
        report(STANDBY);
        assertThat(rig.ticks(10).contains(CLOSE)).isEqualTo(!stood);
    }

    @Test
    void aRequestFromBeforeTheBmsWasFirstHeardStillStandsThen() {
        rig.set("drive.wants_high_voltage", 1);
        rig.ticks(5);
        report(9);
        rig.ticks(5);
        report(STANDBY);
        assertThat(rig.ticks(10)).contains(CLOSE);
    }
}
