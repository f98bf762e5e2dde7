package io.canticle.module;

import org.agrona.collections.ArrayUtil;
import org.jspecify.annotations.Nullable;

/** All that stands in the way of driving on one board. */
final class Interlocks {
    int blocking;
    long changes;
    private Interlock[] all = {};
    private Silence[] silences = {};

    /** Those of the inverters' modules. */
    Interlock[] ofInverters = {};

    Interlock add(Event event) {
        blocking++;
        Interlock made = new Interlock(this, event);
        all = ArrayUtil.add(all, made);
        return made;
    }

    /** The reason of the one that has blocked the longest, and is not excused. */
    @Nullable
    Event longestBlocking() {
        Interlock first = null;
        for (Interlock interlock : all) {
            if (interlock.event.blocking && (first == null || interlock.order < first.order)) {
                first = interlock;
            }
        }
        return first == null ? null : first.reason();
    }

    void watch(Silence silence) {
        silences = ArrayUtil.add(silences, silence);
    }

    /** Returns whether any blocks that is not excused. */
    boolean excuse(boolean excused) {
        int others = blocking;
        for (Interlock interlock : ofInverters) {
            interlock.excuse(excused);
            others -= excused && interlock.isBlocking() ? 1 : 0;
        }
        return others > 0;
    }

    void start() {
        for (Silence silence : silences) {
            silence.start();
        }
    }

    void checkSilences() {
        for (Silence silence : silences) {
            silence.check();
        }
    }
}
