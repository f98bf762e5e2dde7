package io.canticle.module;

import static io.canticle.module.HostRig.TICK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.driver.adc.AnalogInput;
import io.canticle.driver.gpio.GpioInput;
import io.canticle.driver.gpio.GpioOutput;
import io.canticle.text.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LinesTest {
    private final HostRig rig = new HostRig();
    private GpioOutput enable;
    private GpioOutput buzzer;
    private GpioOutput lamp;

    private void startWithOutputs() {
        rig.start(
                context -> {
                    enable = context.guardedOutput("enable");
                    buzzer = context.guardedOutput("buzzer");
                    lamp = context.output("lamp");
                },
                Map.of("enable", 1, "buzzer", 2, "lamp", 3));
    }

    @Test
    void inputsAreReadOnceAtTheStartOfATickSoAllTasksSeeTheSame() {
        List<Integer> conversions = new ArrayList<>();
        List<String> seen = new ArrayList<>();
        rig.beforeRead = conversions::add;
        VehicleModule module = context -> {
            GpioInput button = context.input("button", true);
            for (String key : List.of("one", "two", "again")) {
                AnalogInput input = context.analog(key);
                context.bus().every(TICK, key, () -> {
                    seen.add(input.read() + " of " + input.fullScale() + ", " + button.isHigh());
                    rig.inputs.setAnalog(1, 11);
                    rig.inputs.line(1).set(false);
                });
            }
        };
        rig.inputs.setAnalog(1, 10);
        rig.inputs.setAnalog(2, 20);
        rig.start(module, Map.of("button", 1, "one", 1, "two", 2, "again", 1));
        rig.ticks(1);
        assertThat(conversions).containsExactly(1, 2);
        assertThat(seen).containsExactly("10 of 1023, true", "20 of 1023, true", "10 of 1023, true");
        rig.ticks(1);
        assertThat(seen).endsWith("11 of 1023, false");
    }

    @Test
    void aLineHasOneOwner() {
        VehicleModule module = context -> {
            context.input("button", false);
            context.output("lamp");
        };
        assertThatThrownBy(() -> rig.build(module, Map.of("button", 4, "lamp", 4)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("GPIO 4 is already used by a");
    }

    @Test
    void aPinIsWrittenOnlyWhenItsLevelChanges() {
        startWithOutputs();
        Stream.of(false, true, true, false).forEach(enable::set);
        assertThat(rig.writes).containsExactly("1 high", "1 low");
    }

    @Test
    void onceForcedLowAGuardedLineNeverRisesEvenForAnInstantAndOthersAreLeftAlone() {
        startWithOutputs();
        rig.host.forceOutputsLow();
        assertThat(rig.writes).containsExactly("1 low", "2 low");
        enable.set(true);
        lamp.set(true);
        assertThat(rig.writes).doesNotContain("1 high").endsWith("3 high");
    }

    @Test
    void aGuardedLineEndsLowEvenIfItIsForcedInTheMiddleOfBeingRaised() {
        startWithOutputs();
        rig.beforeWrite = _ -> {
            rig.beforeWrite = _ -> {};
            rig.host.forceOutputsLow();
        };
        enable.set(true);
        assertThat(rig.writes).endsWith("1 high", "1 low");
    }

    @Test
    void aPinThatFailsDoesNotKeepTheOthersHighAndCanBeTriedAgain() {
        startWithOutputs();
        enable.set(true);
        buzzer.set(true);
        rig.beforeWrite = line -> {
            if (line == 1) {
                throw new IllegalStateException("the pin is gone");
            }
        };
        rig.host.forceOutputsLow();
        assertThatIllegalStateException().isThrownBy(() -> enable.set(false));
        rig.beforeWrite = _ -> {};
        enable.set(false);
        assertThat(rig.writes).containsExactly("1 high", "2 high", "2 low", "1 low");
    }
}
