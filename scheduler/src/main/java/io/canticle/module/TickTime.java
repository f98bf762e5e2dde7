package io.canticle.module;

/** The ideal time of the present tick. It is all that modules know of time, which makes a run repeatable. */
final class TickTime {
    static final long NO_READING = Long.MIN_VALUE;

    final long periodNs;
    long nowNs;
    long previousNs;
    long startNs;

    /** When this tick's inputs were read, on the ports' clock. Only the reports use it. */
    long inputsReadNs;

    /**
     * When the pedals were read for the torque that the running task works with. The pedals' module starts with this
     * tick's time, and each value passes its time on to the task that reads it.
     */
    long torqueReadNs = NO_READING;

    TickTime(long periodNs) {
        this.periodNs = periodNs;
    }
}
