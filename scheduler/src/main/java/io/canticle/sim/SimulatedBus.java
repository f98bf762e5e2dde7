package io.canticle.sim;

import static java.util.Objects.requireNonNull;

import io.canticle.Internal;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.can.FrameListener;
import java.util.Arrays;
import org.agrona.collections.ArrayUtil;
import org.agrona.concurrent.NanoClock;

/**
 * A CAN bus with arbitration, acknowledgement, error counting, and frame lengths that are exact to the bit.
 *
 * <p>It has no thread. It catches up with the clock whenever a node is touched, and works out in order what happened
 * meanwhile, so its timestamps are exact however seldom that is. Not thread-safe.
 *
 * <p>A CAN FD frame has its own stuff bits counted, as ISO 11898-1:2015 has them. With the rate switch, the bits from
 * that switch to the end of the CRC take the data rate.
 */
public final class SimulatedBus {
    /** A node further than this from the bus's bit rate can neither send nor receive. */
    private static final double RATE_TOLERANCE = 0.01;

    /** Error flag, the other nodes' echo of it, and the delimiter. */
    private static final int ERROR_FRAME_BITS = 20;

    private static final int REJOIN_BITS = 128 * 11;
    private static final int SUSPEND_BITS = 8;
    private static final int SHORTEST_FRAME_BITS = 44;
    private static final int SLOW_BITS_OF_FD = 26;
    private static final long LONG_NS = 1L << 61;

    private enum Outcome {
        SENT,
        UNACKNOWLEDGED,
        DESTROYED
    }

    private final NanoClock clock;
    private final int bitrate;
    private final int dataBitrate;
    private final WireFormat wire = new WireFormat();
    private final CanFrame frame = new CanFrame();
    private final CanFrame shown = new CanFrame();
    private Seat[] seats = {};
    private FrameListener[] monitors = {};
    private long nowNs;
    private long freeNs;
    private long nextEventNs;
    private boolean busy;
    private boolean advancing;
    private Outcome outcome = Outcome.SENT;
    private int lengthCode;
    private long startNs;
    private long endNs;
    private boolean jammed;
    private long toDestroy;
    private long frames;
    private long errorFrames;
    private long busyNs;

    /** A classic bus. */
    public SimulatedBus(NanoClock clock, int bitrate) {
        this(clock, bitrate, 0);
    }

    /**
     * With a data bit rate other than 0, it carries CAN FD too. A simulated MCP2515 destroys such frames, as a real one
     * does.
     */
    public SimulatedBus(NanoClock clock, int bitrate, int dataBitrate) {
        if (bitrate <= 0) {
            throw new IllegalArgumentException("the bit rate must be positive, not " + bitrate);
        }
        this.clock = clock;
        this.bitrate = bitrate;
        this.dataBitrate = dataBitrate == 0 ? 0 : BusRate.requireData(bitrate, dataBitrate);
        nowNs = clock.nanoTime();
        freeNs = nowNs;
        nextEventNs = nowNs;
    }

    /**
     * Shows the listener every frame that was sent without error, stamped at its end. A monitor acknowledges nothing.
     */
    public void monitor(FrameListener listener) {
        monitors = ArrayUtil.add(monitors, requireNonNull(listener));
    }

    /** Works out what has happened up to the clock's present time. */
    public void catchUp() {
        advanceTo(clock.nanoTime());
    }

    /** While jammed, no new frame can start, as if a babbling node won every arbitration. */
    public void setJammed(boolean jam) {
        catchUp();
        jammed = jam;
        changed();
    }

    /** The next attempts to send end in error frames, as with a short circuit. Thirty-two put a sender bus-off. */
    public void destroyNext(long attempts) {
        catchUp();
        toDestroy = attempts;
    }

    public int bitrate() {
        return bitrate;
    }

    /** 0 on a classic bus. */
    public int dataBitrate() {
        return dataBitrate;
    }

    /** For a monitor: when the frame that it is being shown began. */
    @Internal
    public long frameStartNs() {
        return startNs;
    }

    /** Frames sent without error. */
    public long frames() {
        return frames;
    }

    public long errorFrames() {
        return errorFrames;
    }

    /** The time taken by all frames that have begun, with their gaps. */
    public long busyNs() {
        return busyNs;
    }

    void attach(BusNode node) {
        seats = ArrayUtil.add(seats, new Seat(node));
    }

