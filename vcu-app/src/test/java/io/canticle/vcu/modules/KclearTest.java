package io.canticle.vcu.modules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KclearTest {
    private static final String CLOSE = "1801F340#0101";
    private static final String OPEN = "1801F340#0000";
    private static final int STANDBY = 3;
    private static final int RUNNING = 5;

    private final ModuleRig rig = new ModuleRig(
            "bms",
            Kind.KCLEAR,
            Map.of("serves", List.of("drive", "charger"), "status_period", "50 ms"),
            "drive.wants_high_voltage",
            "charger.wants_high_voltage");

    /** The shortest frame that holds the state. */
    private void report(int state) {
        rig.receive("186040F3#000000000000" + state + "F");
    }

    @ParameterizedTest
    @CsvSource({
        "1, 0, 3, " + CLOSE,
        "0, 1, 4, " + CLOSE,
        "1, 1, 5,",
        "1, 0, 6,",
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

    @Test
    void aFrameTooShortForTheStateIsNotTheBmsSpeaking() {
        rig.receive("186040F3#505050505050");
        rig.ticks(2);
        assertThat(rig.isBlocked()).isTrue();
        assertThat(rig.value("high_voltage")).isNaN();
        assertThat(rig.events()).isEmpty();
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
}
