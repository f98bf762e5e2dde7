package io.canticle.module;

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
     * Makes everything that this module commands safe. Called at once when the board trips, and from then on at the
     * start of every tick, since the module's own task may be what failed.
     */
    default void safeState() {}

    /** Frees what {@code init} took, after the loop has stopped. */
    default void close() {}
}
