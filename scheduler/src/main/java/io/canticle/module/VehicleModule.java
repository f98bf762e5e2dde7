package io.canticle.module;

import io.canticle.can.CanFrame;

/**
 * One part of a vehicle's logic. All methods but {@code init} and {@code close} run on the loop's thread, and must not
 * allocate, lock or block.
 *
 * <p>Reach the world only through the context, and tell the time only by it. Then the module can be simulated, warmed
 * up on a twin that sends nothing, and replayed.
 */
public interface VehicleModule {
    /** Reads the settings, and registers tasks, frame handlers, inputs and outputs. Called once, at set-up. */
    void init(ModuleContext context);

    /** A number from 0 to 254 for roll calls. Each kind of module defines its own. */
    default int status() {
        return 0;
    }

    /**
     * Carries out an instruction, and returns whether it was accepted.
     *
     * @param code from 0 to below the count given to {@link ModuleContext#instructions}
     * @param argument from 0 to 255
     */
    default boolean instruction(int code, int argument) {
        return false;
    }

    /**
     * Makes everything that this module commands safe. Called at once when the board trips or this module is stopped
     * for taking too long, and from then on at the start of every tick, since the module's own task may be what failed.
     */
    default void safeState() {}

    /**
     * Sends the safe state while the program warms up, or the board waits for time sync or for other boards, when no
     * task or handler runs. A device may still be obeying commands from before a reboot. Called on each tick of the
     * wait, and once more, with {@code isTripped()}, if the board stops during it.
     *
     * <p>The wait is not recorded and has a time of its own, so nothing done here may change what happens later.
     */
    default void onWaitingTick() {}

    /** Receives, during that wait, the frames that this module's handlers would otherwise get. */
    default void onWaitingFrame(CanFrame frame) {}

    /** Frees what {@code init} took. Called once, after the loop has stopped, even if {@code init} did not finish. */
    default void close() {}
}
