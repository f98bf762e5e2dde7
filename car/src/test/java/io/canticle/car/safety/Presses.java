package io.canticle.car.safety;

/**
 * What on the button's wire may be a person's press: closed for 30 ms, but for bounces of less than
 * a tick, after it was open for 40.
 */
final class Presses {
    private final PathClock board;
    private boolean wasClosed;
    private long changedMs;
    private long changedOnBoardMs;
    private long openMs;
    private long closedSinceMs;
    private boolean mayBegin;
    private boolean lasts;

    /** On the board's clock. */
    long beganMs = Heard.NEVER;

    /** Whether a press may be beginning in this millisecond. */
    boolean begins;

    Presses(PathClock board) {
        this.board = board;
    }

    void step(Sample car) {
        if (car.buttonClosed != wasClosed) {
            wasClosed = car.buttonClosed;
            changedMs = car.nowMs;
            changedOnBoardMs = board.ms;
        }
        long surelySeenMs = board.ms - changedOnBoardMs;
        openMs = !wasClosed ? openMs + 1 : surelySeenMs > 10 ? 0 : openMs;
        closedSinceMs = !wasClosed && car.nowMs - changedMs >= 9 ? car.nowMs + 1 : closedSinceMs;
        mayBegin |= openMs >= 40;
        begins = mayBegin && wasClosed && car.nowMs - closedSinceMs >= 30;
        if (begins) {
            lasts = true;
            beganMs = board.ms;
            // The board may see it begin at any tick until it has had four readings.
            mayBegin = surelySeenMs < 40;
        }
        lasts &= wasClosed || surelySeenMs < 60;
    }

    boolean isHeld() {
        return lasts && wasClosed;
    }

    boolean isFresh(int withinMs) {
        return isHeld() && board.ms - beganMs <= withinMs;
    }

    /** A press that is down while a fault lasts does not count afterwards. */
    void cancel() {
        if (wasClosed && board.ms - changedOnBoardMs > 10) {
            lasts = false;
            mayBegin = false;
        }
    }
}
