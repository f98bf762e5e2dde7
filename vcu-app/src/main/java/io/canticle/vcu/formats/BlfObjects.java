package io.canticle.vcu.formats;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the objects in a stream of BLF. Writers pad each kind of object in their own way, and the size leaves that out,
 * so the next one is found by its signature.
 */
final class BlfObjects {
    static final int SIGNATURE = 0x4A42_4F4C;
    static final int HEAD_BYTES = 16;
    static final int MAX_BYTES = 16 << 20;

    /** Less than this cannot be a lost frame, whose head and time alone take as much. */
    private static final int LEAST_OBJECT_BYTES = 32;

    private final InputStream in;
    private final LogWarnings warnings;
    private boolean afterSignature;

    BlfObjects(InputStream in, LogWarnings warnings) {
        this.in = in;
        this.warnings = warnings;
    }

    /** Moves to the next object or the end. Returns how many bytes that passed if they may have been one, or else 0. */
    long skipPadding() throws IOException {
        int last = 0;
        long read = 0;
        long notZero = 0;
        while (!afterSignature) {
            int next = in.read();
            if (next < 0) {
                if (last >>> 24 == 'L'
                        || last >>> 16 == (SIGNATURE & 0xFFFF)
                        || last >>> 8 == (SIGNATURE & 0xFF_FFFF)) {
                    throw new EOFException();
                }
                break;
            }
            read++;
            notZero += next == 0 ? 0 : 1;
            last = (last >>> 8) | (next << 24);
            afterSignature = last == SIGNATURE;
        }
        int signatureBytes = last == SIGNATURE ? Integer.BYTES : 0;
        if (read - signatureBytes < LEAST_OBJECT_BYTES) {
            return 0;
        } else if (notZero > signatureBytes) {
            return read - signatureBytes;
        }
        warnings.once("zeros follow that are long enough to have been a frame; they are taken for padding");
        return 0;
    }

    /** After {@link #skipPadding}: the object's head without its signature, or null at the end. */
    @Nullable
    ByteBuffer head() throws IOException {
        if (!afterSignature) {
            return null;
        }
        afterSignature = false;
        ByteBuffer head = exactly(in, HEAD_BYTES - Integer.BYTES);
        if (head.getInt(4) < HEAD_BYTES || head.getInt(4) > MAX_BYTES) {
            throw new ZipException("an object's size is not from 16 bytes to 16 MB");
        }
        return head;
    }

    /** What follows this head. */
    ByteBuffer body(ByteBuffer head) throws IOException {
        return exactly(in, head.getInt(4) - HEAD_BYTES);
    }

    static ByteBuffer exactly(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
