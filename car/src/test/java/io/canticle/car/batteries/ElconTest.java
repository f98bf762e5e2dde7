package io.canticle.car.batteries;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import java.util.Collections;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The limits are 400 V and 30 A. */
class ElconTest {
    private static final String CHARGE = "1806E7F4#0FA0012C00000000";
    private static final String STOP = "1806E7F4#0FA0000001000000";
    private static final int ABSENT = 0;
    private static final int WAITING = 1;
    private static final int CHARGING = 2;
    private static final int FAULTED = 3;

    private ModuleRig rig = charger(2, Map.of());
    private int presses;

    private static ModuleRig charger(int version, Map<String, ?> changes) {
        ModuleRig rig = new ModuleRig(
                version,
                "charger",
                Kind.ELCON,
                ModuleRig.with(Map.of("max_voltage", "400 V", "max_current", "30 A", "address", 0xE7), changes),
                "bms.high_voltage",
                "drive.presses");
        rig.set("drive.presses", 0);
        return rig;
    }

    private void report(int decivolts, int deciamps, int flags) {
        rig.receive("18FF50E7#%04X%04X%02X000000".formatted(decivolts, deciamps, flags));
    }

    private void press() {
        rig.set("drive.presses", ++presses % 16);
    }

    private void plugIn(double highVoltage) {
        rig.set("bms.high_voltage", highVoltage);
        report(3900, 300, 0);
        rig.ticks(10);
    }

    /** Ends just after a command, so the next is a second away. */
    private void charge() {
        plugIn(1);
        press();
        rig.ticksUntilSent(CHARGE);
    }

    private void assertState(int state) {
        assertState(state, state == CHARGING);
    }

    private void assertState(int state, boolean wantsHighVoltage) {
        assertThat(rig.module().status()).isEqualTo(state);
        assertThat(rig.value("state")).isEqualTo(state);
        assertThat(rig.value("wants_high_voltage")).isEqualTo(wantsHighVoltage ? 1 : 0);
        assertThat(rig.isBlocked()).isEqualTo(state != ABSENT);
    }

    @Test
    void withNoChargerNothingIsSentOrBlocked() {
        rig.set("bms.high_voltage", 1);
        assertThat(rig.ticks(20)).isEmpty();
        assertState(ABSENT);
    }

    @ParameterizedTest
    @CsvSource({"1, false", "1, true", "2, false", "2, true"})
    void aFrameThatCannotBeReadStartsNothingAndBlocksUnlessItIsARemoteOne(int version, boolean remote) {
        rig = charger(version, Map.of());
        rig.set("bms.high_voltage", 1);
        CanFrame frame = new CanFrame().extended(0x18FF50E7).data(7, 0);
        rig.receive(remote ? frame.remote(8) : frame);
        rig.ticks(1);
        assertThat(rig.isBlocked()).isEqualTo(!remote);
        rig.ticks(20);
        press();
        assertThat(rig.ticks(20)).isEmpty();
        assertThat(rig.value("wants_high_voltage")).isZero();
        assertThat(rig.count("ignored a frame")).isOne();
        rig.ticks(470);
        assertState(ABSENT);
    }

    @Test
    void theLimitsAreRepeatedEachSecondAndAfterALossOfHighVoltageNeedANewPress() {
        charge();
        assertThat(rig.ticksUntilSent(CHARGE)).isEqualTo(100);
        rig.set("bms.high_voltage", Double.NaN);
        assertThat(rig.ticks(10)).containsExactly(STOP);
        assertState(WAITING);
        assertThat(rig.count("high voltage was lost")).isOne();
        rig.set("bms.high_voltage", 1);
        assertThat(rig.ticks(110)).containsExactly(STOP);
        press();
        assertThat(rig.ticks(10)).containsExactly(CHARGE);
        assertState(CHARGING);
    }

    @ParameterizedTest
    @CsvSource({"4040, 300, 0", "4000, 335, 0", "4000, 300, 0x18"})
    void readingsUpToTheToleranceAndTheFlagsOfStartUpAreNoFault(int decivolts, int deciamps, int flags) {
        charge();
        report(decivolts, deciamps, flags);
        assertThat(rig.ticks(10)).isEmpty();
        assertState(CHARGING);
        assertThat(rig.value("voltage")).isEqualTo(decivolts / 10.0);
        assertThat(rig.value("current")).isEqualTo(deciamps / 10.0);
    }

