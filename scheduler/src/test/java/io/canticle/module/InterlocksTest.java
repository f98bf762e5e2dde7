package io.canticle.module;

import static io.canticle.module.HostRig.TICK;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InterlocksTest {
    private final HostRig rig = new HostRig();
    private ModuleContext board;
    private Interlock first;
    private Interlock second;
    private Silence silence;

    private void watchDevice(Duration timeout) {
        rig.start(
                context -> {
                    board = context;
                    silence = context.silence("silent", timeout);
                    context.bus().on(1, false, _ -> silence.heard());
                },
                Map.of());
    }

    private void assertSilent(boolean silent) {
        assertThat(silence.isSilent()).isEqualTo(silent);
        assertThat(board.isBlocked()).isEqualTo(silent);
    }

    @Test
    void theBoardIsBlockedFromTheStartUntilAllAreClearAndEachRaisingIsReportedOnce() {
        rig.start(
                context -> {
                    board = context;
                    first = context.interlock("first");
                    second = context.interlock("second");
                },
                Map.of());
        rig.ticks(1);
        first.set(false);
        first.set(false);
        assertThat(board.isBlocked()).isTrue();
        second.set(false);
        assertThat(board.isBlocked()).isFalse();
        for (int i = 0; i < 2; i++) {
            first.set(true);
            first.set(true);
            assertThat(board.isBlocked()).isTrue();
            first.set(false);
            assertThat(board.isBlocked()).isFalse();
            rig.ticks(1);
        }
        assertThat(rig.events()).containsExactly("10 ms a: first", "20 ms a: first");
    }

    @Test
    void anInvertersExcusedInterlockStillBlocksButIsNeitherShownNorReported() {
        rig.settings.module(
                "inverter",
                context -> {
                    context.inverter().motor(context.publish("speed", "rpm", TICK), 0);
                    second = context.interlock("is off");
                },
                Settings.of(Map.of("drive", "a")));
        rig.start(
                context -> {
                    board = context;
                    context.role(Role.DRIVE);
                    context.publish("state", "", TICK);
                    context.publish("torque", "%", TICK);
                    first = context.interlock("first");
                },
                Map.of());
        rig.ticks(1);
        second.set(true);
        assertThat(board.excuseInverters(true)).isTrue();
        first.set(false);
        assertThat(board.excuseInverters(true)).isFalse();
        assertThat(board.blocker()).isNull();
        second.set(true);
        assertThat(board.isBlocked()).isTrue();
        assertThat(rig.events()).containsExactly("10 ms inverter: is off");

        assertThat(board.excuseInverters(false)).isTrue();
        second.set(true);
        assertThat(rig.events()).containsExactly("10 ms inverter: is off");
        board.excuseInverters(false);
        second.set(true);
        assertThat(rig.events()).isEmpty();
    }

    @Test
    void aModuleThatThrowsIsReportedAsBlockingForGood() {
        rig.start(
                context -> {
                    context.interlock("first").set(false);
                    context.bus().every(TICK, "task", () -> {});
                },
                Map.of());
        rig.host.injectFailure(0);
        rig.ticks(2);
        assertThat(rig.events())
                .containsExactly("10 ms a: threw an exception", "10 ms a: has failed, so its interlocks stay raised");
    }

    @ParameterizedTest
    @CsvSource({"100, 1000", "1500, 1500"})
    void aDeviceThatHasNeverSpokenBlocksAtOnceAndIsReportedAfterASecondOrItsTimeout(int timeoutMs, int reportedMs) {
        watchDevice(Duration.ofMillis(timeoutMs));
        rig.ticks(1);
        assertSilent(true);
        rig.ticks(200);
        assertThat(rig.events()).containsExactly(reportedMs + " ms a: silent");
    }

    @Test
    void silenceBlocksOnTheLastTickWithinTheTimeoutAndEndsWithTheNextFrame() {
        watchDevice(Duration.ofMillis(100));
        for (int i = 0; i < 2; i++) {
            rig.port.arrive("001#");
            rig.ticks(9);
            assertSilent(false);
            rig.ticks(1);
            assertSilent(true);
        }
        assertThat(rig.events()).containsExactly("100 ms a: silent", "200 ms a: silent");
    }

    @Test
    void aTimeoutOfOneTickIsMetByAFrameInEachTick() {
        watchDevice(TICK);
        rig.port.arrive("001#");
        rig.ticks(1);
        assertSilent(false);
        rig.ticks(1);
        assertSilent(true);
    }
}
