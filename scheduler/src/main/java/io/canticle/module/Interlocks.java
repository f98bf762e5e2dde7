package io.canticle.module;

import org.agrona.collections.ArrayUtil;

/** All that stands in the way of driving on one board. */
final class Interlocks {
    int blocking;
    private Silence[] silences = {};

    /** Those of the inverters' modules. */
    Interlock[] ofInverters = {};

    Interlock add(Event event) {
        blocking++;
        return new Interlock(this, event);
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