    @SuppressWarnings("ReferenceEquality")
    void detach(BusNode node) {
        seats = Arrays.stream(seats).filter(seat -> seat.node != node).toArray(Seat[]::new);
    }

    long nowNs() {
        return nowNs;
    }

    /** Whether any other node would acknowledge a frame. */
    @SuppressWarnings("ReferenceEquality")
    boolean isAliveFor(BusNode node) {
        for (Seat seat : seats) {
            if (seat.node != node && seat.node.takesPart(nowNs)) {
                return true;
            }
        }
        return false;
    }

    /** No frame ends before this time, if no node is given anything new to send before {@code untouchedUntilNs}. */
    long earliestEndNs(long untouchedUntilNs) {
        long firstNs = nextEventNs - untouchedUntilNs < 0 ? nextEventNs : untouchedUntilNs;
        return busy ? endNs : firstNs + bitsNs(dataBitrate == 0 ? SHORTEST_FRAME_BITS : SLOW_BITS_OF_FD);
    }

    /** A node has something new to send, or may now send it. */
    void changed() {
        if (!busy) {
            nextEventNs = nowNs;
        }
    }

    /**
     * As {@link #changed}, at the node's own time. Another board may have advanced an idle bus a little past that,
     * which must not make the frame late.
     */
    void changedAt(long timeNs) {
        if (!busy && timeNs - nextEventNs < 0) {
            nextEventNs = timeNs;
        }
    }

    /** The sender has lost power or been reset in mid-frame. */
    @SuppressWarnings("ReferenceEquality")
    void abandon(BusNode node) {
        for (Seat seat : seats) {
            if (seat.node == node && seat.sending) {
                seat.sending = false;
                outcome = Outcome.DESTROYED;
            }
        }
    }

    void advanceTo(long timeNs) {
        if (advancing || timeNs - nowNs < 0) {
            return;
        }
        advancing = true;
        try {
            // A frame ends exactly at its time, but starts only once the clock is past its start, since other nodes may
            // still join arbitration at that instant.
            while (busy ? timeNs - endNs >= 0 : timeNs - nextEventNs > 0) {
                if (busy) {
                    nowNs = endNs;
                    finish();
                } else {
                    nowNs = nextEventNs;
                    startOrWait();
                }
            }
            nowNs = timeNs;
        } finally {
            advancing = false;
        }
    }

    private void startOrWait() {
        long waitNs = LONG_NS;
        if (freeNs - nowNs > 0) {
            waitNs = freeNs - nowNs;
        } else if (!jammed) {
            for (Seat seat : seats) {
                seat.readyInNs = readyInNs(seat.node);
                waitNs = Math.min(waitNs, seat.readyInNs);
            }
        }
        if (waitNs > 0) {
            nextEventNs = nowNs + waitNs;
        } else {
            start(arbitrate());
        }
    }

    private long readyInNs(BusNode node) {
        node.rejoinIfDue(nowNs);
        long readyInNs = node.readyInNs(nowNs);
        if (node.busOff) {
            return node.rejoinsByItself() ? Math.max(readyInNs, node.rejoinNs - nowNs) : BusNode.NOTHING;
        }
        node.suspended = node.suspended && node.suspendedUntilNs - nowNs > 0;
        return node.suspended ? Math.max(readyInNs, node.suspendedUntilNs - nowNs) : readyInNs;
    }

    /** Leaves the winners marked as sending. Returns whether two of them differ after the arbitration field. */
    private boolean arbitrate() {
        long best = Long.MAX_VALUE;
        boolean clash = false;
        for (Seat seat : seats) {
            seat.sending = seat.readyInNs <= 0;
            if (seat.sending) {
                CanFrame offered = seat.node.beginAttempt();
                seat.field = WireFormat.arbitrationField(offered);
                if (seat.field < best) {
                    best = seat.field;
                    frame.copyFrom(offered);
                    lengthCode = seat.node.attemptLengthCode();
                    clash = false;
                } else if (seat.field == best) {
                    clash |= !offered.isSameAs(frame) || seat.node.attemptLengthCode() != lengthCode;
                }
            }
        }
        for (Seat seat : seats) {
            if (seat.sending && seat.field != best) {
                seat.sending = false;
                seat.node.onAttemptEnded(BusNode.Attempt.LOST_ARBITRATION, nowNs);
            }
        }
        return clash;
    }

