package io.canticle.linux;

import java.util.ArrayList;
import java.util.List;

/**
 * Names that only one holder can have, among all users of a network namespace. Each is an abstract socket address, so
 * there is no file to be left behind: it is free again when the process ends, however that ends.
 */
public final class NameLocks implements AutoCloseable {
    private final Errno errno = new Errno();
    private final List<Integer> sockets = new ArrayList<>();

    /** Returns 0, or a negative errno: EADDRINUSE if another holds the name. */
    public int take(String name) {
        int socket = errno.call("socket", UnixAddress.AF_UNIX, UnixAddress.SOCK_DGRAM_NONBLOCK_CLOEXEC, 0);
        if (socket < 0) {
            return socket;
        }
        sockets.add(socket);
        NativeBuffer address = UnixAddress.of("@" + name);
        int result = errno.call("bind", socket, address.address, address.bytes.capacity());
        address.keep();
        return result;
    }

    @Override
    public void close() {
        sockets.forEach(socket -> errno.call("close", socket));
        sockets.clear();
    }
}
