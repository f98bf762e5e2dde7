package io.canticle.car.inverters;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.TomlBench;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The module against frames written out by hand, so that its simulated inverters have no say. */
class AmkTest {
    private static final String READY = "01";
    private static final String CHARGED = "19";
    private static final String ON = "79";
    private static final String ERROR = "02";

    private final TomlBench bench = new TomlBench("""
            [modules.inverter]
            kind = 'amk'
            drive = 'given'
            nodes = [2, 5]
            reversed = [5]
            max_torque = '19.6 Nm'
            """, "", "state", "torque %");

    private List<String> tick(double state, String first, String second) {
        bench.given.put("state", state);
        return bench.tick(
                Stream.of(first == null ? null : "284#00" + first + "E80300000000", "287#00" + second + "30F800000000")
                        .filter(Objects::nonNull)
                        .toArray(String[]::new));
    }

    private void drive() {
        bench.given.put("torque", 50.0);
        assertThat(tick(1, READY, READY)).containsExactly("185#0000000000000000", "188#0000000000000000");
        assertThat(tick(2, READY, "00")).containsExactly("185#0002000000000000", "188#0000000000000000");
        assertThat(tick(2, CHARGED, READY)).containsExactly("185#0002000000000000", "188#0002000000000000");
        assertThat(tick(3, CHARGED, READY)).containsExactly("185#0007000000000000", "188#0002000000000000");
        assertThat(tick(3, ON, CHARGED)).containsExactly("185#0007000000000000", "188#0007000000000000");
        assertThat(tick(3, ON, ON)).containsExactly("185#0007204EE8030000", "188#0007E0B1000018FC");
    }

    @Test
    void torqueFollowsTheWholeHandshakeOfAllAndBrakingAimsAtAStandstill() {
        drive();
        assertThat(bench.value("inverter.speed").get()).isEqualTo(1500);
        bench.given.put("torque", -10.0);
        assertThat(tick(3, ON, ON)).containsExactly("185#00070000000038FF", "188#00070000C8000000");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            02 | 1  | node 2 reports an error
            19 | 1  | an inverter did not switch on, or has switched itself off
               | 10 | node 2 is silent
            """)
    void troubleInOneTakesTorqueFromBothForGood(String status, int ticks, String report) {
        drive();
        IntStream.range(1, ticks).forEach(_ -> tick(3, status, ON));
        assertThat(tick(3, status, ON)).containsExactly("185#0000000000000000", "188#0000000000000000");
        assertThat(bench.faults()).contains("inverter: " + report);
        assertThat(tick(3, ON, ON)).containsExactly("185#0000000000000000", "188#0000000000000000");
    }

    @Test
    void anErrorIsResetInPulsesOnlyWhileTheBuzzerSounds() {
        assertThat(IntStream.range(0, 30).mapToObj(_ -> tick(1, ERROR, READY).getFirst()))
                .containsOnly("185#0000000000000000");
        assertThat(IntStream.range(0, 30).mapToObj(_ -> tick(2, ERROR, READY).getFirst()))
                .containsOnly("185#0000000000000000", "185#0008000000000000");
    }

    @ParameterizedTest
    @CsvSource({"286, 289", "289, 286"})
    void theTemperaturesAreThoseOfTheHottest(String hot, String cool) {
        bench.tick(hot + "#E803F40100000000", cool + "#2C01C80000000000");
        assertThat(bench.value("inverter.motor_temperature").get()).isEqualTo(100);
        assertThat(bench.value("inverter.temperature").get()).isEqualTo(50);
    }

    @Test
    void aModuleGivesNoTorqueUntilEveryOtherModulesInverterIsOnToo() {
        String module = "kind = 'amk'\ndrive = 'given'\nmax_torque = '9.8 Nm'\nnodes = ";
        TomlBench two = new TomlBench(
                "[modules.left]\n" + module + "[1]\n[modules.right]\n" + module + "[2]\n", "", "state", "torque %");
        two.given.putAll(Map.of("state", 2.0, "torque", 50.0));
        two.ticks(3, "283#0019000000000000", "284#0019000000000000");
        two.given.put("state", 3.0);
        two.ticks(50, "283#0079000000000000", "284#0019000000000000");
        assertThat(two.value("left.torque").get()).isZero();
        two.ticks(2, "283#0079000000000000", "284#0079000000000000");
        assertThat(two.value("left.torque").get()).isEqualTo(50);
        assertThat(two.value("right.torque").get()).isEqualTo(50);
    }

    @Test
    void anInverterWhoseOwnDriveIsOffHoldsNoOtherBack() {
        String module = "kind = 'amk'\nmax_torque = '9.8 Nm'\nnodes = ";
        TomlBench two = new TomlBench(
                "[modules.a]\n" + module + "[1]\ndrive = 'given'\n[modules.b]\n" + module
                        + "[2]\ndrive = 'given.idle'\n",
                "",
                "state",
                "torque %",
                "idle_state",
                "idle_torque %");
        two.given.putAll(Map.of("state", 2.0, "torque", 50.0, "idle_state", 0.0));
        two.ticks(3, "283#0019000000000000", "284#0019000000000000");
        two.given.put("state", 3.0);
        two.ticks(3, "283#0079000000000000", "284#0019000000000000");
        assertThat(two.value("a.torque").get()).isEqualTo(50);
    }
}
