package io.canticle.car.board;

import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.can.IdFilter;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.signals.DbcSender;
import io.canticle.module.LineUse;
import io.canticle.module.Value;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What is known of a board once its modules have been set up.
 *
 * @param filters the ids that each bus receives
 * @param burstyBuses those whose chips the loop serves first
 * @param otherTraffic frames that its configuration says other nodes send
 * @param longNames of a DBC's messages, by their short ones
 * @param settable the values whose simulated source can follow a column of an inputs file
 * @param hasPedals whether a built-in module reads the pedals, so that the simulated driver can work them
 */
public record BoardOutline(
        BoardConfig config,
        Workload workload,
        Map<Workload.Frame, Slot> slots,
        Set<Workload.Frame> torqueFrames,
        Map<String, IdFilter> filters,
        List<String> burstyBuses,
        List<DbcSender.Rounding> roundings,
        List<Workload.Frame> otherTraffic,
        Map<String, String> longNames,
        List<LineUse> lines,
        List<Value> settable,
        boolean hasPedals) {
    /** Whether anything but the log and the counters has a use for what this bus receives. */
    public boolean reads(String bus) {
        return config.usesForItself(bus)
                || workload.frames().stream().anyMatch(frame -> frame.bus().equals(bus) && !frame.isOwn());
    }
}
