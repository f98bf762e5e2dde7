package io.canticle.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Zeroed memory that C can read, kept as long as this object. It is reached through a direct buffer, which unlike a
 * segment links nothing on first use.
 */
final class NativeBuffer {
    final ByteBuffer bytes;
    final long address;

    NativeBuffer(int size) {
        bytes = ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
        address = MemorySegment.ofBuffer(bytes).address();
    }

    /** A C string. */
    static NativeBuffer of(String text) {
        byte[] encoded = text.getBytes(UTF_8);
        NativeBuffer buffer = new NativeBuffer(encoded.length + 1);
        buffer.bytes.put(0, encoded);
        return buffer;
    }

    /** Call after the native call that used the address, so that the memory is not freed during it. */
    @SuppressWarnings("ReachabilityFenceUsage") // If the call threw, C no longer has the address.
    void keep() {
        Reference.reachabilityFence(bytes);
    }
}