    private void start(boolean clash) {
        boolean destroyed = (clash && !settleClash()) || toDestroy > 0;
        boolean acknowledged = false;
        toDestroy = Math.max(toDestroy - 1, 0);
        for (Seat seat : seats) {
            BusNode node = seat.node;
            seat.inTune = Math.abs(node.bitrate() / bitrate - 1) <= RATE_TOLERANCE
                    && (!frame.isFd() || (dataBitrate > 0 && node.knowsFd()));
            seat.following = !seat.sending && !node.busOff && node.onFrameStart(nowNs);
            boolean active = seat.following && node.takesPart(nowNs);
            acknowledged |= active && seat.inTune;
            destroyed |= !seat.inTune && (seat.sending || (active && !node.isPassive()));
        }
        outcome = destroyed ? Outcome.DESTROYED : acknowledged ? Outcome.SENT : Outcome.UNACKNOWLEDGED;
        int bits = wire.frameBits(frame, lengthCode);
        int fastBits = dataBitrate == 0 ? 0 : wire.fastBits();
        bits -= fastBits;
        if (outcome != Outcome.SENT) {
            bits = (destroyed ? bits / 2 : bits - WireFormat.TAIL_BITS + 2) + ERROR_FRAME_BITS;
        }
        long fastNs = fastBits == 0 || destroyed ? 0 : fastBits * 1_000_000_000L / dataBitrate;
        startNs = nowNs;
        endNs = nowNs + fastNs + bitsNs(bits);
        freeNs = nowNs + fastNs + bitsNs(bits + WireFormat.GAP_BITS);
        busyNs += freeNs - nowNs;
        busy = true;
        for (Seat seat : seats) {
            if (seat.node.busOff) {
                // A whole frame holds just one run of 11 recessive bits.
                seat.node.rejoinNs += fastNs + bitsNs(bits + WireFormat.GAP_BITS - 11);
            }
        }
    }

    /** Once all senders are error-passive their error flags do no harm, and the first of them goes through. */
    private boolean settleClash() {
        for (Seat seat : seats) {
            if (seat.sending && !seat.node.isPassive()) {
                return false;
            }
        }
        boolean first = true;
        for (Seat seat : seats) {
            if (seat.sending && !first) {
                seat.sending = false;
                seat.node.onAttemptEnded(BusNode.Attempt.ERROR, nowNs);
            }
            first &= !seat.sending;
        }
        return true;
    }

    private void finish() {
        busy = false;
        nextEventNs = freeNs;
        frame.timestampNs(nowNs);
        if (outcome == Outcome.SENT) {
            frames++;
            for (FrameListener monitor : monitors) {
                monitor.onFrame(shown.copyFrom(frame));
            }
        } else {
            errorFrames++;
        }
        for (Seat seat : seats) {
            if (seat.sending) {
                seat.sending = false;
                finishSending(seat.node);
            } else if (seat.following) {
                finishReceiving(seat.node, seat.inTune);
            }
        }
    }

    private void finishSending(BusNode node) {
        if (outcome == Outcome.SENT) {
            node.transmitErrors = Math.max(node.transmitErrors - 1, 0);
        } else if (outcome == Outcome.DESTROYED || !node.isPassive()) {
            node.transmitErrors += 8;
        }
        if (node.transmitErrors > 255) {
            node.busOff = true;
            node.rejoinNs = nowNs + bitsNs(REJOIN_BITS);
        }
        node.suspended = node.isPassive();
        node.suspendedUntilNs = freeNs + bitsNs(SUSPEND_BITS);
        node.onAttemptEnded(outcome == Outcome.SENT ? BusNode.Attempt.SENT : BusNode.Attempt.ERROR, nowNs);
    }

    private void finishReceiving(BusNode node, boolean inTune) {
        boolean received = inTune && outcome == Outcome.SENT;
        if (node.takesPart(nowNs)) {
            node.receiveErrors =
                    received ? Math.clamp(node.receiveErrors - 1L, 0, 127) : Math.min(node.receiveErrors + 1, 255);
        }
        if (received) {
            node.onFrame(frame, lengthCode);
        } else {
            node.onDamagedFrame(frame, lengthCode, inTune && outcome == Outcome.UNACKNOWLEDGED);
        }
    }

    private long bitsNs(int bits) {
        return bits * 1_000_000_000L / bitrate;
    }

    /** A node, and its part in the frame on the wire. */
    private static final class Seat {
        final BusNode node;
        long readyInNs;
        long field;
        boolean sending;
        boolean following;
        boolean inTune;

        Seat(BusNode node) {
            this.node = node;
        }
    }
}
