package io.canticle.can;

/**
 * What a port counts. Every offered frame is sent, pending, or in one of the five counters from {@link #REPLACED} to
 * {@link #CANCELLED}.
 */
public enum PortCounter {
    /** Frames handed to the port. */
    OFFERED(false),
    /** Frames that left. */
    SENT(false),
    /** Frames that arrived and passed the filter. */
    RECEIVED(false),
    /** Cyclic frames that gave way to their newer value. */
    REPLACED(true),
    /** Frames whose lifetime ended before they left. */
    EXPIRED(true),
    /** Frames refused or pushed out because the transmit queue was full. */
    QUEUE_FULL(true),
    /** Frames that failed their only attempt, or were in the device when it failed and may not have left. */
    SEND_FAILED(true),
    /** Frames given up because the port was closed, asleep, only listening, changing mode, or not for CAN FD. */
    CANCELLED(true),
    /** Received frames lost because the program did not read them in time. */
    UNREAD(true),
    /** Losses in the device or the kernel before the port could read them. Each stands for at least one frame. */
    OVERFLOWS(true),
    /** Input from the device that could not be understood. Each may have been a frame. */
    MALFORMED(true),
    /** Frames that arrived and were turned away by the filter in software. */
    FILTERED(false),
    /** Error reports from the device. */
    BUS_ERRORS(false),
    /** Times that the controller went bus-off. */
    BUS_OFFS(false),
    /** Times that the device was lost. Frames on the bus in that time were never seen. */
    DEVICE_FAULTS(false),
    /** Frames that had a slot and could not start in it. They were sent as soon as they could be, and are no loss. */
    MISSED_SLOTS(false),
    /** Those missed slots for which the loop came out of its sleep too late. */
    SLOTS_WOKE_LATE(false),
    /** Those whose frame was not in the device in time, since a tick, a step or the loading took too long. */
    SLOTS_LOADED_LATE(false),
    /**
     * Those whose frame was ready, while something else had the processor. The rest found the bus or the device busy.
     */
    SLOTS_INTERRUPTED(false);

    private final boolean loss;

    PortCounter(boolean loss) {
        this.loss = loss;
    }

    /** Whether this counts towards {@link PortCounters#dropped()}. */
    public boolean isLoss() {
        return loss;
    }
}
