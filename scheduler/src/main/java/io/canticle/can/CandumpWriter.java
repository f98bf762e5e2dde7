package io.canticle.can;

import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Writes frames in candump's log format, through a buffer and with no allocation. It blocks. Not thread-safe. */
final class CandumpWriter {
    private static final int MAX_LINE_BYTES = 128;

    private final OutputStream out;
    private final byte[] buffer = new byte[1 << 15];
    private int size;
    private int bufferedLines;
    private long lostLines;
    private @Nullable IOException failure;

    CandumpWriter(OutputStream out) {
        this.out = out;
    }

    void write(byte[] bus, long timeNs, CanFrame frame) {
        if (size > buffer.length - MAX_LINE_BYTES) {
            flush();
        }
        long micros = Math.max(timeNs, 0) / 1000;
        buffer[size++] = '(';
        putDecimal(micros / 1_000_000, 10);
        buffer[size++] = '.';
        putDecimal(micros % 1_000_000, 6);
        buffer[size++] = ')';
        buffer[size++] = ' ';
        System.arraycopy(bus, 0, buffer, size, bus.length);
        size += bus.length;
        buffer[size++] = ' ';
        size = FrameText.putCandump(buffer, size, frame);
        buffer[size++] = '\n';
        bufferedLines++;
    }

    private void putDecimal(long value, int digits) {
        long rest = value;
        for (int i = digits - 1; i >= 0; i--) {
            buffer[size + i] = (byte) ('0' + rest % 10);
            rest /= 10;
        }
        size += digits;
    }

    /** After the first failure nothing more is written, so that the file has no hole in its middle. */
    void flush() {
        if (size > 0 && failure == null) {
            try {
                out.write(buffer, 0, size);
            } catch (IOException e) {
                failure = e;
            }
        }
        if (failure != null) {
            lostLines += bufferedLines;
        }
        size = 0;
        bufferedLines = 0;
    }

    void close() {
        flush();
        try {
            out.close();
        } catch (IOException e) {
            failure = failure == null ? e : failure;
        }
    }

    long lostLines() {
        return lostLines;
    }

    @Nullable
    IOException failure() {
        return failure;
    }
}
