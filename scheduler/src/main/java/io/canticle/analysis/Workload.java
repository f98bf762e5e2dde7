package io.canticle.analysis;

import io.canticle.can.CanFrame;
import java.util.List;

/** What one board does: its tasks, and the frames that it sends. */
public record Workload(long tickNs, List<Task> tasks, List<Frame> frames) {
    /** The interval and the offset are in ticks. */
    public record Task(String name, long interval, long offset, long budgetNs) {}

    /**
     * A frame with its id and its greatest length.
     *
     * @param periodNs its period, or the least time between two; 0 if that is not known
     * @param offset in ticks, or -1 if it is not sent from a task
     */
    public record Frame(String bus, String name, CanFrame frame, long periodNs, long offset) {}

    public Workload {
        tasks = List.copyOf(tasks);
        frames = List.copyOf(frames);
    }
}
