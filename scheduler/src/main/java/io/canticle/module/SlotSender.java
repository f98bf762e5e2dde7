package io.canticle.module;

import io.canticle.analysis.Slot;
import io.canticle.analysis.SlotBus;
import io.canticle.analysis.SlotPlanner;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.can.Dispatch;
import io.canticle.can.PortSlots;
import io.canticle.can.QueuedPort;
import io.canticle.can.TransmitQueue;
import io.canticle.driver.spi.SpiCosts;
import io.canticle.scheduler.Scheduler;
import io.canticle.scheduler.TimedWork;
import io.canticle.scheduler.WaitingClock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a board's slots: works out each frame's instant, has its port send it then, and finds gaps for the others. */
final class SlotSender implements TimedWork {
    private final Scheduler scheduler;
    private final long tickNs;
    private final List<PortSlots> ports = new ArrayList<>();
    private @Nullable PortSlots next;

    SlotSender(Scheduler scheduler, long tickNs) {
        this.scheduler = scheduler;
        this.tickNs = tickNs;
    }

    void add(SlotBus bus, QueuedPort port, List<Outbox> outboxes) {
        BusGaps gaps = new BusGaps(
                bus, outboxes.stream().filter(outbox -> outbox.slot != null).toArray(Outbox[]::new));
        gaps.port = port.useSlots(gaps, gaps.rate.bitNs());
        gaps.port.onLoop(scheduler.background()::hasOverslept);
        ports.add(gaps.port);
    }

    /**
     * Sets the instants of a frame that its task is sending now. After missed ticks a task runs off its own tick, and
     * its slot is in the past.
     */
    void aim(Dispatch how, ModuleTask task, Slot slot) {
        long ticksAgo = Math.floorMod(scheduler.tickNumber() - task.offset, task.interval);
        long instantNs =
                scheduler.nextTickNs() - (1 + ticksAgo) * tickNs + slot.phaseNs(runAt(scheduler.tickNumber(), task));
        how.when = Dispatch.When.IN_ITS_SLOT;
        how.prepareNs = instantNs - slot.prepareLeadNs();
        how.startNs = instantNs - slot.startLeadNs();
    }

    /**
     * A port with a backlog can keep no slot. Its frames join its queue when their time comes, and the loop goes on.
     */
    @Override
    public long nextNs(long otherwiseNs) {
        long nextNs = otherwiseNs;
        next = null;
        for (int i = 0; i < ports.size(); i++) {
            PortSlots port = ports.get(i);
            if (port.isEmpty()) {
                continue;
            }
            if (port.hasBacklog()) {
                port.missUpTo(scheduler.clock().nanoTime());
            } else if (port.prepareNs() - nextNs < 0) {
                nextNs = port.prepareNs();
                next = port;
            }
        }
        return nextNs;
    }

    @Override
    public boolean run(WaitingClock clock) {
        return next != null && next.sendFirst(clock);
    }

    @Override
    public boolean isPending() {
        for (int i = 0; i < ports.size(); i++) {
            if (!ports.get(i).isEmpty()) {
                return true;
            }
        }
        return false;
    }

    /** At each tick. It matters only to a program that runs ticks with no {@code TickLoop}, and so keeps no slot. */
    void missOverdue(long nowNs) {
        for (int i = 0; i < ports.size(); i++) {
            ports.get(i).missUpTo(nowNs);
        }
    }

    /** The time from now until this instant on the scheduler's clock, or 0 if it has passed. */
    long untilNs(long instantNs) {
        return Math.max(instantNs - scheduler.clock().nanoTime(), 0);
    }

    private static long runAt(long tick, ModuleTask task) {
        return Math.floorDiv(tick - task.offset, task.interval);
    }

    /** On a trip. The safe state waits for nothing. */
    void end() {
        for (int i = 0; i < ports.size(); i++) {
            ports.get(i).end();
        }
    }

    private final class BusGaps implements TransmitQueue.Gaps {
        final BusRate rate;
        private final long loadingNs;
        private final SlotBus.@Nullable Window window;
        private final SlotBus.Window shared = SlotBus.Window.shared(tickNs);
        private final Outbox[] outboxes;

        @Nullable
        PortSlots port;

        // The first slot that a later tick will fill, and the tick for which that was worked out.
        private long comingNs;
        private long knownForNs;
        private boolean known;

        BusGaps(SlotBus bus, Outbox[] outboxes) {
            this.outboxes = outboxes;
            SpiCosts spi = bus.spi();
            rate = bus.rate();
            loadingNs = spi == null ? 0 : spi.transferNs(4, 26);
            window = bus.window();
        }

        @Override
        public long longestNs(CanFrame frame) {
            return rate.longestNs(frame);
        }

        @Override
        public boolean fits(long wireNs) {
            long nowNs = scheduler.clock().nanoTime();
            long lengthNs = loadingNs + wireNs;
            long sinceTickNs = Math.floorMod(nowNs - scheduler.nextTickNs(), tickNs);
            boolean ours = window == null || window.holds(sinceTickNs, lengthNs) || shared.holds(sinceTickNs, lengthNs);
            return ours
                    && (port == null || port.isEmpty() || port.prepareNs() - nowNs >= lengthNs)
                    && comingNs() - nowNs >= lengthNs;
        }

        private long comingNs() {
            long nextTickNs = scheduler.nextTickNs();
            if (!known || knownForNs != nextTickNs) {
                known = true;
                knownForNs = nextTickNs;
                long soonestNs = Long.MAX_VALUE / 4;
                for (Outbox outbox : outboxes) {
                    if (outbox.task != null && outbox.slot != null) {
                        long ticks =
                                Math.floorMod(outbox.task.offset - scheduler.tickNumber() - 1, outbox.task.interval);
                        long phaseNs = outbox.slot.phaseNs(runAt(scheduler.tickNumber() + 1 + ticks, outbox.task));
                        soonestNs = Math.min(soonestNs, ticks * tickNs + phaseNs - outbox.slot.prepareLeadNs());
                    }
                }
                comingNs = nextTickNs + soonestNs;
            }
            return comingNs;
        }

        @Override
        public long patienceNs() {
            return SlotPlanner.patienceNs(tickNs);
        }
    }
}
