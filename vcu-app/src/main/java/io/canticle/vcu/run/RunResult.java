package io.canticle.vcu.run;

import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.module.Event;
import io.canticle.realtime.ThreadStatus;
import io.canticle.scheduler.Scheduler;
import io.canticle.sync.SyncStatistics;
import io.canticle.vcu.config.BoardConfig;
import io.canticle.vcu.support.Units;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What one board did, since its last start.
 *
 * @param pinned null in virtual time
 */
record RunResult(
        BoardConfig config,
        long elapsedNs,
        Rig rig,
        int reboots,
        @Nullable Pinned pinned,
        List<BusResult> buses) {
    static RunResult of(Station station, long elapsedNs, @Nullable Pinned pinned) {
        List<BusResult> buses = station.rig().buses().stream()
                .map(bus -> BusResult.of(bus, elapsedNs))
                .toList();
        return new RunResult(
                station.config,
                elapsedNs,
                station.rig(),
                Math.max(station.starts - (station.config.startsAt.isZero() ? 1 : 2), 0),
                pinned,
                buses);
    }

    Optional<SyncStatistics> sync() {
        return Optional.ofNullable(rig.network().coordinator())
                .map(coordinator -> coordinator.sync().statistics());
    }

    String title() {
        return config.source.file();
    }

    Scheduler scheduler() {
        return rig.scheduler();
    }

    /** Those that happened, the earliest first. */
    List<Event> faults() {
        return rig.host().events().stream()
                .filter(event -> event.isFault() && event.count() > 0)
                .sorted(Comparator.comparingLong(Event::firstNs))
                .toList();
    }

    /**
     * What only a real-time run has.
     *
     * @param launchMs from the start of the process to that of the loop
     * @param cpuShare of one core, taken by the loop's thread
     */
    record Pinned(
            ThreadStatus status,
            long allocatedBytes,
            long collections,
            long launchMs,
            double cpuShare,
            long residentBytes) {}

    /**
     * A bus as it stood before it was closed.
     *
     * @param load the share of the time that it was busy; on a real bus, only as far as the port saw
     */
    record BusResult(Bus bus, PortState state, double load) {
        static BusResult of(Bus bus, long elapsedNs) {
            Bus.Parts simulation = bus.simulation();
            double busyNs = simulation == null
                    ? bus.meter().bits * 1e9 / bus.bitrate()
                    : (double) simulation.wire().busyNs();
            double load = Math.min(busyNs / Math.max(elapsedNs, 1), 1);
            return new BusResult(bus, bus.port().state(), load);
        }

        long count(PortCounter counter) {
            return bus.port().counters().get(counter);
        }

        long dropped() {
            return bus.port().counters().dropped();
        }

        /** Such as "3 replaced, 1 expired". */
        String losses() {
            return Arrays.stream(PortCounter.values())
                    .filter(counter -> counter.isLoss() && count(counter) > 0)
                    .map(counter ->
                            Units.count(count(counter)) + " " + key(counter).replace('_', ' '))
                    .collect(Collectors.joining(", "));
        }
    }

    static String key(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
