package io.canticle.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.driver.adc.AnalogInput;
import io.canticle.module.VehicleModule;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ModuleBenchTest {
    @Test
    void aModuleReadsTheAnalogInputThatTheTestSets() {
        VehicleModule gauge = context -> {
            AnalogInput input = context.analog("channel");
            context.bus()
                    .cyclic(
                            context.tick(),
                            "level",
                            new CanFrame().standard(0x100).data(2, 0),
                            frame -> frame.data(2, input.read()));
        };
        ModuleBench bench = new ModuleBench().add("gauge", gauge, Map.of("channel", 3));
        bench.io().setAnalog(2, 0x111);
        bench.io().setAnalog(3, 0x2AB);

        assertThat(bench.run(Duration.ofMillis(25)))
                .extracting(CanFrame::toString)
                .containsExactly("100#AB02", "100#AB02");
    }
}
