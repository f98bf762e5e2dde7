package io.canticle.car.messages;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A cyclic frame that a device obeys. Its safe form leaves at once on a trip, goes on if the task has failed, and is
 * also sent while the board waits for time sync.
 */
public final class CyclicCommand {
    /** Writes the frame's data. */
    public interface Content {
        /** If {@code safe}, it must command nothing, and must neither report nor change anything. */
        void fill(CanFrame frame, boolean safe);
    }

    public final Outbox outbox;

    private final ModuleContext context;
    private final long periodNs;
    private final Content content;
    private final Protection.@Nullable Sender sender;

    /** The wait is not recorded, so it must not move the other's counter. */
    private final Protection.@Nullable Sender senderWhileWaiting;

    private long sentNs;
    private long waitingDueNs = Long.MIN_VALUE;
    private boolean madeSafe;

    public CyclicCommand(
            ModuleContext context,
            String name,
            CanFrame first,
            Duration period,
            @Nullable Protection protection,
            Content content) {
        this.context = context;
        this.content = content;
        periodNs = period.toNanos();
        outbox = context.bus().outbox(name, first).replacing().lifetime(period.multipliedBy(2));
        sender = protection == null ? null : protection.sender();
        senderWhileWaiting = protection == null ? null : protection.sender();
    }

    /** From the task that {@code sends} the outbox. */
    public void send() {
        sentNs = context.nowNs();
        send(false, sender);
    }

    private void send(boolean safe, Protection.@Nullable Sender protector) {
        content.fill(outbox.frame(), safe);
        if (protector != null) {
            protector.protect(outbox.frame());
        }
        outbox.send();
    }

    public void safeState() {
        if (!madeSafe || context.nowNs() - sentNs > periodNs) {
            madeSafe = true;
            send(true, sender);
        }
    }

    public void onWaitingTick() {
        if (context.nowNs() >= waitingDueNs || context.isTripped()) {
            waitingDueNs = context.nowNs() + periodNs;
            send(true, senderWhileWaiting);
        }
    }
}
