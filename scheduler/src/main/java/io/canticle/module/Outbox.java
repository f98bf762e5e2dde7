package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.analysis.Slot;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.Dispatch;
import io.canticle.can.FrameListener;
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

    /** How often it has been sent since one of its frames last left. Only {@link TorqueWatch} counts it down. */
    long unsent;

    private final HostParts board;
    private @Nullable FrameListener safeForm;
    private Protection.@Nullable Sender protector;

    /** The wait for time sync is not recorded, so its frames have a counter of their own. */
    private Protection.@Nullable Sender protectorWhileWaiting;

    private long sentNs;
    private long waitingDueNs = Long.MIN_VALUE;
    private boolean madeSafe;

    Outbox(HostedModule module, HostBus bus, String name, CanFrame first) {
        board = bus.board;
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

    /** For a cyclic frame: each replaces one that is still waiting, and is dropped once it has waited two periods. */
    @CanIgnoreReturnValue
    public Outbox sentEvery(Duration period) {
        return replacing().lifetime(period.multipliedBy(2));
    }

    /** Has each send write the next count and the checksum. Null is none. */
    @CanIgnoreReturnValue
    public Outbox protectedBy(@Nullable Protection protection) {
        protector = protection == null ? null : protection.sender();
        protectorWhileWaiting = protection == null ? null : protection.sender();
        return this;
    }

    /**
     * For a frame that a device obeys. The host sends this form of it at once when the board trips or the module is
     * stopped, and in each period from then on if the task no longer does. It also sends it while the board waits for
     * time sync.
     *
     * @param fill writes data that commands nothing. It must neither report nor change anything else.
     */
    @CanIgnoreReturnValue
    public Outbox safeState(FrameListener fill) {
        safeForm = fill;
        return this;
    }

    /**
     * Marks it as a torque command. It gets the first slot after its tick, and reports give its time from the pedals.
     * If its frames stop leaving, the drive ends.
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
        sentNs = board.time.nowNs;
        protectAndSend();
    }

    void sendSafeFormIfDue() {
        long nowNs = board.time.nowNs;
        boolean due = board.started ? !madeSafe || nowNs - sentNs > periodNs() : nowNs >= waitingDueNs || board.tripped;
        if (safeForm != null && due) {
            madeSafe = board.started;
            waitingDueNs = nowNs + periodNs();
            safeForm.onFrame(frame);
            protectAndSend();
        }
    }

    long periodNs() {
        return board.time.periodNs * (task == null ? 1 : task.interval);
    }

    private void protectAndSend() {
        if (frame.rank() != rank
                || frame.length() > length
                || frame.isFd() != fd
                || frame.hasRateSwitch() != rateSwitch) {
            throw new IllegalStateException("an outbox cannot change its id or grow, or change its kind of frame");
        }
        Protection.Sender sender = board.started ? protector : protectorWhileWaiting;
        if (sender != null) {
            sender.protect(frame);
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
