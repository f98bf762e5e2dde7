package io.canticle.driver.socketcan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.can.CanFrame;
import io.canticle.can.CanPort;
import io.canticle.can.PortCounter;
import io.canticle.can.PortException;
import io.canticle.can.PortState;
import io.canticle.can.QueuedFrame;
import io.canticle.can.QueuedPort;
import io.canticle.linux.CanInterface;
import io.canticle.linux.CanSocket;
import io.canticle.linux.Errno;
import io.canticle.linux.Libc;
import org.agrona.concurrent.NanoClock;

/**
 * A SocketCAN interface as a {@link CanPort}. Its bit rate is set outside, with {@code ip link}.
 *
 * <p>A frame counts as sent when the kernel echoes it. Up to three are in the kernel at once, and those cannot be
 * replaced, overtaken or expired. An interface that goes down or is unplugged is taken up again when it returns.
 */
public final class SocketCanPort extends QueuedPort {
    private static final int EXTENDED_FLAG = 0x8000_0000;
    private static final int REMOTE_FLAG = 0x4000_0000;
    private static final int ERROR_FLAG = 0x2000_0000;

    // From linux/can/error.h: classes in the id, and the controller's status in data byte 1.
    private static final int ERROR_CONTROLLER = 0x04;
    private static final int ERROR_BUS_OFF = 0x40;
    private static final int ERROR_RESTARTED = 0x100;
    private static final int STATUS_OVERFLOW = 0x01;
    private static final int STATUS_WARNING = 0x0C;
    private static final int STATUS_PASSIVE = 0x30;
    private static final int STATUS_ACTIVE = 0x40;

    private static final int READS_PER_POLL = 4;
    private static final long BUDGET_NS = 60_000;
    private static final long IDLE_POLL_NS = 500_000;
    private static final long BUSY_POLL_NS = 60_000;
    private static final long DROPS_EVERY_NS = 10_000_000;
    private static final long OLDEST_STAMP_NS = 1_000_000_000;

    private final CanSocket socket;
    private final InterfaceKeeper keeper;
    private final EchoWindow window = new EchoWindow(queue);
    private final CanFrame frame = new CanFrame();
    private long dropsCheckedNs;

    private SocketCanPort(CanSocket socket, InterfaceKeeper keeper, NanoClock clock) {
        super(clock);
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
        String failure = "cannot open SocketCAN interface " + name + ": ";
        if (!Libc.AVAILABLE) {
            throw new PortException(failure + "SocketCAN needs 64-bit Linux");
        }
        if (name.isEmpty() || name.getBytes(UTF_8).length > CanInterface.MAX_NAME) {
            throw new PortException(failure + "a name has 1 to 15 characters");
        }
        CanSocket socket = new CanSocket();
        int result = socket.open();
        CanInterface link = socket.interfaceNamed(name);
        result = result < 0 ? result : link.attach();
        if (result < 0) {
            socket.close();
            throw new PortException(failure + explain(name, -result));
        }
        SocketCanPort port = new SocketCanPort(socket, new InterfaceKeeper(link, name), clock);
        port.keeper.setLost(result == CanInterface.NO_CARRIER);
        port.enter(result == CanInterface.NO_CARRIER ? PortState.BUS_OFF : PortState.ACTIVE);
        port.keeper.start();
        return port;
    }

    private static String explain(String name, int errno) {
        return switch (errno) {
            case Errno.EAFNOSUPPORT, Errno.EPROTONOSUPPORT ->
                "this kernel has no CAN support; try: sudo modprobe can_raw";
            case Errno.ENODEV -> "there is no such interface; see: ip link show type can";
            case Errno.EINVAL -> "it is not a CAN interface; see: ip link show type can";
            case Errno.ENETDOWN ->
                "the interface is down; bring it up with: sudo ip link set " + name + " up type can bitrate 500000";
            default -> Errno.describe(errno);
        };
    }

