package io.canticle.vcu.modules;

import static org.assertj.core.api.Assertions.assertThat;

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

    private final ModuleRig rig = new ModuleRig(
            "charger",
            Kind.ELCON,
            Map.of("max_voltage", "400 V", "max_current", "30 A", "address", 0xE7),
            "bms.high_voltage");

    /** The shortest frame that holds the readings and the flags. */
    private void report(int decivolts, int deciamps, int flags) {
        rig.receive("18FF50E7#%04X%04X%02X".formatted(decivolts, deciamps, flags));
    }

    /** Ends just after a command, so the next is a second away. */
    private void charge() {
        rig.set("bms.high_voltage", 1);
        report(3900, 300, 0);
        rig.ticksUntilSent(CHARGE);
    }

    private void assertState(int state) {
        assertThat(rig.module().status()).isEqualTo(state);
        assertThat(rig.value("state")).isEqualTo(state);
        assertThat(rig.value("wants_high_voltage")).isEqualTo(state == WAITING || state == CHARGING ? 1 : 0);
        assertThat(rig.isBlocked()).isEqualTo(state != ABSENT);
    }

    @Test
    void withNoChargerNothingIsSentOrBlocked() {
        rig.set("bms.high_voltage", 1);
        assertThat(rig.ticks(20)).isEmpty();
        assertState(ABSENT);
    }

    @Test
    void evenAFrameThatCannotBeReadBlocksOnTheNextTick() {
        rig.receive("18FF50E7#FFFFFFFF");
        rig.ticks(1);
        assertThat(rig.isBlocked()).isTrue();
        rig.ticks(10);
        assertState(WAITING);
        assertThat(rig.value("voltage")).isNaN();
    }

    @Test
    void theLimitsAreRepeatedEachSecondAndFollowHighVoltageWithin100Ms() {
        charge();
        assertThat(rig.ticksUntilSent(CHARGE)).isEqualTo(100);
        rig.set("bms.high_voltage", Double.NaN);
        assertThat(rig.ticks(10)).containsExactly(STOP);
        assertState(WAITING);
        rig.set("bms.high_voltage", 1);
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
}
