package io.canticle.vcu.report;

import io.canticle.analysis.Workload;
import io.canticle.can.BusRate;
import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.car.board.CycleMeter;
import io.canticle.car.board.DriveHistory;
import io.canticle.car.board.Spread;
import io.canticle.car.board.WireMeter;
import io.canticle.car.ports.SpiMeter;
import io.canticle.car.support.Names;
import io.canticle.car.support.Units;
import io.canticle.realtime.ThreadStatus;
import io.canticle.scheduler.TaskStatistics;
import io.canticle.scheduler.TickStatistics;
import io.canticle.sync.SyncStatistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What one board did since its last start. It is a snapshot, with no reference to the running board.
 *
 * @param title the configuration's file
 * @param pinned null in virtual time
 * @param tripped whether it tripped for a fault
 * @param failures what its modules and devices threw, each as a sentence
 * @param faults those that happened, the earliest first
 */
public record RunResult(
        String board,
        String title,
        long elapsedNs,
        int reboots,
        @Nullable Pinned pinned,
        WireMeter.Result wire,
        boolean readsPedals,
        Ticks ticks,
        List<BusResult> buses,
        Optional<SyncStatistics> sync,
        long ignoredRequests,
        long deviceFramesDropped,
        boolean started,
        boolean tripped,
        List<String> failures,
        List<Fault> faults,
        DriveHistory.Result drives,
        List<TaskStatistics> tasks,
        Workload workload) {

    /**
     * What only a real-time run has.
     *
     * @param processBytes allocated by all of the process's threads while the loop ran
     * @param firstSafeFrameMs from the start of the process, if a frame left before the loop began
     * @param launchMs from the start of the process to that of the loop
     * @param uptimeMs of the machine, when the loop began
     * @param cpuShare of one core, taken by the loop's thread
     */
    public record Pinned(
            ThreadStatus status,
            long allocatedBytes,
            long processBytes,
            long collections,
            OptionalLong firstSafeFrameMs,
            long launchMs,
            long uptimeMs,
            double cpuShare,
            long residentBytes) {}

    /**
     * How late the ticks were, and how long they ran.
     *
     * @param latenessByPercentileNs the points of a {@link TimeChart#byPercentile} chart
     * @param worstLatenessNs the worst of each run of {@code ticksPerBucket} ticks
     */
    public record Ticks(
            TickStatistics statistics,
            Spread entryLateness,
            long periodUs,
            long spinNs,
            long medianRunNs,
            long longestRunNs,
            long longestOfFirstRunsNs,
            List<Long> latenessByPercentileNs,
            long ticksPerBucket,
            List<Long> worstLatenessNs) {}

    /** A reported fault, with the run time of the tick in which it first came. */
    public record Fault(String text, long firstNs, long count, long firstTickRunNs, double firstValue) {}

    /** A bus that is not critical, and whose device was not there at start-up. */
    public record Absence(boolean joined, long droppedMeanwhile) {}

    /**
     * A device's reports that nobody acknowledged a frame.
     *
     * @param toTheEnd whether no frame was sent after the last of them
     */
    public record Unacknowledged(long reports, boolean toTheEnd) {
        static final Unacknowledged NEVER = new Unacknowledged(0, false);
    }

    /**
     * One bus.
     *
     * @param state as it stood before the port was closed
     * @param problem why its device last failed, if the port knows
     * @param handlesFrames whether anything but the log and the counters has a use for what it receives
     * @param absence null unless its device was absent at start-up
     * @param load the share of the time that it was busy; on a real bus, only as far as the port saw
     */
    public record BusResult(
            String name,
            boolean simulated,
            BusRate rate,
            PortState state,
            String problem,
            boolean handlesFrames,
            @Nullable Absence absence,
            Unacknowledged unacknowledged,
            double load,
            Map<PortCounter, Long> counters,
            List<CycleMeter.Measured> cycles,
            Optional<SpiMeter.Result> spi) {

        long count(PortCounter counter) {
            return counters.getOrDefault(counter, 0L);
        }

        long dropped() {
            return Arrays.stream(PortCounter.values())
                    .filter(PortCounter::isLoss)
                    .mapToLong(this::count)
                    .sum();
        }

        /** Such as "3 replaced, 1 expired". */
        String losses() {
            return Arrays.stream(PortCounter.values())
                    .filter(counter -> counter.isLoss() && count(counter) > 0)
                    .map(counter -> Units.count(count(counter)) + " " + Names.words(counter))
                    .collect(Collectors.joining(", "));
        }
    }

    /** Such as " (3 woke late, 1 interrupted)", or empty if no slot was missed. */
    String slotCauses() {
        List<String> causes = new ArrayList<>();
        long left = total(PortCounter.MISSED_SLOTS);
        for (PortCounter cause :
                List.of(PortCounter.SLOTS_WOKE_LATE, PortCounter.SLOTS_LOADED_LATE, PortCounter.SLOTS_INTERRUPTED)) {
            left -= total(cause);
            if (total(cause) > 0) {
                causes.add(Units.count(total(cause)) + Names.words(cause).substring("slots".length()));
            }
        }
        if (left > 0) {
            causes.add(Units.count(left) + " behind other frames");
        }
        return causes.isEmpty() ? "" : " (" + String.join(", ", causes) + ")";
    }

    long total(PortCounter counter) {
        return buses.stream().mapToLong(bus -> bus.count(counter)).sum();
    }
}
