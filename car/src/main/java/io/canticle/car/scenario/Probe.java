package io.canticle.car.scenario;

import java.util.Map;

/** Something that a scenario can look at. */
interface Probe {
    /** As the scenario names it. */
    String name();

    /** Called after each tick. NaN means unknown. */
    double read(long nowNs);

    default String unit() {
        return "";
    }

    /** Names for some of its numbers. */
    default Map<Double, String> labels() {
        return Map.of();
    }

    /** For what can change between ticks: the listener is given each new number, with its time. */
    default void onChange(Listener listener) {}

    interface Listener {
        void accept(long timeNs, double number);
    }
}
