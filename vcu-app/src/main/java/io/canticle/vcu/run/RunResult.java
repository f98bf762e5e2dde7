package io.canticle.vcu.run;

import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.realtime.ThreadStatus;
import io.canticle.scheduler.Scheduler;
import io.canticle.vcu.support.Units;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a run did.
 *
 * @param pinned null in virtual time
 */
record RunResult(
        String title,
        long elapsedNs,
        Scheduler scheduler,
        @Nullable Pinned pinned,
        List<BusResult> buses) {
    record Pinned(ThreadStatus status, long allocatedBytes) {}

    /**
     * A bus as it stood before it was closed.
     *
     * @param load the share of the time that it was busy; known only in the simulator
     */
    record BusResult(Bus bus, PortState state, @Nullable Double load) {
        static BusResult of(Bus bus, long elapsedNs) {
            Bus.Simulation simulation = bus.simulation();
            Double load = simulation == null
                    ? null
                    : Math.min((double) simulation.wire().busyNs() / Math.max(elapsedNs, 1), 1);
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
