package io.canticle.module;

import java.util.Arrays;

/** All that stands in the way of driving on one board. */
final class Interlocks {
    int blocking;
    private Silence[] silences = {};

    Interlock add(Event event) {
        blocking++;
        return new Interlock(this, event);
    }

    void watch(Silence silence) {
        silences = Arrays.copyOf(silences, silences.length + 1);
        silences[silences.length - 1] = silence;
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
