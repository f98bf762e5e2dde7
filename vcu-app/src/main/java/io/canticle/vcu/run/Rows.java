package io.canticle.vcu.run;

import io.canticle.car.board.Board;
import java.util.function.LongConsumer;
import org.agrona.collections.ArrayUtil;

/**
 * Tells the files and the feed of each tick, with its time on the run's clock. That is the clock of the frames and the
 * events too, and not the scheduler's, which follows a master or a crystal that is off.
 */
final class Rows {
    private LongConsumer[] listeners = {};
    private long originNs;
    private long lastNs = -1;

    void listen(LongConsumer listener) {
        listeners = ArrayUtil.add(listeners, listener);
    }

    /** The reading of the true clock at which the run's time is 0. */
    void begin(long trueNs) {
        originNs = trueNs;
    }

    /** For a run of one board that stays on: a row after each of its ticks. */
    void follow(Board board) {
        board.afterEachTick(() -> add(Math.floorDiv(board.lastTickNs() - originNs + 500, 1000) * 1000));
    }

    void add(long timeNs) {
        if (timeNs > lastNs) {
            lastNs = timeNs;
            for (LongConsumer listener : listeners) {
                listener.accept(timeNs);
            }
        }
    }
}
