package io.canticle.driver.socketcan;

import io.canticle.Internal;
import io.canticle.can.BusRate;
import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.PortCounter;
import io.canticle.can.PortException;
import io.canticle.can.PortSlots;
import io.canticle.can.PortState;
import io.canticle.can.QueuedFrame;
import io.canticle.can.QueuedPort;
import io.canticle.linux.CanLink;
import io.canticle.linux.CanSocket;
import io.canticle.linux.Errno;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.agrona.concurrent.NanoClock;

/**
 * A SocketCAN interface as a {@link CanPort}. Its bit rate is set outside, with {@code ip link}.
 *
 * <p>A frame counts as sent when the kernel echoes it. Up to three are in the kernel at once, and those cannot be
 * replaced, overtaken or expired. A candleLight adapter echoes a frame before sending it, so there a frame counts only
 * if no error follows its echo.
 *
 * <p>Error frames and netlink set the state, and bus-off ends only when one of them says so. An interface that goes
 * down or is unplugged is taken up again when it returns.
 */
public final class SocketCanPort extends QueuedPort implements AcknowledgementReports {
    private static final int EXTENDED_FLAG = 0x8000_0000;
    private static final int REMOTE_FLAG = 0x4000_0000;
    private static final int ERROR_FLAG = 0x2000_0000;

    /** By this factor at most, which is without the rate switch. */
    private static final int FD_FRAME_IS_LONGER = 5;

    private static final int READS_PER_POLL = 4;
    private static final long BUDGET_NS = 60_000;
    private static final long IDLE_POLL_NS = 500_000;
    private static final long BUSY_POLL_NS = 60_000;
    private static final long DROPS_EVERY_NS = 10_000_000;
    private static final long OLDEST_STAMP_NS = 1_000_000_000;

    private final CanSocket socket;
    private final InterfaceKeeper keeper;
    private final int dataBitrate;
    private final Delivery delivery = new Delivery(queue);
    private final EchoWindow window = new EchoWindow(queue, delivery);
    private final CanFrame frame = new CanFrame();
    private long followed = InterfaceReading.NONE;
    private long dropsCheckedNs;

    private SocketCanPort(CanSocket socket, InterfaceKeeper keeper, int dataBitrate, NanoClock clock) {
        super(clock);
        this.dataBitrate = dataBitrate;
        this.socket = socket;
        this.keeper = keeper;
        dropsCheckedNs = clock.nanoTime();
    }

    /**
     * Opens an interface such as {@code can0}.
     *
     * @param clock the scheduler's clock
     * @throws PortException with what to check
     */
    public static SocketCanPort open(String name, NanoClock clock) {
        return open(name, new BusRate(0, 0), false, _ -> {}, clock);
    }

    /**
     * As {@link #open(String, NanoClock)}, for CAN FD too. The data bit rate, which is set outside, is for planning.
     */
    public static SocketCanPort openFd(String name, int dataBitrate, NanoClock clock) {
        return open(name, new BusRate(0, BusRate.requireData(0, dataBitrate)), false, _ -> {}, clock);
    }

    /**
     * As {@link #open(String, NanoClock)}, and warns of the interface's settings, now and whenever they change.
     *
     * @param rate what the interface should have; its first rate is 0 for any
     * @param mayBeAbsent whether to wait for an interface that is missing or down, and not throw
     * @param warnings is called on this thread, and later on the port's own
     */
    @Internal
    public static SocketCanPort open(
            String name, BusRate rate, boolean mayBeAbsent, Consumer<String> warnings, NanoClock clock) {
        String failure = "cannot open SocketCAN interface " + name + ": ";
        CanLink link = Interfaces.openLink(name, failure);
        CanSocket socket = new CanSocket();
        int result = socket.open(rate.dataBitrate() > 0);
        InterfaceKeeper keeper = new InterfaceKeeper(name, link, socket.binder(), rate, warnings);
        result = result < 0 ? result : keeper.look();
        boolean absent = mayBeAbsent && (result == -Errno.ENODEV || result == -Errno.ENETDOWN);
        if (result < 0 && !absent) {
            link.close();
            socket.close();
            throw new PortException(failure + Interfaces.explain(name, -result, rate));
        }
        SocketCanPort port = new SocketCanPort(socket, keeper, rate.dataBitrate(), clock);
        if (absent) {
            port.beginAbsent();
        }
        port.follow(keeper.reading());
        keeper.start();
        return port;
    }

