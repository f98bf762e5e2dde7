package io.canticle.module;

import io.canticle.Internal;
import io.canticle.can.CanFrame;

/** Observes, in order and on the loop's thread, all that a host's modules see and do. It must not allocate or block. */
@Internal
public interface Tap {
    Tap NONE = new Tap() {};

    /** The modules start. The value is the number of the tick before their first. */
    int START = 1;

    /** A tick begins. The value is its number. */
    int TICK = 2;

    /** The index is a channel, and the value its new reading, or -1 if the reading failed. */
    int ANALOG = 3;

    /** The index is a line, and the value its new level. */
    int INPUT = 4;

    /** The index is a bus, and the value 1 if it is now out, or 0 if it is back. */
    int BUS = 5;

    /** The loop was found to have stalled. */
    int STALL = 6;

    /** The index is a module, whose next task was made to throw. */
    int FAILURE = 7;

    /** The index is an instruction's code, and the value its argument. */
    int INSTRUCTION = 8;

    /** The host was shut down. */
    int STOP = 9;

    /** The index is a bus, on which a handler was given the frame. */
    int RECEIVED = 10;

    /** The index is a bus, on which a module sent the frame. */
    int SENT = 11;

    /** The index is a line, and the value the new level that a module asked for. */
    int OUTPUT = 12;

    /**
     * The scheduler took a restarted master's tick numbers. The value is how far the modules' count is now ahead of
     * those, and the index the number of overdue ticks that this dropped.
     */
    int RENUMBER = 13;

    /** The index is a tunable setting, and the value the count of the {@link #NUMBER}s that follow. */
    int TUNE = 14;

    /** One of a setting's new numbers. The index is its place, and the value the bits of a double. */
    int NUMBER = 15;

    /**
     * The index is a module that keeps making the board miss ticks, and the value the kind of its slowest callback: 1 a
     * task, 2 a handler, 4 {@code safeState}, 8 another.
     */
    int TOO_SLOW = 16;

    /** The tick that has just ended was found to have stalled. */
    int STALL_IN_TICK = 17;

    /** The index is a module whose {@code status()} threw. */
    int STATUS_THREW = 18;

    /** The index is a bus, and the value 1 if its torque frames have stopped leaving, or 0 if they leave again. */
    int TORQUE_HELD = 19;

    default void onValue(int kind, int index, long value) {}

    default void onFrame(int kind, int bus, CanFrame frame) {}
}
