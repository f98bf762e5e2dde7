package io.canticle.vcu.feed;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Tuner;

/** Is given a feed's records in order. Times are since the run began, and each index is into the {@link Catalog}. */
public interface FeedListener {
    /** The Unix time at which the run began, or 0 in virtual time. It comes first, and again once a second. */
    default void onClock(long unixNs) {}

    default void onRow(long timeNs, Row row) {}

    /** The frame is reused. It is stamped with the time since the run began. */
    default void onFrame(int bus, CanFrame frame) {}

    /** It comes before the row of its tick. The value is NaN if there is none. The cause is another event, or -1. */
    default void onEvent(long timeNs, int event, double value, int cause) {}

    /** As {@link #onEvent}, but in module time and for simulated devices too. The index is into the reports. */
    default void onReport(long moduleNs, int report, double value, int cause) {}

    /** Once a second: the newest event that had a cause, again. */
    default void onLastExplained(long timeNs, int event, int cause) {}

    default void onReboot(int board) {}

    /** Ten times a second. */
    default void onCounters(Numbers counters) {}

    /** Once a second, for each fault that has happened since its board started. */
    default void onTotal(int event, long count, long firstNs, double firstValue) {}

    default void onWireError(int frame, long errorNs) {}

    /** After a change, and once a second. */
    default void onSetting(long timeNs, int setting, Numbers numbers) {}

    default void onAnswer(long request, Tuner.Answer answer) {}

    /** This many records are missing here, because this reader or the car's own helper thread fell behind. */
    default void onLoss(long records) {}

    /** The run ended in order. */
    default void onEnd() {}

    /** From {@link Listeners}: no more records are waiting, so this is the time to flush. */
    default void afterBatch() {}
}
