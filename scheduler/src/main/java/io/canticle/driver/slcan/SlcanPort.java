package io.canticle.driver.slcan;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.FrameRing;
import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.can.QueuedFrame;
import io.canticle.can.QueuedPort;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * An SLCAN adapter as a {@link CanPort}: {@code SlcanPort.builder(500_000).openSerial(device, 115_200, clock)}.
 *
 * <p>Two threads of its own do the I/O, and reconnect if the link breaks. A frame counts as sent when the adapter has
 * accepted it, or with firmware that never answers, when it was written: SLCAN does not say when it reached the bus.
 * Frames are handed over no faster than the bus can carry them, so that they wait here, in order of urgency, rather
 * than in the adapter.
 */
public final class SlcanPort extends QueuedPort {
    private static final long BUDGET_NS = 10_000;
    private static final long IDLE_POLL_NS = 250_000;
    private static final long CLOSING_NS = 200_000_000;
    private static final int READS_PER_POLL = 16;

    /** How far ahead of the bus the adapter may be. */
    private static final int LEAD_BITS = 2 * 135;

    private final Adapter adapter;
    private final Exchange exchange;
    private final BusRate rate;
    private final long bitNs;
    private final boolean listenOnly;
    private final @Nullable QueuedFrame[] slots = new QueuedFrame[Exchange.SLOTS];
    private final CanFrame outgoing = new CanFrame();
    private final FrameRing.Reader onResult = this::onResult;
    private final FrameRing.Reader onIncoming = this::onIncoming;
    private int inFlight;

    private long busFreeNs;

    /** Add this to System.nanoTime(), which the I/O threads use, to get the time on the port's clock. */
    private long offsetNs;

    SlcanPort(Adapter adapter, boolean present, Exchange exchange, BusRate rate, boolean listenOnly, NanoClock clock) {
        super(clock);
        this.adapter = adapter;
        this.exchange = exchange;
        this.listenOnly = listenOnly;
        this.rate = rate;
        bitNs = rate.bitNs();
        busFreeNs = clock.nanoTime();
        if (present) {
            enter(PortState.ACTIVE);
        } else {
            beginAbsent();
        }
    }

    /**
     * Begins the settings for a bus of this bit rate, in bit/s.
     *
     * @throws IllegalArgumentException if neither Lawicel nor CANable firmware has that rate
     */
    public static SlcanSettings builder(int bitrate) {
        return new SlcanSettings(bitrate);
    }

    @Override
    public long poll() {
        checkThread();
        if (state() == PortState.CLOSED) {
            return IDLE;
        }
        long nowNs = clock.nanoTime();
        offsetNs = nowNs - System.nanoTime();
        exchange.results.drain(onResult, Exchange.SLOTS);
        exchange.incoming.drain(onIncoming, READS_PER_POLL);
        enter(exchange.state);
        catchUp(PortCounter.OVERFLOWS, exchange.overflows);
        catchUp(PortCounter.MALFORMED, exchange.malformed);
        catchUp(PortCounter.BUS_ERRORS, exchange.busErrors);
        catchUp(PortCounter.DEVICE_FAULTS, exchange.faults);
        queue.expire(nowNs);
        long delayNs = state() == PortState.DOWN ? IDLE_POLL_NS : handOver(nowNs);
        return exchange.incoming.isEmpty() ? delayNs : 0;
    }

    private void catchUp(PortCounter counter, AtomicLong news) {
        count(counter, news.get() == 0 ? 0 : news.getAndSet(0));
    }

    private long handOver(long nowNs) {
        for (int slot = 0; slot < slots.length; slot++) {
            QueuedFrame next = queue.peek();
            if (next == null) {
                break;
            }
            long leadNs = Math.max(busFreeNs - nowNs, 0);
            if (leadNs > LEAD_BITS * bitNs) {
                return Math.min(leadNs - LEAD_BITS * bitNs, IDLE_POLL_NS);
            }
            if (slots[slot] == null
                    && exchange.outgoing.offer(
                            slot, outgoing.copyFrom(next.frame()).timestampNs(next.deadlineNs() - offsetNs))) {
                queue.take();
                slots[slot] = next;
                inFlight++;
                busFreeNs = nowNs + leadNs + rate.longestNs(next.frame());
            }
        }
        return IDLE_POLL_NS;
    }

    private void onResult(int tag, CanFrame stamp) {
        QueuedFrame entry = requireNonNull(slots[tag % Exchange.SLOTS]);
        slots[tag % Exchange.SLOTS] = null;
        inFlight--;
        int outcome = tag / Exchange.SLOTS;
        if (outcome == Exchange.SENT) {
            queue.sent(entry, stamp.timestampNs() + offsetNs, 0);
        } else if (outcome == Exchange.NOT_TRIED && entry.isUnwanted(clock.nanoTime())) {
            queue.putBack(entry, clock.nanoTime());
        } else {
            // Do not requeue even a frame that was never tried: a later frame of its id may have left meanwhile.
            queue.fail(entry);
        }
    }

    private void onIncoming(int unusedTag, CanFrame frame) {
        deliver(frame.timestampNs(frame.timestampNs() + offsetNs));
    }

    @Override
    public int dataBitrate() {
        return rate.dataBitrate();
    }

    @Internal
    @Override
    public String problem() {
        return exchange.problem;
    }

    @Override
    public long pollBudgetNs() {
        return BUDGET_NS;
    }

    @Override
    protected boolean maySend() {
        return !listenOnly;
    }

    @Override
    protected void closeDevice() {
        long endNs = System.nanoTime() + CLOSING_NS;
        while (inFlight > 0 && System.nanoTime() - endNs < 0) {
            LockSupport.parkNanos(poll());
        }
        adapter.close();
    }
}
