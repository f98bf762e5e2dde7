package io.canticle.car.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.PortCounter;
import io.canticle.text.Quantities;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Twenty minutes by default. For a day, give {@code -Dendurance=24h}, and for other faults {@code -Dendurance.seed}.
 */
@Tag("full")
class EnduranceTest {
    private static final int HEAP_READINGS = 8;

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void theThreeBoardCarCountsEveryLostFrameAndDoesNotGrow() {
        Duration length = Quantities.duration(System.getProperty("endurance", "20min"));
        int lapsEach = (int) Math.ceilDiv(length.toMillis(), (long) HEAP_READINGS * EnduranceDrive.LAP_MS);
        EnduranceDrive drive = new EnduranceDrive(Long.getLong("endurance.seed", 1), HEAP_READINGS * lapsEach);
        List<Long> heapKb = new ArrayList<>();
        while (heapKb.size() < HEAP_READINGS) {
            IntStream.range(0, lapsEach).forEach(_ -> drive.lap());
            heapKb.add(liveKb());
        }
        print(drive, heapKb);

        assertThat(Collections.max(heapKb) - heapKb.getFirst())
                .as("growth in kB")
                .isLessThan(1024);
        assertThat(drive.torqueMs).as("it kept driving").isGreaterThan(length.toMillis() / 20);
        assertThat(drive.injected).as("every kind of fault").hasSize(10);
        assertThat(drive.total(FrameLedger::unsent)).isPositive();
        assertThat(drive.total(ledger -> ledger.lostOnReception)).isPositive();
    }

    /** The serial collector leaves dead objects in place in three full collections of four. */
    private static long liveKb() {
        long least = Long.MAX_VALUE;
        for (int i = 0; i < 4; i++) {
            System.gc();
            least = Math.min(
                    least,
                    ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 10);
        }
        return least;
    }

    private static void print(EnduranceDrive drive, List<Long> heapKb) {
        System.out.println("Simulated faults: " + drive.injected);
        System.out.println(drive.torqueMs / 1000 + " s of torque");
        System.out.println("Frames: " + drive.total(ledger -> ledger.total(PortCounter.SENT)) + " sent, "
                + drive.total(FrameLedger::unsent) + " dropped unsent, "
                + drive.total(ledger -> ledger.total(PortCounter.RECEIVED)) + " received, "
                + drive.total(ledger -> ledger.lostOnReception) + " lost on reception");
        System.out.println("Live heap in kB: " + heapKb);
    }
}
