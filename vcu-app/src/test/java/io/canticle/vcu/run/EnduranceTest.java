package io.canticle.vcu.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.can.PortCounter;
import io.canticle.text.Quantities;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Twenty minutes by default. For a day, give {@code -Dendurance=24h}, and for other faults {@code -Dendurance.seed}.
 */
class EnduranceTest {
    private static final int HEAP_READINGS = 8;

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void theThreeBoardCarBreaksNoRuleCountsEveryLostFrameAndDoesNotGrow() {
        Duration length = Quantities.duration(System.getProperty("endurance", "20min"));
        int lapsEach = (int) Math.ceilDiv(length.toMillis(), (long) HEAP_READINGS * EnduranceDrive.LAP_MS);
        EnduranceDrive drive =
                new EnduranceDrive(Long.getLong("endurance.seed", 1), HEAP_READINGS * lapsEach, config -> config);
        List<Long> heapKb = new ArrayList<>();
        while (heapKb.size() < HEAP_READINGS) {
            IntStream.range(0, lapsEach).forEach(_ -> drive.lap());
            System.gc();
            heapKb.add(ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 10);
        }
        print(drive, heapKb);

        assertThat(Collections.max(heapKb) - heapKb.getFirst())
                .as("growth in kB")
                .isLessThan(1024);
        assertThat(drive.monitor.starts).as("it kept driving").isGreaterThan(HEAP_READINGS * lapsEach / 4);
        assertThat(drive.monitor.torqueMs).isGreaterThan(length.toMillis() / 10);
        assertThat(drive.injected).as("every kind of fault").hasSize(10);
        assertThat(drive.total(FrameLedger::unsent)).isPositive();
        assertThat(drive.total(ledger -> ledger.lostOnReception)).isPositive();
    }

    private static void print(EnduranceDrive drive, List<Long> heapKb) {
        System.out.println("Simulated faults: " + drive.injected);
        System.out.println(drive.monitor.starts + " starts, " + drive.monitor.torqueMs / 1000 + " s of torque");
        System.out.println("Frames: " + drive.total(ledger -> ledger.total(PortCounter.SENT)) + " sent, "
                + drive.total(FrameLedger::unsent) + " dropped unsent, "
                + drive.total(ledger -> ledger.total(PortCounter.RECEIVED)) + " received, "
                + drive.total(ledger -> ledger.lostOnReception) + " lost on reception");
        System.out.println("Live heap in kB: " + heapKb);
        drive.monitor.worstMs.forEach((rule, worst) ->
                System.out.println(rule + ": " + worst[0] + " ms at worst when calm, and " + worst[1] + " ms in all"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            kind = "pedals" | implausible_after = "200 ms" | SENSORS_IMPLAUSIBLE
            kind = "pedals" | brake_conflict = "50 %" | BRAKE_WITH_ACCELERATOR
            kind = "drive" | buzzer = "1 s" | drive without the buzzer
            kind = "bamocar" | timeout = "500 ms" | INVERTER_SILENT
            """)
    void aCarWithALooserRuleIsCaught(String module, String setting, String complaint) {
        EnduranceDrive drive = new EnduranceDrive(1, 100, config -> config.replace(module, module + "\n" + setting));

        assertThatThrownBy(() -> IntStream.range(0, 100).forEach(_ -> drive.lap()))
                .hasMessageContaining(complaint);
    }
}