    @Override
    public long poll() {
        if (state() == PortState.CLOSED) {
            return IDLE;
        }
        long nowNs = clock.nanoTime();
        queue.expire(nowNs);
        if (isOut() && !keeper.isLost()) {
            enter(PortState.ACTIVE);
        } else if (!isOut() && keeper.isLost()) {
            lose(PortState.DOWN);
        }
        boolean more = read();
        boolean refused = !isOut() && !write(nowNs);
        if (refused) {
            // The queue may be full, or the write may have used up the socket's one report of a lost interface.
            keeper.suspect();
        }
        if (!more) {
            window.checkTime(nowNs);
        }
        if (nowNs - dropsCheckedNs >= DROPS_EVERY_NS) {
            dropsCheckedNs = nowNs;
            count(PortCounter.OVERFLOWS, socket.newDrops());
        }
        boolean waiting = queue.peek() != null && !isOut() && !refused;
        return more || (waiting && window.hasRoom()) ? 0 : waiting ? BUSY_POLL_NS : IDLE_POLL_NS;
    }

    /** Returns false if the kernel would not take the frame. It then stays in the queue. */
    private boolean write(long nowNs) {
        QueuedFrame next = queue.peek();
        if (next == null || !window.hasRoom()) {
            return true;
        }
        CanFrame out = next.frame();
        int canId = out.id() | (out.isExtended() ? EXTENDED_FLAG : 0) | (out.isRemote() ? REMOTE_FLAG : 0);
        boolean taken = socket.send(canId, out.length(), out.data());
        if (taken) {
            queue.take();
            window.add(next, nowNs);
        }
        return taken;
    }

    /** Returns whether more may be waiting. */
    private boolean read() {
        for (int i = 0; i < READS_PER_POLL; i++) {
            int result = socket.receive();
            if (result != CanSocket.A_FRAME) {
                if (result == CanSocket.INTERFACE_LOST) {
                    lose(PortState.DOWN);
                }
                return false;
            }
            if ((socket.canId() & ERROR_FLAG) != 0) {
                onError(socket.canId(), (int) (socket.data() >>> 8) & 0xFF);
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
                .data(length, socket.data());
        if ((canId & REMOTE_FLAG) != 0) {
            frame.remote(length);
        }
        long ageNs = socket.ageNs();
        long nowNs = clock.nanoTime();
        frame.timestampNs(ageNs > 0 && ageNs < OLDEST_STAMP_NS ? nowNs - ageNs : nowNs);
        if (!socket.isEcho()) {
            deliver(frame);
        } else if (!window.onEcho(frame, nowNs)) {
            sentByDevice(frame);
        }
    }

    private void onError(int classes, int status) {
        count(PortCounter.BUS_ERRORS, 1);
        if ((classes & ERROR_BUS_OFF) != 0) {
            lose(PortState.BUS_OFF);
        } else if ((classes & ERROR_RESTARTED) != 0 && state() == PortState.BUS_OFF) {
            keeper.setLost(false);
            enter(PortState.ACTIVE);
        } else if ((classes & ERROR_CONTROLLER) != 0) {
            count(PortCounter.OVERFLOWS, status & STATUS_OVERFLOW);
            if (!isOut() && (status & (STATUS_PASSIVE | STATUS_WARNING | STATUS_ACTIVE)) != 0) {
                enter(
                        (status & STATUS_PASSIVE) != 0
                                ? PortState.PASSIVE
                                : (status & STATUS_WARNING) != 0 ? PortState.WARNING : PortState.ACTIVE);
            }
        }
    }

    private void lose(PortState how) {
        count(PortCounter.DEVICE_FAULTS, how == PortState.DOWN && state() != PortState.DOWN ? 1 : 0);
        enter(how);
        window.reset();
        keeper.setLost(true);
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
        for (int i = 0; i < QUEUE_FRAMES && !window.isEmpty() && read(); i++) {
            window.checkTime(clock.nanoTime());
        }
        count(PortCounter.OVERFLOWS, socket.newDrops());
        socket.close();
    }
}
