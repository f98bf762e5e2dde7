package io.canticle.vcu.feed;

import io.canticle.realtime.HelperThread;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.agrona.BitUtil;
import org.agrona.DirectBuffer;

/**
 * Carries a {@link Feed} to its listeners in this process. The loop only writes a ring, in which each listener has a
 * place of its own.
 *
 * <p>In real time each also has a thread of its own. One that is stuck holds nobody back: it is overtaken, and is told
 * what it lost. In virtual time the simulation's thread serves them all, and nothing is lost.
 *
 * <p>The ring holds about 7 s. That takes 3.5 MB for the example car, and 64 MB at most.
 */
public final class Listeners implements AutoCloseable {
    /** How long a listener may stand still, as on a stalled disk, and lose nothing. */
    private static final long HOLD_NS = 7_000_000_000L;

    /** What a full 500 kbit/s bus brings in that time: 32,768 frames, each with its error in timing. */
    private static final int FRAME_BYTES = 32_768 * 72;

    private static final int MOST_BYTES = 64 << 20;
    private static final long EVERY_NS = 10_000_000;

    private final Feed feed;
    private final boolean realTime;
    private final ByteBuffer memory;
    private final int pageBytes;
    private final SharedRing ring;
    private final List<HelperThread> threads = new ArrayList<>();
    private final List<Runnable> rounds = new ArrayList<>();
    private long unreadBytes;

    public Listeners(Feed feed, boolean realTime) {
        this.feed = feed;
        this.realTime = realTime;
        pageBytes = Math.max(SharedRing.PAGE_BYTES, BitUtil.findNextPositivePowerOfTwo(feed.rowBytes()));
        long tickNs = feed.catalog().boards().stream()
                .mapToLong(Catalog.Board::tickNs)
                .min()
                .orElseThrow();
        long counterBytes = (long) Double.BYTES * feed.catalog().counters().size() * (HOLD_NS / Feed.COUNTERS_EVERY_NS);
        long rowPages = Math.ceilDiv(HOLD_NS / tickNs, pageBytes / feed.rowBytes());
        // Readers keep two pages away from the writer, and one that is overtaken skips to a page's start.
        long pages = (realTime ? rowPages : 0) + (FRAME_BYTES + counterBytes) / pageBytes + 4;
        memory = ByteBuffer.allocateDirect(
                Math.clamp(pages, 8, Math.max(MOST_BYTES / pageBytes, 8)) * pageBytes + Long.BYTES);
        ring = new SharedRing(memory, pageBytes);
        feed.setSink(this::write);
    }

    private void write(DirectBuffer record, int length) {
        ring.write(record, length);
        // With the unused ends of pages, the records take up to twice their size.
        if (!realTime && (unreadBytes += length) > memory.capacity() / 8) {
            catchUp();
        }
    }

    /** Before the feed begins. The name is its thread's. In real time, the listener must not allocate. */
    public void add(String name, FeedListener listener) {
        RecordDecoder decoder = new RecordDecoder(feed.catalog(), listener);
        addReader(name, place -> {
            place.read(decoder);
            listener.afterBatch();
        });
    }

    void addReader(String name, Consumer<SharedRing> reader) {
        SharedRing place = new SharedRing(memory, pageBytes);
        Runnable round = () -> reader.accept(place);
        if (realTime) {
            threads.add(new HelperThread(name, EVERY_NS, round).start());
        } else {
            rounds.add(round);
        }
    }

    /**
     * In virtual time, gives the listeners all records so far. Call it often, or their work may fall inside a module's
     * call and be blamed on that module. In real time it does nothing.
     */
    public void catchUp() {
        unreadBytes = 0;
        for (int i = 0; i < rounds.size(); i++) {
            rounds.get(i).run();
        }
    }

    /** After the loop has stopped: ends the feed, and waits until every listener has had all of it. */
    @Override
    public void close() {
        feed.end();
        catchUp();
        threads.forEach(HelperThread::close);
    }
}
