package io.canticle.car.signals;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.Kind;
import io.canticle.car.testing.ModuleRig;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelaysTest {
    private static final int OFF = 0;
    private static final int ON = 1;
    private static final int OVER = 2;

    private static ModuleRig relays(Map<String, ?> changes) {
        Map<String, ?> settings = Map.of("gpios", List.of(5, 6), "status_id", 0x620, "follow", "bms.high_voltage");
        return new ModuleRig("cooling", Kind.RELAYS, ModuleRig.with(settings, changes), "bms.high_voltage");
    }

    @Test
    void onlyAChangeOfTheLeaderSwitchesTheBankSoAnInstructionHoldsUntilTheNext() {
        ModuleRig rig = relays(Map.of());
        rig.set("bms.high_voltage", 1);
        assertThat(rig.ticks(10)).containsExactly("620#0303");
        assertThat(rig.host().instruct(OVER, 0)).isTrue();
        assertThat(rig.ticks(20)).containsExactly("620#0201");
        rig.set("bms.high_voltage", 0);
        assertThat(rig.ticks(10)).containsExactly("620#0002");
        rig.set("bms.high_voltage", Double.NaN);
        assertThat(rig.ticks(10)).as("an unknown leader changes nothing").isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"hold, 2", "off, 0", "on, 3"})
    void aTripLeavesTheRelaysAsConfiguredWhateverTheLeaderDoes(String whenTripped, int on) {
        ModuleRig rig = relays(Map.of("when_tripped", whenTripped));
        assertThat(rig.host().instruct(ON, 1)).isTrue();
        rig.host().shutDown();
        rig.ticks(1);
        rig.set("bms.high_voltage", 1);
        assertThat(rig.ticks(20)).isEmpty();
        assertThat(rig.module().status()).isEqualTo(on);
        assertThat(List.of(rig.line(5), rig.line(6))).containsExactly(on == 3, on != 0);
    }

    @Test
    void aBankHasOneToSevenRelaysAndRefusesInstructionsForOthers() {
        ModuleRig rig = relays(Map.of("gpios", List.of(1, 2, 3, 4, 5, 6, 7)));
        assertThat(IntStream.of(-1, 6, 7).mapToObj(relay -> rig.host().instruct(ON, relay)))
                .containsExactly(false, true, false);
        assertThat(rig.host().instruct(OFF, 0)).isTrue();
        assertThat(rig.ticks(1)).containsExactly("620#4040");
        relays(Map.of("gpios", List.of())).assertRefused("list 1 to 7 lines");
        relays(Map.of("gpios", List.of(1, 2, 3, 4, 5, 6, 7, 8))).assertRefused("list 1 to 7 lines");
    }
}
