package io.canticle.can;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import io.canticle.scheduler.Scheduler;
import org.agrona.collections.ArrayUtil;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** What all ports share: both queues, the filter and the counters. A driver extends it and moves frames in its poll. */
@Internal
public abstract class QueuedPort implements CanPort {
    /** The number of frames that each of the two queues holds. */
    public static final int QUEUE_FRAMES = 512;

    /** How long tasks may read a port that is never polled. */
    private static final long READING_PATIENCE_NS = 1_000_000_000;

    protected final NanoClock clock;
    protected final TransmitQueue queue;
    private final PortCounters counters = new PortCounters();
    private final FrameFifo received = new FrameFifo(QUEUE_FRAMES);
    private final Monitors sent = new Monitors();
    private final Monitors arrived = new Monitors();
    private final PortUse use;
    private IdFilter filter = IdFilter.all();
    private volatile PortState state = PortState.DOWN;
    private boolean absentAtFirst;
    private boolean joined;
    private long droppedWhileAbsent;

    protected QueuedPort(NanoClock clock) {
        this.clock = clock;
        queue = new TransmitQueue(QUEUE_FRAMES, counters, sent, 0);
        use = new PortUse(clock, queue);
    }

    // Without these two, the JVM adds a message for each to this class, and may allocate it in the middle of a send.
    @Override
    public abstract long poll();

    @Override
    public abstract long pollBudgetNs();

    @Override
    public final boolean send(CanFrame frame, long lifetimeNs) {
        return offer(frame, false, lifetimeNs);
    }

    @Override
    public final boolean sendCyclic(CanFrame frame, long lifetimeNs) {
        return offer(frame, true, lifetimeNs);
    }

    private boolean offer(CanFrame frame, boolean cyclic, long lifetimeNs) {
        use.check(maySend() ? lifetimeNs : Long.MAX_VALUE);
        return !refuses(frame) && queue.offer(frame, cyclic, clock.nanoTime(), lifetimeNs);
    }

    /** As {@code send}, with a say in when the frame leaves. */
    @Internal
    public final boolean dispatch(CanFrame frame, Dispatch how) {
        use.check(maySend() ? how.lifetimeNs : Long.MAX_VALUE);
        return !refuses(frame) && queue.offer(frame, how, clock.nanoTime());
    }

    /** Whether a frame of this one's id is neither sent nor dropped yet. */
    @Internal
    public final boolean holds(CanFrame frame) {
        return queue.holds(frame);
    }

    /** Counts a frame that its sender has left out in favour of another of its id. */
    @Internal
    public final void countLeftOut() {
        count(PortCounter.OFFERED, 1);
        count(PortCounter.REPLACED, 1);
    }

    @Override
    @Internal
    public final void attachTo(Scheduler scheduler) {
        use.attachTo(scheduler);
    }

    /** For work that only listens: throws, as {@code receive} does, if no loop serves this port. */
    @Internal
    public final void checkServed() {
        use.check(READING_PATIENCE_NS);
    }

    /** Throws if a loop serves this port on another thread. */
    protected final void checkThread() {
        use.checkThread();
    }

    /** Checks the thread, drops the frames whose lifetime has ended, and returns the time. */
    protected final long beginPoll() {
        checkThread();
        long nowNs = clock.nanoTime();
        queue.expire(nowNs);
        return nowNs;
    }

    private boolean refuses(CanFrame frame) {
        boolean refused = state == PortState.CLOSED || !maySend() || (frame.isFd() && dataBitrate() == 0);
        if (refused) {
            count(PortCounter.OFFERED, 1);
            count(PortCounter.CANCELLED, 1);
        }
        return refused;
    }

    /** Whether the device can be told to start a frame at an instant. */
    @Internal
    public final boolean canKeepSlots() {
        return slotDevice() != null;
    }

    /** At set-up. A frame that starts later than the tolerance has missed its slot. */
    @Internal
    public final PortSlots useSlots(TransmitQueue.Gaps gaps, long toleranceNs) {
        PortSlots.Device device = requireNonNull(slotDevice());
        device.useSlots();
        queue.setGaps(gaps);
        return new PortSlots(queue, counters, device, clock, toleranceNs);
    }

    @Internal
    public final void setProbe(FrameProbe probe) {
        queue.setProbe(probe);
    }

    /**
     * Whether its controller always offers the most urgent frame that it has been given, as only a simulated one does.
     */
    @Internal
    public boolean isIdeal() {
        return false;
    }

