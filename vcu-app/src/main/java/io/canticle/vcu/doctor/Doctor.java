package io.canticle.vcu.doctor;

import io.canticle.car.support.Units;
import io.canticle.realtime.HostFloor;
import io.canticle.realtime.KernelFiles;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TickStatistics;
import io.canticle.vcu.report.Finding;
import io.canticle.vcu.report.MachineChecks;
import io.canticle.vcu.support.Console;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Checks a board, and gives the remedy for each finding. */
public final class Doctor {
    private static final Duration MEASURING = Duration.ofSeconds(2);
    private static final long USUAL_SPIN_NS = 500_000;

    private Doctor() {}

    public static void run(Console console) {
        List<Finding> findings = new ArrayList<>(new MachineChecks(KernelFiles.HOST).all());
        findings.addAll(new PowerCutChecks(KernelFiles.HOST).all());
        findings.add(wakeUpLatency());
        findings.add(new Finding(
                "Floor",
                "a thread that only spins is over 2 us late at " + Units.percent(HostFloor.measure(MEASURING))
                        + " of instants",
                ""));
        Finding.table(findings).print(console);
    }

    /** With no spin, a tick is as late as the host wakes the thread. */
    private static Finding wakeUpLatency() {
        Scheduler scheduler = Scheduler.builder()
                .period(Duration.ofMillis(1))
                .spinThreshold(Duration.ZERO)
                .build();
        try (RealtimeThread thread = RealtimeThread.builder(scheduler)
                .duration(MEASURING)
                .warnings(_ -> {})
                .start()) {
            thread.await();
            TickStatistics ticks = scheduler.statistics();
            return Finding.of(
                    "Wake-up latency",
                    "p50 " + Units.time(ticks.latenessP50Ns()) + ", p99 " + Units.time(ticks.latenessP99Ns()) + ", max "
                            + Units.time(ticks.latenessMaxNs()) + " in " + MEASURING.toSeconds() + " s"
                            + (thread.status().fifo() ? "" : ", without SCHED_FIFO"),
                    ticks.latenessMaxNs() < USUAL_SPIN_NS,
                    "the spin must be longer than this: see to the notes above, or set spin = \"auto\"");
        }
    }
}
