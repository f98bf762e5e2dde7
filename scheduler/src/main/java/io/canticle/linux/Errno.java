package io.canticle.linux;

import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;

/** Where one thread's native calls leave errno, and the values that callers tell apart. */
public final class Errno {
    public static final int EPERM = 1;
    public static final int ENOENT = 2;
    public static final int EINTR = 4;
    public static final int ENXIO = 6;
    public static final int EAGAIN = 11;
    public static final int ENOMEM = 12;
    public static final int EACCES = 13;
    public static final int EBUSY = 16;
    public static final int ENODEV = 19;
    public static final int EINVAL = 22;
    public static final int ENOTTY = 25;
    public static final int EPROTONOSUPPORT = 93;
    public static final int EAFNOSUPPORT = 97;
    public static final int ENETDOWN = 100;
    public static final int ENOBUFS = 105;

    private final NativeBuffer state =
            new NativeBuffer((int) Linker.Option.captureStateLayout().byteSize());

    final MemorySegment segment = MemorySegment.ofBuffer(state.bytes);

    Errno() {}

    /** The result of a call, or the negative errno if it failed. On Linux errno is all the state that is captured. */
    int check(long result) {
        return result < 0 ? -state.bytes.getInt(0) : (int) result;
    }

    /** In the C library's words, for a positive or negative errno. */
    public static String describe(int errno) {
        return switch (Math.abs(errno)) {
            case EPERM -> "operation not permitted";
            case ENOENT -> "no such file or directory";
            case ENXIO, ENODEV -> "no such device";
            case EAGAIN -> "resource temporarily unavailable";
            case ENOMEM -> "cannot allocate memory";
            case EACCES -> "permission denied";
            case EBUSY -> "device or resource busy";
            case EINVAL -> "invalid argument";
            case ENOTTY -> "inappropriate ioctl for device";
            case EPROTONOSUPPORT, EAFNOSUPPORT -> "protocol not supported";
            case ENETDOWN -> "network is down";
            default -> "errno " + Math.abs(errno);
        };
    }
}