    /** The most time that this frame takes on the bus, or 0 if the port does not say. */
    @Internal
    public long longestNs(CanFrame frame) {
        return 0;
    }

    /** Null for a port that cannot keep slots. */
    protected PortSlots.@Nullable Device slotDevice() {
        return null;
    }

    @Override
    public final boolean receive(CanFrame frame) {
        use.check(READING_PATIENCE_NS);
        return received.poll(frame);
    }

    @Override
    public final int available() {
        return received.size();
    }

    @Override
    public final int pending() {
        return queue.pending();
    }

    @Override
    @Internal
    public final int backlog() {
        return queue.backlog();
    }

    /** The scheduler's clock may run a little slower than this port's, as it follows a time master. */
    @Override
    @Internal
    public final void afterLongTick(long tookNs) {
        queue.renew(tookNs + tookNs / 100, clock.nanoTime());
    }

    @Override
    public void accept(IdFilter newFilter) {
        checkThread();
        filter = requireNonNull(newFilter);
    }

    @Override
    public final void onSent(FrameListener listener) {
        checkThread();
        sent.add(listener);
    }

    @Override
    public final void onReceived(FrameListener listener) {
        checkThread();
        arrived.add(listener);
    }

    @Override
    public final void reset() {
        checkThread();
        received.clear();
        counters.reset(pending());
        droppedWhileAbsent = 0;
    }

    @Override
    public final PortState state() {
        return state;
    }

    @Override
    public final PortCounters counters() {
        return counters;
    }

    @Override
    public final void close() {
        if (state == PortState.CLOSED) {
            return;
        }
        checkThread();
        queue.cancelAll();
        try {
            closeDevice();
        } finally {
            queue.failTaken();
            state = PortState.CLOSED;
        }
    }

    /** Why the device last failed, or could not be opened, with what to check. Empty if there is nothing to say. */
    @Internal
    public String problem() {
        return "";
    }

    /** Whether the port was opened without its device, to join the bus later. */
    @Internal
    public final boolean wasAbsentAtFirst() {
        return absentAtFirst;
    }

    /** Whether the device has ever been up. */
    @Internal
    public final boolean hasJoined() {
        return joined;
    }

    /** The part of {@code counters().dropped()} from before the device first appeared. */
    @Internal
    public final long droppedWhileAbsent() {
        return joined ? droppedWhileAbsent : counters.dropped();
    }

    /** For a driver that opens without its device. The state stays DOWN until it enters another. */
    protected final void beginAbsent() {
        absentAtFirst = true;
    }

    protected abstract void closeDevice();

    /** False in a mode that cannot send, so that frames are refused at once. */
    protected boolean maySend() {
        return true;
    }

    /** Hands over a frame from the device, with its timestamp set. */
    protected final void deliver(CanFrame frame) {
        if (!filter.accepts(frame) || (frame.isFd() && dataBitrate() == 0)) {
            count(PortCounter.FILTERED, 1);
            return;
        }
        count(PortCounter.RECEIVED, 1);
        if (!received.offer(frame)) {
            count(PortCounter.UNREAD, 1);
        }
        arrived.onFrame(frame);
    }

    /** Counts a frame that the device sent without going through the queue. */
    protected final void sentByDevice(CanFrame frame) {
        count(PortCounter.OFFERED, 1);
        count(PortCounter.SENT, 1);
        sent.onFrame(frame);
    }

    protected final void count(PortCounter counter, long amount) {
        counters.add(counter, amount);
    }

    /** Sets the state, and counts each entry into bus-off. */
    protected final void enter(PortState next) {
        if (next != state) {
            if (next == PortState.BUS_OFF) {
                count(PortCounter.BUS_OFFS, 1);
            }
            if (!joined) {
                joined = true;
                droppedWhileAbsent = counters.dropped();
            }
            state = next;
        }
    }

    private static final class Monitors implements FrameListener {
        /** Each listener gets a fresh copy, so that none can change what the next one sees. */
        private final CanFrame copy = new CanFrame();

        private FrameListener[] listeners = {};

        void add(FrameListener listener) {
            listeners = ArrayUtil.add(listeners, requireNonNull(listener));
        }

        @Override
        public void onFrame(CanFrame frame) {
            for (FrameListener listener : listeners) {
                listener.onFrame(copy.copyFrom(frame));
            }
        }
    }
}
