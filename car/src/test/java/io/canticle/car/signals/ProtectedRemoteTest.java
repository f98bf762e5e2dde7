package io.canticle.car.signals;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A critical {@code remote} on messages with a counter and a CRC. */
class ProtectedRemoteTest {
    private static final String MESSAGE = """
            BO_ %1$d Message%1$d: 4 Front
             SG_ pedals_crc : 0|8@1+ (1,0) [0|0] "" Rear
             SG_ pedals_count : 8|4@1+ (1,0) [0|0] "" Rear
             SG_ pedals_%2$s : 16|8@1+ (1,0) [0|100] "" Rear
             SG_ pedals_%3$s : 24|8@1+ (1,0) [0|100] "" Rear
            BA_ "GenMsgCycleTime" BO_ %1$d 10;
            BA_ "GenSigStartValue" SG_ %1$d pedals_%3$s 255;
            BA_ "E2EProfile" BO_ %1$d "P11";
            BA_ "E2EDataId" BO_ %1$d 7;
            BA_ "E2ECrcSignal" BO_ %1$d "pedals_crc";
            BA_ "E2ECounterSignal" BO_ %1$d "pedals_count";
            """;
    private static final String ONE = MESSAGE.formatted(256, "torque", "brake");

    private final Protection.Sender sender = Protection.profile11(4, 7, 0, 8).sender();
    private final List<CanFrame> sent = new ArrayList<>();
    private ModuleRig rig;

    @TempDir
    Path folder;

    private ModuleRig remote(int version, String dbc, String timeout) throws IOException {
        Path file = Files.writeString(folder.resolve("front.dbc"), dbc);
        return new ModuleRig(version, "pedals", Kind.REMOTE, Map.of("dbc", file.toString(), "timeout", timeout));
    }

    @BeforeEach
    void setUp() throws IOException {
        rig = remote(2, ONE, "50 ms");
    }

    private CanFrame next(int torque, int brake) {
        CanFrame frame =
                new CanFrame().standard(256).data(4, 0).setByte(2, torque).setByte(3, brake);
        sender.protect(frame);
        sent.add(frame);
        return frame;
    }

    /** One frame a tick. Returns after how many of them the board was not blocked. */
    private int feed(int count, IntFunction<CanFrame> frames) {
        int alive = 0;
        for (int i = 0; i < count; i++) {
            rig.receive(frames.apply(i));
            rig.ticks(1);
            alive += rig.isBlocked() ? 0 : 1;
        }
        return alive;
    }

    private void becomeAlive() {
        assertThat(feed(20, _ -> next(70, 0)))
                .as("the first only sets the count")
                .isEqualTo(19);
        assertThat(rig.value("torque")).isEqualTo(70);
    }

    @Test
    void aFrozenSenderIsSilentWithinTheTimeoutAndEachFrameIsCounted() {
        becomeAlive();
        assertThat(feed(150, _ -> sent.getLast())).isEqualTo(3);
        assertThat(rig.value("torque")).isNaN();
        assertThat(rig.count("counter is stuck")).isEqualTo(150);
        assertThat(rig.events()).filteredOn(event -> event.contains("counter")).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 8, 10})
    void aSenderThatLoopsThroughItsLastFramesIsNeverBelieved(int loop) {
        becomeAlive();
        assertThat(feed(1, _ -> sent.get(20 - loop))).isOne();
        assertThat(rig.value("torque")).as("forgotten at once").isNaN();
        assertThat(feed(100, i -> sent.get(20 - loop + (i + 1) % loop))).isEqualTo(2);
    }

    @Test
    void aCorruptSenderIsSilentWithinTheTimeout() {
        becomeAlive();
        assertThat(feed(32, bit -> {
                    CanFrame frame = next(70, 0);
                    return frame.data(4, frame.data() ^ (1L << bit));
                }))
                .isEqualTo(3);
        assertThat(rig.count("wrong length or CRC")).isEqualTo(32);
    }

    @ParameterizedTest
    @CsvSource({"4, false", "5, true"})
    void asManyFramesMayBeLostAsTheTimeoutAllows(int lost, boolean doubted) {
        becomeAlive();
        for (int i = 0; i < lost; i++) {
            next(70, 0);
        }
        feed(1, _ -> next(71, 0));
        assertThat(Double.isNaN(rig.value("torque"))).isEqualTo(doubted);
    }

    @Test
    void afterASilenceAnyCountServesAndTwoFramesAreEnough() {
        becomeAlive();
        rig.ticks(5);
        assertThat(feed(2, i -> sent.get(12 + i))).isOne();
    }

    @ParameterizedTest
    @CsvSource({"255, 70", "101, NaN"})
    void aValueOutOfRangeIsNoSignOfLifeAndUnlessItSaysUnknownSpoilsTheWholeFrame(int brake, double torque) {
        becomeAlive();
        assertThat(feed(10, _ -> next(70, brake))).isEqualTo(3);
        assertThat(new double[] {rig.value("torque"), rig.value("brake")}).containsExactly(torque, Double.NaN);
        assertThat(rig.events()).contains("pedals: a value in Message256 is out of range or unknown");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void oneMessageDoesNotStandInForAnother(int version) throws IOException {
        rig = remote(version, ONE + MESSAGE.formatted(257, "status", "braking"), "50 ms");
        Protection.Sender other = Protection.profile11(4, 7, 0, 8).sender();
        CanFrame second = new CanFrame().standard(257).data(4, 0);
        assertThat(feed(10, _ -> {
                    other.protect(second);
                    rig.receive(second);
                    return next(70, 0);
                }))
                .isEqualTo(9);
        assertThat(feed(10, _ -> next(70, 0))).isEqualTo(3);
        assertThat(rig.module().status()).isOne();
        assertThat(rig.events()).containsExactly("pedals: Message257 is silent");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            501 ms | P11 | P11 | lost for 500 ms at most
            19 ms | P11 | P11 | front.dbc:1: Message256 needs a cycle time of half the timeout at most
            50 ms | P11 | P04 | front.dbc:1: Message256's protection cannot be used: E2EProfile must be
            """)
    void whatIsUnsafeIsRefusedInVersion2AndAWarningIn1(String timeout, String text, String changed, String cause)
            throws IOException {
        remote(2, ONE.replace(text, changed), timeout).assertRefused(cause);
        rig = remote(1, ONE.replace(text, changed), timeout);
        rig.host();
        assertThat(rig.warnings).anyMatch(warning -> warning.contains(cause));
    }

    @ParameterizedTest
    @ValueSource(strings = {"20 ms", "500 ms"})
    void timeoutsAtTheLimitsAreTaken(String timeout) throws IOException {
        assertThat(remote(2, ONE, timeout).host().values()).hasSize(2);
    }
}
