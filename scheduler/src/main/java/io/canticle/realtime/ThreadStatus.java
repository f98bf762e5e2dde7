package io.canticle.realtime;

import java.util.List;
import java.util.OptionalInt;

/**
 * What the host granted the loop's thread.
 *
 * @param pinnedCpu as read back from the kernel
 * @param fifo whether the thread runs in SCHED_FIFO, as read back
 * @param refusals one line, with its remedy, for each thing that was asked for and not granted
 */
public record ThreadStatus(OptionalInt pinnedCpu, boolean fifo, boolean memoryLocked, List<String> refusals) {
    public ThreadStatus {
        refusals = List.copyOf(refusals);
    }
}
