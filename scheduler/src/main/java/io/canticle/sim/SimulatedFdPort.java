package io.canticle.sim;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.can.FrameFifo;
import io.canticle.can.PortCounter;
import io.canticle.can.PortSlots;
import io.canticle.can.PortState;
import io.canticle.can.QueuedFrame;
import io.canticle.can.QueuedPort;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * A port on a simulated CAN FD bus. It models no chip and no kernel: its controller always offers the most urgent of
 * the frames that it has been given, and giving it one takes no time.
 */
public final class SimulatedFdPort extends QueuedPort {
    /** As many as an MCP2518FD's transmit queue can hold. */
    private static final int MAILBOXES = 32;

    private static final int READS_PER_POLL = 16;
    private static final long BUDGET_NS = 20_000;
    private static final long POLL_NS = 250_000;
    private static final int WARNING_ERRORS = 96;

    private final SimulatedBus bus;
    private final NanoClock busClock;
    private final Controller controller = new Controller();
    private final FrameFifo arrived = new FrameFifo(QUEUE_FRAMES);
    private final CanFrame frame = new CanFrame();
    /** First those that have left and are yet to be counted, in that order, and then those that wait. */
    private final QueuedFrame[] mailboxes = new QueuedFrame[MAILBOXES];

    private final long[] endsNs = new long[MAILBOXES];
    private int left;
    private int size;
    private @Nullable QueuedFrame sending;
    /** It was on the wire when it expired. If that attempt fails, there is no other. */
    private @Nullable QueuedFrame withdrawn;

    private long overflows;
    private boolean wentOff;

    /** The clock is the bus's and the scheduler's. */
    public SimulatedFdPort(SimulatedBus bus, NanoClock clock) {
        this(bus, clock, clock);
    }

    /** For a board whose scheduler has a clock of its own. */
    @Internal
    public SimulatedFdPort(SimulatedBus bus, NanoClock busClock, NanoClock clock) {
        super(clock);
        if (bus.dataBitrate() == 0) {
            throw new IllegalArgumentException("the bus has no data bit rate");
        }
        this.bus = bus;
        this.busClock = busClock;
        bus.advanceTo(busClock.nanoTime());
        bus.attach(controller);
        enter(PortState.ACTIVE);
    }

    @Override
    @Internal
    public long longestNs(CanFrame frame) {
        return new BusRate(bus.bitrate(), bus.dataBitrate()).longestNs(frame);
    }

    @Override
    public int dataBitrate() {
        return bus.dataBitrate();
    }

    @Override
    @Internal
    public boolean isIdeal() {
        return true;
    }

    @Override
    public long poll() {
        checkThread();
        if (state() == PortState.CLOSED) {
            return IDLE;
        }
        long busNs = busClock.nanoTime();
        long nowNs = clock.nanoTime();
        bus.advanceTo(busNs);
        settle(busNs, nowNs);
        boolean more = read(busNs, nowNs - busNs);
        enter(wentOff || controller.busOff ? PortState.BUS_OFF : errorState());
        wentOff = false;
        queue.expire(nowNs);
        load(busNs, nowNs);
        return more ? 0 : POLL_NS;
    }

    private PortState errorState() {
        boolean warned = Math.max(controller.transmitErrors, controller.receiveErrors) >= WARNING_ERRORS;
        return controller.isPassive() ? PortState.PASSIVE : warned ? PortState.WARNING : PortState.ACTIVE;
    }

    /** Another board may have moved the bus past this one's time. What ends after that is left for later. */
    private void settle(long busNs, long nowNs) {
        while (left > 0 && busNs - endsNs[0] >= 0) {
            long endNs = endsNs[0] + nowNs - busNs;
            System.arraycopy(endsNs, 1, endsNs, 0, --left);
            queue.sent(remove(0), endNs, 0);
        }
        withdrawn = sending != null && sending.isUnwanted(nowNs) ? sending : null;
        for (int i = size - 1; i >= left; i--) {
            if (!mailboxes[i].equals(sending) && mailboxes[i].isUnwanted(nowNs)) {
                queue.putBack(remove(i), nowNs);
            }
        }
    }

