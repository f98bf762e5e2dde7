package io.canticle.car.safety;

/**
 * Counts the milliseconds in which a path of ticks or frames is working. No program can act through a loop that stands
 * still or a bus that is blocked, so a rule's time stops while its path does, and for the one period that the path
 * needs to deliver again. Other rules limit how long anything may go on while the path is down.
 */
final class PathClock {
    private final int periodMs;
    private int recoveringMs;
    long ms;
    long unbrokenMs;

    PathClock(int periodMs) {
        this.periodMs = periodMs;
    }

    void step(boolean works) {
        recoveringMs = works ? recoveringMs - 1 : periodMs;
        if (recoveringMs < 0) {
            recoveringMs = 0;
            ms++;
            unbrokenMs++;
        } else {
            unbrokenMs = 0;
        }
    }
}
