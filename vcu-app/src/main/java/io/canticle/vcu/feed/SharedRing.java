package io.canticle.vcu.feed;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * A ring with one writer and any number of readers, which the writer knows nothing of. It overwrites what is oldest,
 * and never reads the ring, so no reader can hold it up or mislead it. Each thread has an object of its own.
 *
 * <p>No record crosses the end of a page. So, unlike with Agrona's broadcast buffer, a reader can begin at the oldest
 * page, and gets what happened before it came.
 */
final class SharedRing {
    /** The size of a page in the file that other processes read. */
    static final int PAGE_BYTES = 1 << 17;

    /** The size of that file's ring. */
    static final int BYTES = 32 * PAGE_BYTES + Long.BYTES;

    private final UnsafeBuffer ring;
    private final UnsafeBuffer copy;
    private final int pageBytes;
    private final int ringBytes;
    private long position;

    /** The memory holds whole pages, and then 8 bytes for the count of all bytes written. */
    SharedRing(ByteBuffer memory, int pageBytes) {
        this.pageBytes = pageBytes;
        ring = new UnsafeBuffer(memory);
        ringBytes = memory.capacity() - Long.BYTES;
        copy = new UnsafeBuffer(ByteBuffer.allocateDirect(pageBytes));
    }

    /** A record that is longer than a page is cut short. Only a row can be, and it loses no value of the catalog. */
    void write(DirectBuffer record, int recordLength) {
        int length = Math.min(recordLength, pageBytes);
        // The last count must be visible before these bytes are, or a reader could take them for the old ones.
        VarHandle.storeStoreFence();
        if (position + length > nextPage(position)) {
            ring.putInt(offset() + Records.LENGTH, 0);
            position = nextPage(position);
        }
        int at = offset();
        ring.putBytes(at, record, 0, length);
        ring.putInt(at + Records.LENGTH, length);
        position += length;
        ring.putLongRelease(ringBytes, position);
    }

    /** Passes on what has been written since the last call. What was overwritten meanwhile is left out. */
    void read(RecordSink sink) {
        long end = ring.getLongAcquire(ringBytes);
        while (position < end) {
            int length = ring.getInt(offset() + Records.LENGTH);
            boolean fits = length >= Records.BODY && length % 8 == 0 && length <= nextPage(position) - position;
            if (fits) {
                copy.putBytes(0, ring, offset(), length);
            }
            VarHandle.loadLoadFence();
            // The writer may be padding one page and writing into the next, so two pages are out of bounds.
            long oldest = ring.getLongAcquire(ringBytes) - ringBytes + 2L * pageBytes;
            if (position < oldest) {
                position = nextPage(oldest);
            } else if (fits) {
                position += length;
                sink.accept(copy, length);
            } else {
                position = nextPage(position);
            }
        }
    }

    private int offset() {
        return (int) (position % ringBytes);
    }

    private long nextPage(long at) {
        return (at / pageBytes + 1) * pageBytes;
    }
}
