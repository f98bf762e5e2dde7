package io.canticle.can;

import io.canticle.Internal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The frames that a port has yet to send, most urgent first and in order within an id. For drivers only.
 *
 * <p>A driver {@link #take}s a frame, and later settles it with {@link #sent}, {@link #putBack} or {@link #fail}.
 * Taken frames count towards the capacity. Every frame that does not leave goes to a counter.
 *
 * <p>With slots, a frame that has one is held out of the drivers' sight until then, and other frames are shown only
 * when they fit in a gap. Held frames are replaced, cancelled and counted like the rest, and keep their id's order.
 *
 * <p>Not thread-safe. Nothing allocates. Adding costs a binary search and one array move; taking is constant.
 */
@Internal
public final class TransmitQueue {
    /** Keeps deadlines comparable by subtraction. */
    private static final long MAX_LIFETIME_NS = 1L << 61;

    /** Says whether the bus is free of slots for long enough. */
    public interface Gaps {
        /** Whether frames that take this long in all, handed over now, will have ended before the next slot. */
        boolean fits(long wireNs);

        long longestNs(CanFrame frame);

        /** How long a frame waits for a gap at most. */
        long patienceNs();
    }

    private final PortCounters counters;
    private final FrameListener sentListener;

    /** Sorted so that the next to leave is last. */
    private final QueuedFrame[] waiting;

    private final HeldFrames held;
    private final QueuedFrame[] taken;

    private final QueuedFrame[] free;
    private int waitingCount;
    private int takenCount;
    private int freeCount;
    private long nextSequence;
    private boolean polled;
    private long earliestDeadlineNs;
    private final Dispatch plain = new Dispatch();
    private @Nullable Gaps gaps;
    private @Nullable FrameProbe probe;

    /** As of the last call that gave the time. Every poll begins with one. */
    private long lastNowNs;

    TransmitQueue(int capacity, PortCounters counters, FrameListener sentListener, long firstSequence) {
        this.counters = counters;
        this.sentListener = sentListener;
        nextSequence = firstSequence;
        free = new QueuedFrame[capacity];
        Arrays.setAll(free, i -> new QueuedFrame());
        freeCount = capacity;
        waiting = free.clone();
        taken = free.clone();
        held = new HeldFrames(free.clone());
    }

    boolean offer(CanFrame frame, boolean cyclic, long nowNs, long lifetimeNs) {
        plain.cyclic = cyclic;
        plain.lifetimeNs = lifetimeNs;
        return offer(frame, plain, nowNs);
    }

    boolean offer(CanFrame frame, Dispatch how, long nowNs) {
        counters.add(PortCounter.OFFERED, 1);
        lastNowNs = nowNs;
        long rank = QueuedFrame.urgency(frame);
        if (how.safeState) {
            replace(rank, true);
            rank += QueuedFrame.SAFE_STATE;
        }
        if (how.cyclic) {
            replace(rank, false);
        }
        if (freeCount == 0 && !makeRoom(rank, nowNs)) {
            counters.add(PortCounter.QUEUE_FULL, 1);
            return false;
        }
        QueuedFrame entry = fill(frame, how.cyclic, nowNs, how.lifetimeNs);
        entry.rank = rank;
        entry.overdue = how.safeState;
        entry.sender = how.sender;
        entry.madeNs = how.madeNs;
        entry.runsLeftOut = how.runsLeftOut;
        entry.prepareNs = how.prepareNs;
        entry.startNs = how.startNs;
        if (how.when == Dispatch.When.IN_A_GAP && gaps != null) {
            entry.patientUntilNs += Math.min(gaps.patienceNs(), (entry.deadlineNs - nowNs) / 2);
        }
        boolean inSlot = how.when == Dispatch.When.IN_ITS_SLOT;
        // An older frame of this id must not be overtaken while it waits for its slot.
        for (int i = held.size() - 1; i >= 0; i--) {
            if (held.get(i).rank == rank && (!inSlot || held.get(i).startNs - how.startNs >= 0)) {
                missSlot(held.removeAt(i));
            }
        }
        if (inSlot) {
            held.add(entry);
        } else {
            insert(entry);
        }
        return true;
    }

    /** Null ends the waiting for gaps. */
    void setGaps(@Nullable Gaps slotGaps) {
        gaps = slotGaps;
    }

    void setProbe(FrameProbe frameProbe) {
        probe = frameProbe;
    }

    @Nullable
    QueuedFrame firstHeld() {
        return held.first();
    }

    /** Gives up the slot of {@link #firstHeld()}, so that the frame leaves as soon as it can. */
    void missFirstHeld() {
        missSlot(held.removeAt(0));
    }

    private void missSlot(QueuedFrame entry) {
        counters.add(PortCounter.MISSED_SLOTS, 1);
        insert(entry);
    }

    /** Takes {@link #firstHeld()} for the device. Returns false, and misses its slot, if it may not leave now. */
    boolean takeFirstHeld(long nowNs) {
        lastNowNs = nowNs;
        QueuedFrame entry = held.removeAt(0);
        int ahead = firstNotLessUrgent(entry.rank);
        if (entry.isUnwanted(nowNs) || hasBacklog() || (ahead < waitingCount && waiting[ahead].rank == entry.rank)) {
            missSlot(entry);
            return false;
        }
        taken[takenCount++] = entry;
        return true;
    }

    /** Whether a frame waits that will not wait for a gap. */
    boolean hasBacklog() {
        for (int i = 0; i < waitingCount; i++) {
            if (lastNowNs - waiting[i].patientUntilNs >= 0) {
                return true;
            }
        }
        return false;
    }

    /** The frames that will not wait for a gap, and the overdue ones that the device has. */
    int backlog() {
        int count = 0;
        for (int i = 0; i < waitingCount; i++) {
            count += lastNowNs - waiting[i].patientUntilNs >= 0 ? 1 : 0;
        }
        for (int i = 0; i < takenCount; i++) {
            count += taken[i].overdue ? 1 : 0;
        }
        return count;
    }

    /** The frames that were offered within this time have had no chance to leave. Their lifetimes begin again. */
    void renew(long withinNs, long nowNs) {
        lastNowNs = nowNs;
        for (int i = 0; i < waitingCount + held.size(); i++) {
            QueuedFrame entry = i < waitingCount ? waiting[i] : held.get(i - waitingCount);
            if (nowNs - entry.offeredNs <= withinNs) {
                entry.deadlineNs += nowNs - entry.offeredNs;
                entry.patientUntilNs = entry.offeredNs;
                entry.overdue = true;
            }
        }
    }

    /** Whether frames wait, even if {@link #peek} shows none for want of a gap. */
    public boolean hasWaiting() {
        return waitingCount > 0;
    }

    private QueuedFrame fill(CanFrame frame, boolean cyclic, long nowNs, long lifetimeNs) {
        QueuedFrame entry = free[--freeCount];
        entry.frame.copyFrom(frame);
        entry.rank = QueuedFrame.urgency(frame);
        entry.sequence = nextSequence++;
        entry.deadlineNs = nowNs + Math.min(Math.max(lifetimeNs, 0), MAX_LIFETIME_NS);
        entry.offeredNs = nowNs;
        entry.overdue = false;
        entry.cyclic = cyclic;
        entry.fate = null;
        entry.patientUntilNs = nowNs;
        entry.sender = FrameProbe.NO_SENDER;
        return entry;
    }

    /** Replaces the cyclic frame of this rank, or with {@code all} every frame of it. */
    private void replace(long rank, boolean all) {
        for (int i = held.size() - 1; i >= 0; i--) {
            if ((all || held.get(i).cyclic) && held.get(i).rank == rank) {
                release(held.removeAt(i), PortCounter.REPLACED);
            }
        }
        int at = firstNotLessUrgent(rank);
        while (at < waitingCount && waiting[at].rank == rank) {
            if (all || waiting[at].cyclic) {
                release(removeAt(at), PortCounter.REPLACED);
            } else {
                at++;
            }
        }
        for (int i = 0; i < takenCount; i++) {
            QueuedFrame entry = taken[i];
            if ((all || entry.cyclic) && entry.rank == rank && entry.fate == null) {
                entry.fate = PortCounter.REPLACED;
            }
        }
    }

    /** A flood of unimportant frames must not shut out an urgent one, so the least urgent gives way. */
    private boolean makeRoom(long rank, long nowNs) {
        dropExpired(nowNs);
        if (freeCount == 0 && waitingCount > 0 && waiting[0].rank > rank) {
            release(removeAt(0), PortCounter.QUEUE_FULL);
        }
        return freeCount > 0;
    }

    /**
     * Drops the waiting frames whose lifetime has ended. Takes constant time until the earliest deadline has passed.
     */
    public void expire(long nowNs) {
        polled = true;
        dropExpired(nowNs);
    }

    /** Whether a poll has begun since the last call. */
    boolean takePolled() {
        boolean was = polled;
        polled = false;
        return was;
    }

    private void dropExpired(long nowNs) {
        lastNowNs = nowNs;
        if (waitingCount == 0 || nowNs - earliestDeadlineNs < 0) {
            return;
        }
        int kept = 0;
        for (int i = 0; i < waitingCount; i++) {
            QueuedFrame entry = waiting[i];
            if (nowNs - entry.deadlineNs >= 0) {
                release(entry, PortCounter.EXPIRED);
            } else {
                noteDeadline(entry, kept);
                waiting[kept++] = entry;
            }
        }
        waitingCount = kept;
    }

    /** The frame that should leave next. Call {@link #expire} first. */
    public @Nullable QueuedFrame peek() {
        if (waitingCount == 0) {
            return null;
        }
        QueuedFrame next = waiting[waitingCount - 1];
        return gaps == null || hasBacklog() || gaps.fits(takenNs(gaps) + gaps.longestNs(next.frame)) ? next : null;
    }

    private long takenNs(Gaps slotGaps) {
        long sumNs = 0;
        for (int i = 0; i < takenCount; i++) {
            sumNs += slotGaps.longestNs(taken[i].frame);
        }
        return sumNs;
    }

    /** Takes the frame that {@link #peek} has just shown. */
    public void take() {
        QueuedFrame entry = waiting[--waitingCount];
        entry.handedOverNs = lastNowNs;
        taken[takenCount++] = entry;
    }

    /**
     * Takes a new frame that goes straight to the device. Returns null, and counts nothing, if there is no room or it
     * would pass a waiting frame that should leave first.
     */
    public @Nullable QueuedFrame takeDirect(CanFrame frame, long nowNs, long lifetimeNs) {
        if (freeCount == 0 || held.size() > 0 || firstNotLessUrgent(QueuedFrame.urgency(frame)) < waitingCount) {
            return null;
        }
        counters.add(PortCounter.OFFERED, 1);
        QueuedFrame entry = fill(frame, false, nowNs, lifetimeNs);
        taken[takenCount++] = entry;
        return entry;
    }

    /** The taken frame has left, at this time or up to {@code windowNs} before it. */
    public void sent(QueuedFrame entry, long timeNs, long windowNs) {
        untake(entry);
        release(entry, PortCounter.SENT);
        entry.frame.timestampNs(timeNs, windowNs);
        if (probe != null && entry.sender != FrameProbe.NO_SENDER) {
            probe.onSent(entry.frame, entry.sender, entry.madeNs, entry.handedOverNs, entry.runsLeftOut);
        }
        sentListener.onFrame(entry.frame);
    }

    /** The taken frame is known not to have left. It returns to its old place unless it is unwanted. */
    public void putBack(QueuedFrame entry, long nowNs) {
        untake(entry);
        if (entry.isUnwanted(nowNs)) {
            release(entry, entry.fate != null ? entry.fate : PortCounter.EXPIRED);
        } else {
            insert(entry);
        }
    }

    /** The taken frame failed, or nobody can tell whether it left. It is not tried again. */
    public void fail(QueuedFrame entry) {
        untake(entry);
        release(entry, entry.fate == PortCounter.CANCELLED ? PortCounter.CANCELLED : PortCounter.SEND_FAILED);
    }

    /** Drops all waiting frames, and marks the taken ones as unwanted. */
    public void cancelAll() {
        while (held.size() > 0) {
            release(held.removeAt(0), PortCounter.CANCELLED);
        }
        while (waitingCount > 0) {
            release(waiting[--waitingCount], PortCounter.CANCELLED);
        }
        for (int i = 0; i < takenCount; i++) {
            if (taken[i].fate == null) {
                taken[i].fate = PortCounter.CANCELLED;
            }
        }
    }

    /** Fails every taken frame, for when the device is lost. */
    public void failTaken() {
        while (takenCount > 0) {
            fail(taken[0]);
        }
    }

    /** Whether a frame of this one's id is neither sent nor dropped yet. */
    boolean holds(CanFrame frame) {
        long rank = QueuedFrame.urgency(frame);
        boolean found = false;
        for (int i = 0; i < pending() && !found; i++) {
            int past = i - takenCount;
            QueuedFrame entry =
                    past < 0 ? taken[i] : past < waitingCount ? waiting[past] : held.get(past - waitingCount);
            found = QueuedFrame.urgency(entry.frame) == rank;
        }
        return found;
    }

    int pending() {
        return waitingCount + held.size() + takenCount;
    }

    private int firstNotLessUrgent(long rank) {
        int low = 0;
        int high = waitingCount;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (waiting[middle].rank > rank) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private void insert(QueuedFrame entry) {
        int at = firstNotLessUrgent(entry.rank);
        while (at < waitingCount && entry.precedes(waiting[at])) {
            at++;
        }
        noteDeadline(entry, waitingCount);
        System.arraycopy(waiting, at, waiting, at + 1, waitingCount - at);
        waiting[at] = entry;
        waitingCount++;
    }

    private void noteDeadline(QueuedFrame entry, int others) {
        if (others == 0 || entry.deadlineNs - earliestDeadlineNs < 0) {
            earliestDeadlineNs = entry.deadlineNs;
        }
    }

    private QueuedFrame removeAt(int index) {
        QueuedFrame entry = waiting[index];
        System.arraycopy(waiting, index + 1, waiting, index, --waitingCount - index);
        return entry;
    }

    private void untake(QueuedFrame entry) {
        for (int i = 0; i < takenCount; i++) {
            if (taken[i].sequence == entry.sequence) {
                taken[i] = taken[--takenCount];
                return;
            }
        }
        throw new IllegalStateException("the frame was settled twice");
    }

    private void release(QueuedFrame entry, PortCounter counter) {
        free[freeCount++] = entry;
        counters.add(counter, 1);
    }
}
