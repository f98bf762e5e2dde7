package io.canticle.car.safety;

/**
 * What on the button's wire may be a person's press: closed for 30 ms, but for bounces of less than
 * a tick, after it was open for 50 less a tick.
 */
final class Presses {
    private final PathClock board;
    private final int tickMs;
    private boolean wasClosed;
    private long changedMs;
    private long changedOnBoardMs;
    private long openMs;
    private long closedSinceMs;
    private boolean mayBegin;
    private boolean lasts;

    /** On the board's clock. */
    long beganMs = Sample.NEVER;

    /** Whether a press may be beginning in this millisecond. */
    boolean begins;

    Presses(PathClock board, int tickMs) {
        this.board = board;
        this.tickMs = tickMs;
    }

    void step(Sample car, boolean closed) {
        if (closed != wasClosed) {
            wasClosed = closed;
            changedMs = car.nowMs;
            changedOnBoardMs = board.ms;
        }
        long surelySeenMs = board.ms - changedOnBoardMs;
        openMs = !wasClosed ? openMs + 1 : surelySeenMs > tickMs ? 0 : openMs;
        // A late tick takes its reading for one of its ideal time.
        long lateMs = board.unbrokenMs == 0 ? tickMs : 0;
        closedSinceMs = !wasClosed && car.nowMs - changedMs >= tickMs - 1 ? car.nowMs + 1 - lateMs : closedSinceMs;
        mayBegin |= openMs >= Math.max(50 - tickMs, 1);
        begins = mayBegin && wasClosed && car.nowMs - closedSinceMs >= 30;
        if (begins) {
            lasts = true;
            beganMs = board.ms;
            // The board may see it begin at any tick until its readings span 30 ms.
            mayBegin = surelySeenMs < (Math.ceilDiv(30, tickMs) + 1L) * tickMs;
        }
        lasts &= wasClosed || surelySeenMs < (Math.ceilDiv(50, tickMs) + 1L) * tickMs;
    }

    boolean isHeld() {
        return lasts && wasClosed;
    }

    boolean isFresh(int withinMs) {
        return isHeld() && board.ms - beganMs <= withinMs;
    }

    /** A press that is down while a fault lasts does not count afterwards. */
    void cancel() {
        if (wasClosed && board.ms - changedOnBoardMs > tickMs) {
            lasts = false;
            mayBegin = false;
        }
    }
}
