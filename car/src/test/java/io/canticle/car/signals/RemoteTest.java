package io.canticle.car.signals;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import io.canticle.module.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Messages with no protection, which only version 1 lets torque depend on. */
class RemoteTest {
    private static final String DBC = """
            VERSION "1"
            BU_: Front
            BO_ 256 Pedals: 3 Front
             SG_ pedals_brake : 0|8@1+ (1,0) [10|100] "%" Vector__XXX
             SG_ pedals_status : 8|8@1+ (1,0) [0|0] "" Vector__XXX
             SG_ wheel_speed : 16|8@1+ (1,0) [0|0] "" Vector__XXX
            BO_ 257 Steering: 1 Front
             SG_ steering_angle : 0|8@1+ (1,0) [0|0] "" Vector__XXX
            BO_ 258 TooLong: 64 Front
             SG_ pedals_history : 0|8@1+ (1,0) [0|0] "" Vector__XXX
            BA_DEF_ BO_ "GenMsgCycleTime" INT 0 65535;
            BA_ "GenMsgCycleTime" BO_ 256 20;
            """;

    private String file;

    @BeforeEach
    void writeDbc(@TempDir Path folder) throws IOException {
        file = Files.writeString(folder.resolve("front.dbc"), DBC).toString();
    }

    private ModuleRig remote(Map<String, ?> settings) {
        return new ModuleRig(1, "pedals", Kind.REMOTE, ModuleRig.with(Map.of("dbc", file), settings));
    }

    @Test
    void takesOnlyItsOwnSignalsFromClassicFrames() {
        ModuleRig rig = remote(Map.of());
        assertThat(rig.host().values()).map(Value::name).containsExactly("pedals.brake", "pedals.status");
        assertThat(rig.expectedFrames()).containsExactly("100: 3 bytes every 20 ms");
        new ModuleRig("pedal", Kind.REMOTE, Map.of("dbc", file)).assertRefused("no signal's name begins with pedal_");
    }

    @ParameterizedTest
    @CsvSource({"9, NaN", "10, 10", "100, 100", "101, NaN"})
    void aValueOutsideItsDeclaredRangeIsUnknownAndOneWithNoRangeIsTakenAsItIs(int sent, double published) {
        ModuleRig rig = remote(Map.of("critical", false));
        rig.receive("100#%02XFF00".formatted(sent));
        rig.ticks(1);
        assertThat(new double[] {rig.value("brake"), rig.value("status")}).containsExactly(published, 255);
    }

    @Test
    void aCriticalOneBlocksUntilItIsHeardAndWithin50MsOfItsLastFrame() {
        ModuleRig rig = remote(Map.of());
        rig.ticks(1);
        assertThat(rig.isBlocked()).isTrue();
        rig.receive("100#200000");
        rig.ticks(1);
        assertThat(rig.module().status()).isZero();
        assertThat(rig.ticksUntil(rig::isBlocked)).isEqualTo(4);
        assertThat(rig.module().status()).isOne();
        assertThat(rig.events()).containsExactly("pedals: silent");
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void onlyACriticalOneTripsTheBoardByThrowing(boolean critical) {
        ModuleRig rig = remote(Map.of("critical", critical));
        rig.host().injectFailure(rig.host().modules().indexOf(rig.module()));
        rig.receive("100#200000");
        rig.ticks(2);
        assertThat(rig.events()).contains("pedals: threw an exception");
        assertThat(rig.host().hasFailed()).isEqualTo(critical);
    }

    @Test
    void oneThatIsNotCriticalBlocksNothingAndItsValuesStillGrowOld() {
        ModuleRig rig = remote(Map.of("critical", false));
        rig.receive("100#200000");
        rig.ticks(6);
        assertThat(rig.value("brake")).isEqualTo(32);
        rig.ticks(1);
        assertThat(rig.value("brake")).isNaN();
        assertThat(rig.isBlocked()).isFalse();
        assertThat(rig.module().status()).isZero();
        assertThat(rig.events()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"100#, false", "100#20, false", "100#650000, false", "100#2000, true", "100#2000000000000000, true"})
    void onlyAFrameWithEverySignalInRangeIsASignOfLife(String frame, boolean alive) {
        ModuleRig rig = remote(Map.of());
        rig.receive(frame);
        rig.ticks(1);
        assertThat(rig.isBlocked()).isEqualTo(!alive);
        assertThat(Double.isNaN(rig.value("status"))).isEqualTo(!alive);
        assertThat(rig.events()).hasSize(alive ? 0 : 1);
    }

    @Test
    void version2RefusesACriticalMessageWithNoProtectionAndVersion1Warns() {
        String cause = "front.dbc:3: Pedals has no alive counter and CRC";
        new ModuleRig("pedals", Kind.REMOTE, Map.of("dbc", file)).assertRefused(cause);
        new ModuleRig("pedals", Kind.REMOTE, Map.of("dbc", file, "critical", false)).host();
        ModuleRig old = remote(Map.of());
        old.host();
        assertThat(old.warnings).singleElement().asString().contains(cause);
    }

    @ParameterizedTest
    @CsvSource({"100#32, NaN", "100#3200, 50"})
    void aShortFrameCountsOnlyIfItHasAllOfTheModulesSignals(String frame, double published) {
        ModuleRig rig = remote(Map.of());
        rig.receive(frame);
        rig.ticks(1);
        assertThat(new double[] {rig.value("brake")}).containsExactly(published);
    }

    @ParameterizedTest
    @CsvSource({"40 ms, 0", "39 ms, 1"})
    void aTimeoutBelowTwoCyclesIsWarnedOf(String timeout, int warnings) {
        ModuleRig rig = remote(Map.of("timeout", timeout));
        rig.host();
        assertThat(rig.warnings)
                .filteredOn(warning -> warning.contains("half the timeout"))
                .hasSize(warnings);
    }
}
