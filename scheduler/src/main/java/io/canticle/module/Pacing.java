package io.canticle.module;

import io.canticle.can.CanFrame;
import io.canticle.can.Dispatch;
import io.canticle.can.FrameListener;
import io.canticle.can.Protection;
import io.canticle.can.QueuedPort;
import org.jspecify.annotations.Nullable;

/**
 * Sends one id as a strict receiver wants it. The port never holds two of its frames, so it is always known which count
 * comes next and when the last frame ended. It acts after the recording's tap, since whether a frame left is no input.
 */
final class Pacing implements FrameListener {
    long gapNs;
    Protection.@Nullable Sender sender;

    private final long rank;
    private final HostParts board;
    private long left;
    private long leftNs;

    Pacing(long rank, HostParts board) {
        this.rank = rank;
        this.board = board;
    }

    /** Is shown each frame that the port has sent. */
    @Override
    public void onFrame(CanFrame frame) {
        if (frame.rank() == rank) {
            left++;
            leftNs = frame.timestampNs();
        }
    }

    /** Gives the frame its count, or counts it as left out and returns false. The safe state is never left out. */
    boolean admits(CanFrame frame, Dispatch how, QueuedPort port) {
        long startNs = board.clock.nanoTime();
        if (how.when == Dispatch.When.IN_ITS_SLOT && board.slots != null) {
            startNs += board.slots.untilNs(how.startNs);
        }
        if (!board.makingSafe && (port.holds(frame) || (left > 0 && startNs - leftNs < gapNs))) {
            port.countLeftOut();
            return false;
        }
        if (sender != null) {
            sender.protectAs(left, frame);
        }
        return true;
    }
}
