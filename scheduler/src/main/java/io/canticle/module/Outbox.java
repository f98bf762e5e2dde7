package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.analysis.Slot;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.Dispatch;
import io.canticle.can.Protection;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A frame that a module sends. Fill in {@link #frame()}, and call {@link #send()}; the port counts any loss. */
public final class Outbox {
    private final HostedModule module;
    private final HostBus bus;
    private final String name;
    private final CanFrame frame;
    private final long rank;
    private final int length;
    private final boolean fd;
    private final boolean rateSwitch;
    final Dispatch how = new Dispatch();
    boolean first;

    @Nullable
    Slot slot;

    /** The run of its task in which it was last sent. */
    long sentInRun;

    @Nullable
    ModuleTask task;

    @Nullable
    Pacing pacing;

    Outbox(HostedModule module, HostBus bus, String name, CanFrame first) {
        this.module = module;
        this.bus = bus;
        this.name = name;
        frame = new CanFrame().copyFrom(first);
        rank = first.rank();
        length = first.length();
        fd = first.isFd();
        rateSwitch = first.hasRateSwitch();
        how.lifetimeNs = CanPort.DEFAULT_LIFETIME_NS;
    }

    /**
     * Makes each frame replace the previous one if that is still waiting. For commands where only the newest counts.
     */
    @CanIgnoreReturnValue
    public Outbox replacing() {
        how.cyclic = true;
        return this;
    }

    /** How long a frame may wait before it is dropped. Default: 100 ms. */
    @CanIgnoreReturnValue
    public Outbox lifetime(Duration lifetime) {
        how.lifetimeNs = lifetime.toNanos();
        return this;
    }

    /**
     * Marks it as a torque command. It gets the first slot after its tick, and reports give its time from the pedals.
     */
    @CanIgnoreReturnValue
    public Outbox commandsTorque() {
        first = true;
        return this;
    }

    /**
     * For a strict receiver: no frame starts sooner than this after the end of the last. One that would is left out,
     * and so is one that finds the last still waiting. Both count as replaced. The safe state is sent regardless.
     */
    @CanIgnoreReturnValue
    public Outbox minGap(Duration gap) {
        pacing().gapNs = gap.toNanos();
        return this;
    }

    /**
     * For a strict receiver: the host writes the counter and the checksum, and counts only the frames that have left,
     * so that an outage leaves no hole in the count. A frame that finds the last still waiting is left out.
     */
    @CanIgnoreReturnValue
    public Outbox inSequence(Protection protection) {
        pacing().sender = protection.sender();
        return this;
    }

    private Pacing pacing() {
        module.requireSetUp();
        pacing = pacing != null ? pacing : bus.pace(frame);
        return pacing;
    }

    /** The frame to fill in. It keeps its bytes between sends. Do not change its id or make it longer. */
    public CanFrame frame() {
        return frame;
    }

    /**
     * Queues a copy of the frame, without waiting for the bus. Call it on the loop's thread.
     *
     * @throws IllegalStateException if the frame's id or its CAN FD flags have changed, or it is longer than it first
     *     was
     */
    public void send() {
        if (frame.rank() != rank
                || frame.length() > length
                || frame.isFd() != fd
                || frame.hasRateSwitch() != rateSwitch) {
            throw new IllegalStateException("an outbox cannot change its id or grow, or change its kind of frame");
        }
        if (!module.silent) {
            bus.send(this);
        }
    }

    String name() {
        return name;
    }

    boolean hasIdOf(Outbox other) {
        return frame.id() == other.frame.id() && frame.isExtended() == other.frame.isExtended();
    }
}
