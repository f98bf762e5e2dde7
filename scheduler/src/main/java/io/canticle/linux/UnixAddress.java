package io.canticle.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

/** {@code struct sockaddr_un}. The JDK's own sockets have neither datagrams nor abstract names. */
final class UnixAddress {
    static final int AF_UNIX = 1;
    static final int SOCK_DGRAM_NONBLOCK_CLOEXEC = 2 | 0x800 | 0x8_0000;

    private UnixAddress() {}

    /** A path, or after an {@code @} an abstract name. The kernel refuses one that is too long. */
    static NativeBuffer of(String name) {
        byte[] bytes = name.replaceFirst("^@", "\0").getBytes(UTF_8);
        NativeBuffer address = new NativeBuffer(Short.BYTES + bytes.length);
        address.bytes.putShort(0, (short) AF_UNIX).put(Short.BYTES, bytes);
        return address;
    }
}