    @Override
    public int dataBitrate() {
        return dataBitrate;
    }

    @Override
    @Internal
    public String problem() {
        return keeper.problem();
    }

    @Override
    @Internal
    public long missedAcknowledgements() {
        return delivery.missedAcknowledgements();
    }

    @Override
    @Internal
    public boolean isUnacknowledged() {
        return delivery.isUnacknowledged();
    }

    @Override
    public long poll() {
        if (state() == PortState.CLOSED) {
            return IDLE;
        }
        long nowNs = beginPoll();
        long reading = keeper.reading();
        boolean more = read();
        if (!more) {
            // Only now is no error frame left that is older than the reading, or than the time.
            follow(reading);
            window.checkTime(nowNs);
        }
        boolean refused = !isOut() && !write(nowNs);
        if (nowNs - dropsCheckedNs >= DROPS_EVERY_NS) {
            dropsCheckedNs = nowNs;
            count(PortCounter.OVERFLOWS, socket.newDrops());
        }
        boolean waiting = queue.peek() != null && !isOut() && !refused;
        return more || (waiting && window.hasRoom()) ? 0 : waiting ? BUSY_POLL_NS : IDLE_POLL_NS;
    }

    /** Takes the state from netlink, unless the socket has had news since that was read. */
    private void follow(long reading) {
        if (reading == followed || !keeper.isCurrent(reading)) {
            return;
        }
        PortState found = InterfaceReading.state(reading);
        // With no controller to ask, a carrier that was never lost says nothing about an error frame's news.
        if (InterfaceReading.isFromController(reading)
                || state() == PortState.DOWN
                || found != InterfaceReading.state(followed)) {
            moveTo(found);
        }
        delivery.configure(
                InterfaceReading.echoesEarly(reading),
                InterfaceReading.isOneShot(reading),
                InterfaceReading.bitrate(reading) / (dataBitrate > 0 ? FD_FRAME_IS_LONGER : 1));
        followed = reading;
    }

    /** Returns false if the kernel would not take the frame. It then stays in the queue. */
    private boolean write(long nowNs) {
        QueuedFrame next = queue.peek();
        if (next == null || !window.hasRoom()) {
            return true;
        }
        boolean taken = write(next.frame());
        if (taken) {
            queue.take();
            window.add(next, nowNs);
        }
        return taken;
    }

    private boolean write(CanFrame out) {
        int canId = out.id() | (out.isExtended() ? EXTENDED_FLAG : 0) | (out.isRemote() ? REMOTE_FLAG : 0);
        for (int i = 0; i < (out.isFd() ? CanFrame.MAX_FD_LENGTH / Long.BYTES : 1); i++) {
            socket.putWord(i, i < out.words() ? out.word(i) : 0);
        }
        return socket.send(canId, out.length(), out.isFd(), out.hasRateSwitch());
    }

    /** The write is at the slot's instant. When the frame then starts is up to the kernel's driver. */
    @Override
    protected PortSlots.Device slotDevice() {
        return new PortSlots.Device() {
            @Override
            public boolean prepare(QueuedFrame entry) {
                return !isOut() && window.hasRoom();
            }

            @Override
            public boolean start(QueuedFrame entry) {
                boolean taken = write(entry.frame());
                if (taken) {
                    window.add(entry, clock.nanoTime());
                }
                return taken;
            }
        };
    }

