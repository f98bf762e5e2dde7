package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.testing.ExampleCar;
import io.canticle.module.Event;
import io.canticle.module.Value;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class HandControlsTest {
    private static final int START = 1;
    private static final int HIGH_VOLTAGE = 2;
    private static final int STOP = 4;

    @TempDir
    Path folder;

    private Simulation simulation;
    private HandControls controls;

    private void open(String example) {
        ExampleCar car = new ExampleCar(folder, example);
        if (example.equals("four-motors")) {
            car.with("(?s)\\[modules.split].*?\n\n", "")
                    .with("torques = .*", "")
                    .with("torques = .*", "");
        }
        simulation = new Simulation(List.of(BoardConfig.simulated(ConfigText.read(car.file()))), DriverScript.AT_REST);
        controls = simulation.handControls();
        hold(0, 0, 0, 500);
    }

    @AfterEach
    void close() {
        simulation.close();
    }

    private void hold(double accelerator, double brake, int buttons, long millis) {
        assertThat(controls.drive(accelerator, brake, buttons)).isTrue();
        simulation.runUntil(simulation.nowNs() + millis * 1_000_000);
    }

    private Value value(String name) {
        return simulation.host(0).values().stream()
                .filter(value -> value.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private String words(String name) {
        return value(name).labels().get((int) value(name).get());
    }

    /** Does what the drive says that it waits for. */
    private void start() {
        for (int step = 0; step < 40 && !words("drive.state").equals("drive"); step++) {
            String awaited = words("drive.waits_for");
            hold(
                    0,
                    50,
                    awaited.contains("start button")
                            ? START
                            : awaited.contains("high-voltage button") ? HIGH_VOLTAGE : 0,
                    100);
            hold(0, 50, 0, 100);
        }
        hold(0, 0, 0, 600);
    }

    private List<String> faults() {
        return simulation.host(0).events().stream()
                .filter(event -> event.isFault() && event.count() > 0)
                .map(Event::text)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"car", "amk", "one-motor", "four-motors"})
    void eachFaultThatCanBeInjectedIsNamedByTheCar(String example) {
        open(example);
        List<String> names = controls.faults();
        for (int run = 0; run < 2 * names.size(); run++) {
            simulation.close();
            open(example);
            boolean inDrive = run % 2 == 1;
            if (inDrive) {
                start();
                assertThat(words("drive.state")).isEqualTo("drive");
                assertThat(faults()).isEmpty();
            }
            controls.setFault(run / 2, 1);
            hold(0, 0, 0, 1200);
            start();
            String part = names.get(run / 2).replaceFirst("^bus ", "").replaceFirst(" (is|has) .*", "");
            // A board that only listens on a shorted bus knows no more than that its devices are silent.
            boolean unheard = part.equals("battery");
            assertThat(faults())
                    .as("%s, in drive: %s", names.get(run / 2), inDrive)
                    .anyMatch(fault -> (unheard && fault.contains("silent"))
                            || fault.startsWith(part + ":")
                            || fault.startsWith("pedals: " + part));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"car", "one-motor", "four-motors"})
    void theStopSwitchesEachCarOff(String example) {
        open(example);
        start();
        hold(50, 0, 0, 500);
        assertThat(value("inverter.gate_gives1").get())
                .isPositive()
                .isEqualTo(value("inverter.gate_allows").get());
        hold(50, 0, STOP, 400);
        hold(0, 0, 0, 500);
        assertThat(words("drive.state")).isEqualTo("off");
        assertThat(value("inverter.gate_allows").get()).isZero();
        assertThat(faults())
                .isEqualTo(controls.panel().stop() ? List.of() : List.of("drive: the shutdown circuit is open"));
    }

    @Test
    void aModeAndAnotherInputReachACarOverCan() {
        open("four-motors");
        assertThat(controls.panel().inputs()).containsExactly("cockpit.steering");
        controls.chooseMode(1);
        controls.setInput(0, 20);
        hold(0, 0, 0, 100);
        assertThat(words(controls.panel().mode())).isEqualTo("endurance");
        assertThat(value("cockpit.steering").get()).isEqualTo(20);
        controls.setInput(0, Double.NaN);
        hold(0, 0, 0, 100);
        assertThat(value("cockpit.steering").get()).isZero();
    }
}