    @ParameterizedTest
    @CsvSource({"4041, 300, 0", "4000, 336, 0", "4000, 300, 1", "4000, 300, 2", "4000, 300, 4"})
    void aFaultOrAReadingPastTheToleranceStopsChargingWithin100MsAndForGood(int decivolts, int deciamps, int flags) {
        charge();
        report(decivolts, deciamps, flags);
        report(decivolts, deciamps, flags);
        assertThat(rig.ticks(10)).containsExactly(STOP);
        report(3900, 0, 0);
        assertThat(rig.ticks(100)).containsExactly(STOP);
        assertState(FAULTED);
        assertThat(rig.events())
                .filteredOn(event -> event.contains("over a limit"))
                .hasSize(1);
    }

    @Test
    void afterFiveSilentSecondsTheChargerIsUnpluggedAndToldToStopOnce() {
        charge();
        rig.ticks(9);
        report(3900, 300, 0);
        rig.ticks(1);
        assertThat(rig.ticksUntilSent(STOP)).isEqualTo(500);
        assertState(ABSENT);
        assertThat(rig.ticks(110)).isEmpty();
    }

    @Test
    void unpluggingEndsAFault() {
        report(3900, 0, 1);
        rig.ticks(520);
        charge();
        assertState(CHARGING);
    }

    @Test
    void aTripStopsChargingAtOnceEvenUnderHighVoltage() {
        charge();
        rig.host().shutDown();
        assertThat(rig.ticks(1)).containsExactly(STOP);
        assertThat(rig.ticks(110)).containsExactly(STOP);
    }

    @Test
    void thePlanCountsTheChargersFrameOnceASecond() {
        assertThat(rig.expectedFrames()).containsExactly("18FF50E7: 8 bytes every 1000 ms");
    }

    @Test
    void onlyAPressAfterTheChargerAndTheBmsAreHeardAsksForHighVoltage() {
        rig.set("bms.high_voltage", 0);
        rig.ticks(10);
        press();
        plugIn(0);
        assertState(WAITING, false);
        rig.set("bms.high_voltage", Double.NaN);
        rig.ticks(10);
        press();
        plugIn(0);
        assertState(WAITING, false);
        press();
        rig.ticks(10);
        assertState(WAITING, true);
    }

    @ParameterizedTest
    @CsvSource({"3, 4, true", "15, 0, true", "3, 0, false", "3, 5, false", "NaN, 1, false"})
    void onlyACountThatRisesByOneIsAPress(double before, double after, boolean wanted) {
        rig.set("drive.presses", before);
        plugIn(0);
        rig.set("drive.presses", after);
        rig.ticks(10);
        assertState(WAITING, wanted);
    }

    @Test
    void highVoltageThatDoesNotComeIsGivenUpAfterFiveSeconds() {
        plugIn(0);
        press();
        rig.ticksUntil(() -> rig.value("wants_high_voltage") == 1);
        rig.ticks(300);
        report(0, 0, 0x08);
        assertThat(rig.ticksUntil(() -> rig.value("wants_high_voltage") == 0)).isEqualTo(200);
        assertThat(rig.count("did not report high voltage")).isOne();
    }

    @Test
    void aChargerMayHaveAButtonOfItsOwn() {
        rig = charger(2, Map.of("button_gpio", 7));
        plugIn(1);
        press();
        assertThat(rig.ticks(20)).doesNotContain(CHARGE);
        rig.io().line(7).set(true);
        assertThat(rig.ticks(14)).containsExactly(CHARGE);
    }

    @Test
    void inVersion1PluggingInAsksOnceAndOnlyPluggingInAgainAsksAgain() {
        rig = charger(1, Map.of());
        plugIn(1);
        assertState(CHARGING);
        rig.set("bms.high_voltage", 0);
        rig.ticks(10);
        plugIn(1);
        assertState(WAITING, false);
        rig.ticks(500);
        plugIn(1);
        assertState(CHARGING);
        assertThat(rig.warnings).singleElement().asString().contains("version 2 waits for a press");
    }

    @Test
    void theStopIsRepeatedEvenIfTheTaskKeepsThrowing() {
        charge();
        assertThat(rig.events()).contains("charger: asks for high voltage");
        int stops = 0;
        for (int tick = 0; tick < 300; tick++) {
            rig.host().injectFailure(rig.host().modules().size() - 1);
            stops += Collections.frequency(rig.ticks(1), STOP);
        }
        assertThat(stops).isEqualTo(3);
    }
}