    /** Returns whether more may be waiting. */
    private boolean read() {
        for (int i = 0; i < READS_PER_POLL; i++) {
            int result = socket.receive();
            if (result != CanSocket.A_FRAME) {
                if (result == CanSocket.INTERFACE_LOST) {
                    keeper.onLost();
                    moveTo(PortState.DOWN);
                }
                return false;
            }
            if ((socket.canId() & ERROR_FLAG) != 0) {
                onError(socket.canId(), (int) (socket.word(0) >>> 8) & 0xFF);
            } else {
                onFrame(socket.canId());
            }
        }
        return true;
    }

    private void onFrame(int canId) {
        boolean extended = (canId & EXTENDED_FLAG) != 0;
        int length = Math.min(socket.length(), CanFrame.MAX_LENGTH);
        frame.reset(canId & (extended ? CanFrame.MAX_EXTENDED_ID : CanFrame.MAX_STANDARD_ID), extended)
                .data(length, 0);
        if (socket.isFd()) {
            frame.fd(Math.min(socket.length(), CanFrame.MAX_FD_LENGTH), socket.hasRateSwitch());
        } else if ((canId & REMOTE_FLAG) != 0) {
            frame.remote(length);
        }
        for (int i = 0; i < frame.words(); i++) {
            frame.setWord(i, socket.word(i));
        }
        // Only a virtual interface passes on a length that CAN FD does not have.
        for (int i = socket.length(); i < frame.dataLength(); i++) {
            frame.setByte(i, 0);
        }
        long ageNs = socket.ageNs();
        long nowNs = clock.nanoTime();
        frame.timestampNs(ageNs > 0 && ageNs < OLDEST_STAMP_NS ? nowNs - ageNs : nowNs);
        if (!socket.isEcho()) {
            deliver(frame);
        } else if (!window.onEcho(frame, nowNs) && !delivery.echoesEarly()) {
            sentByDevice(frame);
        }
    }

    private void onError(int classes, int status) {
        count(PortCounter.BUS_ERRORS, 1);
        count(PortCounter.OVERFLOWS, ErrorFrames.isOverflow(classes, status) ? 1 : 0);
        if (ErrorFrames.isUnacknowledged(classes)) {
            delivery.onUnacknowledged(clock.nanoTime());
        }
        PortState reported = ErrorFrames.state(classes, status);
        if (reported != null) {
            keeper.onStateReported();
            // After a loss, the socket may still hold reports from before it.
            moveTo(state() == PortState.DOWN ? PortState.DOWN : reported);
        }
    }

    private void moveTo(PortState next) {
        if (next == state()) {
            return;
        }
        if (next == PortState.DOWN) {
            count(PortCounter.DEVICE_FAULTS, 1);
            window.reset();
        } else if (next == PortState.BUS_OFF) {
            window.onBusOff();
        }
        delivery.setFailing(next == PortState.PASSIVE || next == PortState.BUS_OFF);
        enter(next);
    }

    private boolean isOut() {
        return state() == PortState.DOWN || state() == PortState.BUS_OFF;
    }

    @Override
    public long pollBudgetNs() {
        return BUDGET_NS;
    }

    @Override
    protected void closeDevice() {
        keeper.close();
        readLastEchoes();
        // Twice, since the first wait may bring the echoes of the frames that the kernel still had.
        for (int i = 0; i < 2 && delivery.echoesEarly() && pending() > 0; i++) {
            long quietFromNs = clock.nanoTime();
            waitInRealTime(delivery.quietNs());
            if (readLastEchoes()) {
                delivery.confirmUpTo(quietFromNs);
            }
        }
        count(PortCounter.OVERFLOWS, socket.newDrops());
        socket.close();
    }

    /** Returns whether the socket was emptied, or no frame waits for news from it. */
    private boolean readLastEchoes() {
        for (int i = 0; i < QUEUE_FRAMES; i++) {
            if (pending() == 0 || !read()) {
                return true;
            }
        }
        return false;
    }

    /** The adapter does not run on the port's clock. */
    private static void waitInRealTime(long forNs) {
        long endNs = System.nanoTime() + forNs;
        for (long leftNs = forNs; leftNs > 0; leftNs = endNs - System.nanoTime()) {
            LockSupport.parkNanos(leftNs);
        }
    }
}
