package io.canticle.analysis;

import io.canticle.can.BusRate;
import java.util.List;
import java.util.Map;

/**
 * Response times on a CAN FD bus. With no driver to model, each of the board's frames may reach the controller at any
 * time between the earliest and the latest that the loop gets to it. That span is its jitter on an ideal bus. A
 * kernel's driver adds what is not known here.
 */
final class FdBound {
    private final Map<Workload.Frame, Slot> slots;
    private final long tickNs;
    private final long firstPollNs;

    /** The loop may keep itself free for one slot after another, and so poll no port until the last of them. */
    private final long lastSlotEndNs;

    /** {@code firstPollNs} is from a tick's ideal time until every port has had a step, if no slot is in the way. */
    FdBound(Map<Workload.Frame, Slot> slots, long tickNs, long firstPollNs) {
        this.slots = slots;
        this.tickNs = tickNs;
        this.firstPollNs = firstPollNs;
        lastSlotEndNs = slots.values().stream()
                .mapToLong(slot -> slot.phaseNs() + slot.spreadNs() + slot.tailNs())
                .max()
                .orElse(0);
    }

    /** The frames must have known rates and be sorted by rank. {@code unratedNs} is the longest of those left out. */
    long[] responsesNs(List<Workload.Frame> frames, BusRate rate, long unratedNs) {
        long[] responsesNs = IdealBound.responsesNs(
                frames, rate, unratedNs, frame -> latestNs(frame) - earliestNs(frame), _ -> true);
        for (int i = 0; i < responsesNs.length; i++) {
            responsesNs[i] = responsesNs[i] < 0 ? BusyPeriod.UNBOUNDED : responsesNs[i] + earliestNs(frames.get(i));
        }
        return responsesNs;
    }

    private long earliestNs(Workload.Frame frame) {
        Slot slot = slots.get(frame);
        return slot == null ? 0 : slot.phaseNs() - slot.prepareLeadNs();
    }

    private long latestNs(Workload.Frame frame) {
        if (!frame.isOwn()) {
            return 0;
        }
        Slot slot = slots.get(frame);
        boolean waitsForGap = frame.offset() == Workload.Frame.ANY_TIME && !slots.isEmpty();
        return firstPollNs
                + (waitsForGap ? SlotPlanner.patienceNs(tickNs) : 0)
                + (slot == null ? lastSlotEndNs : slot.phaseNs() + slot.spreadNs());
    }
}
