package io.canticle.module;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.inspect.LoopMeter;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ModuleCostTest {
    private final HostRig rig = new HostRig();
    private byte[] garbage = {};

    @Test
    void timeAndGarbageCountAgainstTheModuleThatCausedThem() {
        rig.settings.module(
                "slow",
                context -> context.bus().every(context.tick(), "run", () -> rig.clock.advance(300_000)),
                Settings.of(Map.of()));
        ModuleHost host = rig.start(
                context -> context.bus().every(context.tick(), "run", () -> garbage = new byte[100_000]), Map.of());
        LoopMeter meter = new LoopMeter(host, _ -> true);
        // The first call loads classes.
        rig.ticks(1);
        meter.begin();
        rig.ticks(10);

        assertThat(meter.costOf(0).totalNs).isEqualTo(3_000_000);
        assertThat(meter.costOf(0).longestNs).isEqualTo(300_000);
        assertThat(meter.costOf(0).bytes).isLessThan(garbage.length);
        assertThat(meter.costOf(1).totalNs).isZero();
        assertThat(meter.costOf(1).bytes).isGreaterThanOrEqualTo(10L * garbage.length);
    }
}
