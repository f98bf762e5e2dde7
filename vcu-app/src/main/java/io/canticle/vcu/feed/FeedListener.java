package io.canticle.vcu.feed;

import io.canticle.car.board.Tuner;
import io.canticle.vcu.support.LoggedFrame;

/** Is given a feed's records in order. Times are since the run began, and each index is into the {@link Catalog}. */
public interface FeedListener {
    /** The Unix time at which the run began, or 0 in virtual time. It comes first, and again once a second. */
    default void onClock(long unixNs) {}

    default void onRow(long timeNs, Row row) {}

    /** The frame is reused. */
    default void onFrame(int bus, LoggedFrame frame) {}

    /** It comes before the row of its tick. The value is NaN if there is none. */
    default void onEvent(long timeNs, int event, double value) {}

    /** Once a second, for each fault that has happened since its board started. */
    default void onTotal(int event, long count, long firstNs, double firstValue) {}

    default void onWireError(int frame, long errorNs) {}

    /** After a change, and once a second. */
    default void onSetting(long timeNs, int setting, double[] numbers) {}

    default void onAnswer(long request, Tuner.Answer answer) {}

    /** This many records are missing here, because this reader or the car's own helper thread fell behind. */
    default void onLoss(long records) {}

    /** The run ended in order. */
    default void onEnd() {}
}
