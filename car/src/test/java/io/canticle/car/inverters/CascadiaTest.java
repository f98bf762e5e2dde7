package io.canticle.car.inverters;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.TomlBench;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The module against frames written out by hand, so that its simulated inverter has no say. */
class CascadiaTest {
    private static final String DISABLED = "10A#0400000000000000";
    private static final String ENABLED = "10A#0600000000000100";
    private static final String NO_FAULTS = "10B#0000000000000000";
    private static final String[] CONFIRMED = {"122#9200000001000000", "122#AC00000021000000"};

    private TomlBench bench;

    private void start(String keys) {
        bench = new TomlBench(
                "[modules.inverter]\nkind = 'cascadia'\ndrive = 'given'\nbase_id = 0x100\nmax_torque = '200 Nm'\n"
                        + keys,
                "",
                "state",
                "torque %");
        bench.given.putAll(Map.of("state", 0.0, "torque", 50.0));
        bench.tick(DISABLED, NO_FAULTS);
        bench.tick(CONFIRMED);
        bench.tick(DISABLED, NO_FAULTS);
    }

    /** The command without its counter. */
    private String command(String... frames) {
        return bench.tick(frames).stream()
                .filter(frame -> frame.startsWith("120#"))
                .map(frame -> frame.substring(4, 14) + frame.charAt(15))
                .findFirst()
                .orElseThrow();
    }

    private void drive() {
        bench.given.put("state", 3.0);
        assertThat(command(DISABLED, NO_FAULTS)).matches("000000000.1");
        assertThat(command(ENABLED, NO_FAULTS)).matches("E80300000.1");
    }

    @ParameterizedTest
    @CsvSource({"false, 01", "true, 00"})
    void enablesWithZeroTorqueInItsOneDirectionAndThenPulls(boolean reversed, String direction) {
        start("reversed = " + reversed);
        assertThat(command(DISABLED, NO_FAULTS)).isEqualTo("00000000" + direction + "0");
        drive();
        bench.given.put("torque", -10.0);
        assertThat(command(ENABLED, reversed ? "105#000024FA00000000" : "105#0000DC0500000000"))
                .isEqualTo("38FF0000" + direction + "1");
        assertThat(bench.value("inverter.speed").get()).isEqualTo(1500);
    }

    @Test
    void theCounterRisesWithEachCommand() {
        start("");
        assertThat(IntStream.range(0, 15)
                        .boxed()
                        .flatMap(_ -> bench.tick().stream())
                        .filter(frame -> frame.startsWith("120#"))
                        .map(frame -> frame.substring(14, 15))
                        .collect(Collectors.joining()))
                .isEqualTo("3456789ABCDEF01");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            10B#0000000000080000 | run fault 11: CAN command lost
            10B#0000000400000000 | power-on fault 26: EEPROM update required
            10B#0000000000000040 | run fault 30: resolver not connected
            10B#0000000000200000 | run fault 13
            10A#0400000000008000 | did not enable, or has disabled itself
            10A#0400000000000000 | did not enable, or has disabled itself
            10A#0600000001000100 | is not in CAN mode and torque mode
            122#AC0000004D010000 | has not confirmed its command timeout
            122#9200000000000000 | has not confirmed its command timeout
            """)
    void troubleIsNamedAndEndsTorqueUntilTheDriveHasBeenOff(String frame, String report) {
        start("");
        drive();
        assertThat(command(frame)).isEqualTo("00000000010");
        assertThat(bench.faults()).anyMatch(fault -> fault.startsWith("inverter: " + report));
        bench.tick(CONFIRMED);
        assertThat(command(ENABLED, NO_FAULTS)).isEqualTo("00000000010");
    }

    @Test
    void faultsAreClearedOnlyFromPrechargeToEarlyInTheBuzzer() {
        start("");
        String fault = "10B#0000200000000000";
        List<Integer> clears = new ArrayList<>();
        for (int tick = 0; tick < 200; tick++) {
            bench.given.put("state", tick < 20 ? 0.0 : tick < 50 ? 1.0 : 2.0);
            if (bench.tick(DISABLED, fault).contains("121#1400010000000000")) {
                clears.add(tick);
            }
        }
        assertThat(clears)
                .hasSizeGreaterThan(1)
                .allMatch(tick -> tick >= 20 && tick <= 100)
                .anyMatch(tick -> tick < 50)
                .anyMatch(tick -> tick > 50);
    }

    @Test
    void anInverterThatNeverEnablesIsReported() {
        start("");
        bench.given.put("state", 3.0);
        bench.ticks(45, DISABLED, NO_FAULTS);
        assertThat(bench.faults()).isEmpty();
        bench.ticks(10, DISABLED, NO_FAULTS);
        assertThat(bench.faults()).contains("inverter: did not enable, or has disabled itself");
    }

    @ParameterizedTest
    @CsvSource({"2003640064000000", "6400200364000000", "6400640020030000"})
    void theTemperatureIsThatOfTheHottestModule(String data) {
        start("");
        bench.tick("100#" + data);
        assertThat(bench.value("inverter.temperature").get()).isEqualTo(80);
    }

    @Test
    void enableWaitsForTheLockoutAndTorqueForTheRunningState() {
        start("");
        bench.tick("10A#0400000000008000");
        bench.tick(CONFIRMED);
        bench.given.put("state", 3.0);
        assertThat(command("10A#0400000000008000", NO_FAULTS)).isEqualTo("00000000010");
        assertThat(command(DISABLED, NO_FAULTS)).isEqualTo("00000000011");
        assertThat(command("10A#0500000000000100", NO_FAULTS)).isEqualTo("00000000011");
        assertThat(command(ENABLED, NO_FAULTS)).isEqualTo("E8030000011");
    }

    @Test
    void statesThatComeEvery100MsAreTakenForOldFirmware() {
        start("");
        for (int i = 0; i < 6; i++) {
            bench.ticks(9, NO_FAULTS);
            bench.tick(DISABLED);
        }
        assertThat(bench.faults()).anyMatch(fault -> fault.endsWith("set status_period to that"));
    }
}
