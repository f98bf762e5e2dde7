package io.canticle.can;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import io.canticle.scheduler.WaitingClock;
import java.util.function.BooleanSupplier;
import org.agrona.concurrent.NanoClock;

/**
 * Sends a port's held frames in their slots. A slot is one unbroken piece of work: load the device, spin, and tell it
 * to start. Whatever goes wrong, the frame falls back to the port's ordinary queue, and a missed slot is counted.
 */
@Internal
public final class PortSlots {
    /** What a driver does for a slot. */
    public interface Device {
        /** Once, at set-up. */
        default void useSlots() {}

        /** Gets the taken frame ready to start. Returns false, having done nothing with it, if it cannot start now. */
        boolean prepare(QueuedFrame entry);

        /** Starts the prepared frame, as quickly as it can. Returns false if the device did not take it. */
        boolean start(QueuedFrame entry);
    }

    private final TransmitQueue queue;
    private final PortCounters counters;
    private final Device device;
    private final NanoClock portClock;
    private final long toleranceNs;
    private BooleanSupplier overslept = () -> false;

    PortSlots(TransmitQueue queue, PortCounters counters, Device device, NanoClock portClock, long toleranceNs) {
        this.queue = queue;
        this.counters = counters;
        this.device = device;
        this.portClock = portClock;
        this.toleranceNs = toleranceNs;
    }

    public boolean isEmpty() {
        return queue.firstHeld() == null;
    }

    /** When the first held frame must be prepared. */
    public long prepareNs() {
        return requireNonNull(queue.firstHeld()).prepareNs;
    }

    /** Whether earlier frames still wait for the device. No slot can be kept then, so none needs the loop kept free. */
    public boolean hasBacklog() {
        return queue.hasBacklog();
    }

    /** Gives up the slots that should have started by this time. Returns whether there were any. */
    public boolean missUpTo(long timeNs) {
        boolean missed = false;
        boolean busy = !isEmpty() && hasBacklog();
        for (QueuedFrame first = queue.firstHeld();
                first != null && timeNs - first.startNs >= 0;
                first = queue.firstHeld()) {
            queue.missFirstHeld();
            counters.add(lateCause(), busy ? 0 : 1);
            missed = true;
        }
        return missed;
    }

    private PortCounter lateCause() {
        return overslept.getAsBoolean() ? PortCounter.SLOTS_WOKE_LATE : PortCounter.SLOTS_LOADED_LATE;
    }

    /** Sets what tells whether the loop's last sleep ran past the instant that it was for. */
    public void onLoop(BooleanSupplier hasOverslept) {
        overslept = hasOverslept;
    }

    /** Lets every frame leave at once from now on. */
    public void end() {
        queue.setGaps(null);
        while (!isEmpty()) {
            queue.missFirstHeld();
        }
    }

    /** Sends the first held frame. Returns false if it went to the ordinary queue instead. */
    public boolean sendFirst(WaitingClock clock) {
        QueuedFrame entry = requireNonNull(queue.firstHeld());
        if (missUpTo(clock.nanoTime() - toleranceNs) || !queue.takeFirstHeld(portClock.nanoTime())) {
            return false;
        }
        boolean started = false;
        long lateNs = 0;
        if (device.prepare(entry)) {
            long portNs = portClock.nanoTime();
            long loadedNs = clock.nanoTime();
            long nowNs = clock.spinUntil(entry.startNs);
            entry.handedOverNs = nowNs + portNs - loadedNs;
            lateNs = nowNs - entry.startNs;
            started = device.start(entry);
            if (lateNs > toleranceNs) {
                counters.add(loadedNs - entry.startNs > 0 ? lateCause() : PortCounter.SLOTS_INTERRUPTED, 1);
            }
        }
        if (!started) {
            queue.putBack(entry, portClock.nanoTime());
        }
        counters.add(PortCounter.MISSED_SLOTS, !started || lateNs > toleranceNs ? 1 : 0);
        return started;
    }
}
