package io.canticle.car.board;

import io.canticle.analysis.Workload;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.BusConfig;
import io.canticle.car.support.Units;
import java.util.List;
import java.util.Set;

/** Warns of cyclic frames on ids that a device in most cars keeps for itself. */
public final class ReservedIds {
    private static final Set<Integer> OF_BENDER = Set.of(0x400, 0x401, 0x500, 0x501);

    private ReservedIds() {}

    public static void warn(BoardConfig config, Workload workload) {
        for (BusConfig bus : config.buses) {
            List<String> found = workload.frames().stream()
                    .filter(frame -> frame.bus().equals(bus.name()) && frame.cyclic())
                    .map(Workload.Frame::frame)
                    .filter(frame -> !frame.isExtended() && OF_BENDER.contains(frame.id()))
                    .map(frame -> "0x" + Units.id(frame.id(), false))
                    .distinct()
                    .sorted()
                    .toList();
            if (bus.mayHaveInsulationMonitor() && !found.isEmpty()) {
                bus.settings()
                        .warn("a Bender iso175 reserves " + String.join(" and ", found)
                                + ", and cyclic frames there can put it into an error state; use other ids, or"
                                + " give a bus with no such monitor insulation_monitor = false in a"
                                + " configuration");
            }
        }
    }
}
