package io.canticle.vcu.check;

import io.canticle.vcu.check.CheckedBus.LoggedInterface;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Finds out whether a log's times can be those at which its frames came. If not, no period or gap means anything. */
final class TimeCheck {
    /** How far frames may be out of order, as those of two interfaces often are. */
    static final long DISORDER_NS = 1_000_000_000;

    /** No frame is this short, at any bit rate. */
    private static final long LEAST_FRAME_NS = 20_000;

    /** A logger may give one time to a whole buffer of frames. */
    private static final int BUFFERED_FRAMES = 100;

    /** Times go back now and then where logs were joined, so each sign must be seen more often than this. */
    private static final int TOLERATED = 10;

    /** What is wrong with the times, and what to do. */
    record Fault(String text, String advice) {}

    private long frames;
    private long untimed;
    private long stepsBack;
    private long clockJumps;
    private long lastNs = -1;

    void add(LoggedInterface source, @Nullable LoggedId id, long timeNs) {
        frames++;
        if (timeNs < 0) {
            untimed++;
            return;
        }
        boolean ownClockRunsOn = source.lastNs >= 0 && Math.abs(timeNs - source.lastNs) <= DISORDER_NS;
        clockJumps += ownClockRunsOn && lastNs - timeNs > DISORDER_NS ? 1 : 0;
        lastNs = timeNs;
        source.lastNs = timeNs;
        if (id != null) {
            stepsBack += timeNs < id.lastNs ? 1 : 0;
            id.lastNs = timeNs;
        }
    }

    boolean hasSeveralClocks() {
        return clockJumps > TOLERATED;
    }

    /** Null if the times can be believed. */
    @Nullable
    Fault fault(Collection<LoggedInterface> interfaces, long spanNs) {
        String again = "take it with candump -L";
        if (untimed > 0) {
            return new Fault("the log has frames with no time", again);
        } else if (stepsBack > Math.max(TOLERATED, frames / 4)) {
            return new Fault("the log's times keep going back, as the gaps of candump -td do", again);
        } else if (interfaces.stream().anyMatch(one -> (one.frames - BUFFERED_FRAMES) * LEAST_FRAME_NS > spanNs)) {
            return new Fault("the log has more frames than a bus can carry in its time", again);
        } else if (hasSeveralClocks()) {
            return new Fault(
                    "the log's interfaces have clocks of their own, over 1 s apart",
                    "give each interface a log of its own, and --excuse the other buses");
        }
        return null;
    }
}
