package io.canticle.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Binds a {@link CanSocket} to a network interface by name. Binding can block, so this is not for the loop's thread.
 */
public final class CanInterface {
    /** The longest name, in bytes. */
    public static final int MAX_NAME = 15;

    /** From {@link #attach}: up, but with no carrier, which for CAN means bus-off. */
    public static final int NO_CARRIER = 1;

    private static final long SIOCGIFFLAGS = 0x8913;
    private static final long SIOCGIFHWADDR = 0x8927;
    private static final long SIOCGIFINDEX = 0x8933;
    private static final int CAN_RAW_FILTER = 1;
    private static final int IFREQ_BYTES = 40;
    private static final int IFREQ_VALUE = 16;
    private static final int IFF_UP = 0x1;
    private static final int IFF_RUNNING = 0x40;
    private static final int ARPHRD_CAN = 280;
    private static final int SOCKADDR_CAN_BYTES = 24;

    private final Descriptor socket;
    private final NativeBuffer request = new NativeBuffer(IFREQ_BYTES);

    CanInterface(Descriptor socket, String name) {
        this.socket = socket;
        byte[] bytes = name.getBytes(UTF_8);
        request.bytes.put(0, bytes, 0, Math.min(bytes.length, MAX_NAME));
    }

    /**
     * Binds to the interface that has the name now; one that was unplugged comes back under a new index. Returns 0,
     * {@link #NO_CARRIER}, or ENODEV, ENETDOWN, or EINVAL for an interface that is not CAN, as negative numbers.
     */
    public int attach() {
        int result = socket.control(SIOCGIFHWADDR, request);
        if (result < 0 || request.bytes.getShort(IFREQ_VALUE) != ARPHRD_CAN) {
            return result < 0 ? result : -Errno.EINVAL;
        }
        result = socket.control(SIOCGIFFLAGS, request);
        int flags = request.bytes.getShort(IFREQ_VALUE);
        if (result < 0 || (flags & IFF_UP) == 0) {
            return result < 0 ? result : -Errno.ENETDOWN;
        }
        result = socket.control(SIOCGIFINDEX, request);
        NativeBuffer address = new NativeBuffer(SOCKADDR_CAN_BYTES);
        address.bytes.putShort(0, (short) CanSocket.AF_CAN).putInt(4, request.bytes.getInt(IFREQ_VALUE));
        // When an interface is removed, the kernel also throws away the socket's filter that accepts everything.
        result = result < 0 ? result : socket.setOption(CanSocket.SOL_CAN_RAW, CAN_RAW_FILTER, 0, 0);
        result = result < 0 ? result : socket.bind(address);
        return result < 0 ? result : (flags & IFF_RUNNING) == 0 ? NO_CARRIER : 0;
    }
}
