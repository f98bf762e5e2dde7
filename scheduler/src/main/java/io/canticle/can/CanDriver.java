package io.canticle.can;

/**
 * Moves frames to and from a device that Canticle has no driver for. {@link CanPort#of} makes a port of it, and adds
 * the queues, priorities, lifetimes, filter and counters.
 *
 * <p>Only the thread that owns the port calls it, which is the loop's while that runs. So no method but {@link
 * #close()} may wait, lock or allocate. If one throws, the port counts a device fault and is {@code DOWN} until its
 * next step, and the scheduler reports the failure.
 *
 * <p>The queues and their promises thus exist once, and can change without breaking a driver.
 */
public interface CanDriver extends AutoCloseable {
    /**
     * Hands a frame to the device. The frame counts as sent from then on, and can no longer expire or be overtaken, so
     * take as few at a time as the device allows. Copy it: the port uses the object again.
     *
     * @return false if the device has no room; the frame then stays in the port's queue
     */
    boolean write(CanFrame frame);

    /**
     * Fills in the id and data of the oldest frame that the device has received. The port sets the timestamp.
     *
     * @return false if there is none
     */
    boolean read(CanFrame frame);

    /**
     * Is asked at the start of each step, which makes it the place to set a lost device up again. Nothing is read or
     * written while it is {@code DOWN}, and nothing is written while it is {@code BUS_OFF} or {@code ASLEEP}. {@code
     * CLOSED} is taken as {@code DOWN}.
     */
    default PortState state() {
        return PortState.ACTIVE;
    }

    /** How often the device has lost received frames since the last call. It is added to {@code overflows}. */
    default int newOverflows() {
        return 0;
    }

    /** For a device that carries CAN FD, its data bit rate. With the default of 0 it is given only classic frames. */
    default int dataBitrate() {
        return 0;
    }

    /** The longest that one step takes, which is one call of each method above. The default is 60 microseconds. */
    default long pollBudgetNs() {
        return 60_000;
    }

    /** The pause after a step that moved no frame. The default is 200 microseconds. */
    default long pollIntervalNs() {
        return 200_000;
    }

    /** Takes the device off the bus. It is called once, when the port is closed. */
    @Override
    void close();
}
