package io.canticle.analysis;

import io.canticle.Internal;
import java.util.Collections;
import java.util.List;

/**
 * The instant at which a cyclic frame starts, and what the loop must do around it.
 *
 * @param phaseNs from the ideal time of the tick that makes the frame to its start; it may be more than a tick
 * @param prepareLeadNs how long before its start the loop begins to load it
 * @param startLeadNs how long before its start the loop tells the device to send it
 * @param tailNs how long after its start the loop is free again
 * @param delaysNs how much later than {@code phaseNs} each of its runs starts, in turn. That is a single 0, unless no
 *     one instant is free in every period.
 */
@Internal
public record Slot(long phaseNs, long prepareLeadNs, long startLeadNs, long tailNs, List<Long> delaysNs) {
    Slot at(List<Long> phasesNs) {
        long earliestNs = Collections.min(phasesNs);
        return new Slot(
                earliestNs,
                prepareLeadNs,
                startLeadNs,
                tailNs,
                phasesNs.stream().map(each -> each - earliestNs).toList());
    }

    /** For this run of its task, counted from tick 0. Does not allocate. */
    public long phaseNs(long run) {
        return phaseNs + delaysNs.get(Math.floorMod(run, delaysNs.size()));
    }

    /** How far its instants lie apart: 0 for a fixed slot. */
    public long spreadNs() {
        return Collections.max(delaysNs);
    }

    long loopNs() {
        return prepareLeadNs + tailNs;
    }
}
