package io.canticle.module;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import io.canticle.can.QueuedPort;
import java.time.Duration;

/** One bus, as a module sets itself up on it. */
public final class ModuleBus {
    private final HostedModule module;
    private final HostBus bus;

    ModuleBus(HostedModule module, HostBus bus) {
        this.module = module;
        this.bus = bus;
    }

    public String name() {
        return bus.name;
    }

    /** Whether its port was opened for CAN FD. If not, start-up fails for an outbox or a handler of such frames. */
    public boolean carriesFd() {
        return bus.port.dataBitrate() > 0;
    }

    /**
     * Adds a task to this bus's table, behind those of the modules before this one. The period must be a whole number
     * of ticks. The host picks the offset.
     */
    @CanIgnoreReturnValue
    public ModuleTask every(Duration period, String name, Runnable task) {
        return module.addTask(bus, period, name, task);
    }

    /** The most time that this frame takes on the bus, or 0 if the port does not say. A simulated one does. */
    public long longestNs(CanFrame frame) {
        return Math.max(
                frame.longestBits() * bus.chipBitNs(), bus.port instanceof QueuedPort port ? port.longestNs(frame) : 0);
    }

    /** Claims the frame's id, and returns an outbox to send it. Start-up fails if another module sends that id. */
    public Outbox outbox(String name, CanFrame first) {
        module.requireSetUp();
        if (first.isFd()) {
            bus.requireFd();
        }
        bus.claim(first.id(), first.isExtended(), module.name);

        bus.outboxes.add(new Outbox(module, bus, name, first));
        module.outboxes.add(bus.outboxes.getLast());
        return bus.outboxes.getLast();
    }

    /**
     * Sends a frame at a fixed period, after {@code fill} has brought it up to date. A new frame replaces one that is
     * still waiting, and a frame that has waited two periods is dropped.
     */
    @CanIgnoreReturnValue
    public ModuleTask cyclic(Duration period, String name, CanFrame first, FrameListener fill) {
        Outbox outbox = outbox(name, first).sentEvery(period);
        return every(period, name, () -> {
                    fill.onFrame(outbox.frame());
                    outbox.send();
                })
                .sends(outbox);
    }

    /**
     * Says that this module's device keeps a block of standard ids for itself, as this key gives it. Start-up fails if
     * two blocks overlap, since one device's frames could be read as the other's.
     */
    public void reserveIds(String key, int first, int count) {
        module.requireSetUp();
        bus.reserve(new HostBus.IdBlock(module, key, first, count));
    }

    /** Tells the planner about a frame that another node sends, and how often. A period of zero means unknown. */
    public void expect(String name, CanFrame longest, Duration period) {
        bus.expect(name, longest, period.toNanos());
    }

    /**
     * As {@link #expect}, for a frame that the device sends only when it is asked. {@code vcu check} then allows a log
     * to lack it, or to have it at another pace.
     */
    public void expectReply(String name, CanFrame longest, Duration period) {
        expect(name, longest, period);
        bus.replies.add(HostBus.key(longest.id(), longest.isExtended()));
    }

    /**
     * Registers a handler for an id. It runs at the start of the tick after the frame arrives, before any task. The
     * frame may be remote or shorter than expected, and is never CAN FD.
     */
    public void on(int id, boolean extended, FrameListener handler) {
        module.requireSetUp();
        bus.handle(id, extended, false, module, handler);
    }

    /** As {@link #on}, for a handler that takes CAN FD frames as well as classic ones. */
    public void onFd(int id, boolean extended, FrameListener handler) {
        module.requireSetUp();
        bus.requireFd();
        bus.handle(id, extended, true, module, handler);
    }
}