    /** Returns whether more may be waiting. */
    private boolean read(long busNs, long aheadNs) {
        count(PortCounter.OVERFLOWS, overflows);
        overflows = 0;
        for (int i = 0; i < READS_PER_POLL; i++) {
            CanFrame next = arrived.peek();
            if (next == null || next.timestampNs() - busNs > 0) {
                return false;
            }
            arrived.poll(frame);
            deliver(frame.timestampNs(frame.timestampNs() + aheadNs));
        }
        return true;
    }

    private void load(long busNs, long nowNs) {
        for (QueuedFrame next = queue.peek(); next != null; next = queue.peek()) {
            if (size < MAILBOXES) {
                queue.take();
                add(next, busNs);
                continue;
            }
            int last = find(false);
            if (last < 0 || !next.precedes(mailboxes[last])) {
                return;
            }
            queue.putBack(remove(last), nowNs);
        }
    }

    private void add(QueuedFrame entry, long busNs) {
        mailboxes[size++] = entry;
        bus.changedAt(busNs);
    }

    /** The most or the least urgent of those that wait, or -1. */
    private int find(boolean most) {
        int found = -1;
        for (int i = left; i < size; i++) {
            if (!mailboxes[i].equals(sending)
                    && !mailboxes[i].equals(withdrawn)
                    && (found < 0 || mailboxes[i].precedes(mailboxes[found]) == most)) {
                found = i;
            }
        }
        return found;
    }

    private QueuedFrame remove(int index) {
        QueuedFrame entry = mailboxes[index];
        System.arraycopy(mailboxes, index + 1, mailboxes, index, --size - index);
        return entry;
    }

    @Override
    protected PortSlots.Device slotDevice() {
        return new PortSlots.Device() {
            @Override
            public boolean prepare(QueuedFrame entry) {
                bus.advanceTo(busClock.nanoTime());
                settle(busClock.nanoTime(), clock.nanoTime());
                return size < MAILBOXES && !controller.busOff;
            }

            @Override
            public boolean start(QueuedFrame entry) {
                long busNs = busClock.nanoTime();
                bus.advanceTo(busNs);
                add(entry, busNs);
                return true;
            }
        };
    }

    @Override
    public long pollBudgetNs() {
        return BUDGET_NS;
    }

    @Override
    protected void closeDevice() {
        bus.advanceTo(busClock.nanoTime());
        bus.abandon(controller);
        bus.detach(controller);
        sending = null;
        settle(bus.nowNs(), clock.nanoTime());
    }

    private final class Controller extends BusNode {
        @Override
        long readyInNs(long nowNs) {
            return size > left + 1 || (size > left && !mailboxes[left].equals(withdrawn)) ? 0 : NOTHING;
        }

        @Override
        CanFrame beginAttempt() {
            QueuedFrame first = mailboxes[find(true)];
            sending = first;
            return first.frame();
        }

        @Override
        int attemptLengthCode() {
            return requireNonNull(sending).frame().length();
        }

        @Override
        void onAttemptEnded(Attempt result, long nowNs) {
            for (int i = left; i < size && result == Attempt.SENT; i++) {
                if (mailboxes[i].equals(sending)) {
                    QueuedFrame done = mailboxes[i];
                    mailboxes[i] = mailboxes[left];
                    mailboxes[left] = done;
                    endsNs[left++] = nowNs;
                }
            }
            sending = null;
            wentOff |= busOff;
        }

        @Override
        boolean takesPart(long nowNs) {
            return !busOff;
        }

        @Override
        boolean onFrameStart(long nowNs) {
            return true;
        }

        @Override
        void onFrame(CanFrame received, int lengthCode) {
            overflows += arrived.offer(received) ? 0 : 1;
        }

        @Override
        boolean knowsFd() {
            return true;
        }

        @Override
        double bitrate() {
            return bus.bitrate();
        }
    }
}
