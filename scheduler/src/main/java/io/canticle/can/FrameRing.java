package io.canticle.can;

import io.canticle.Internal;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.BitUtil;

/**
 * Carries frames from one thread to one other, with no lock and no allocation. Agrona's ring would need a JVM flag,
 * which the library does without.
 */
@Internal
public final class FrameRing {
    /** Receives each frame with the tag that it was offered with. The frame is reused after the call. */
    @FunctionalInterface
    public interface Reader {
        void onFrame(int tag, CanFrame frame);
    }

    /** The timestamp, the id, and the tag with the frame's form. The data follows. */
    private static final int HEAD_WORDS = 3;

    private static final int LEAST_WORDS = 128;

    private final long[] words;
    private final AtomicLong written = new AtomicLong();
    private final AtomicLong taken = new AtomicLong();
    private final CanFrame read = new CanFrame();

    /** Holds at least this many classic frames. One of 64 bytes takes the room of three. */
    public FrameRing(int frames) {
        words = new long[BitUtil.findNextPositivePowerOfTwo(Math.max((frames + 1) * (HEAD_WORDS + 1), LEAST_WORDS))];
    }

    /** Returns false if the ring is full. */
    public boolean offer(int tag, CanFrame frame) {
        long at = written.get();
        long end = at + HEAD_WORDS + frame.words();
        if (end - taken.get() > words.length) {
            return false;
        }
        words[index(at)] = frame.timestampNs();
        words[index(at + 1)] = frame.id();
        words[index(at + 2)] = ((long) tag << 8) | frame.form();
        for (int i = 0; i < frame.words(); i++) {
            words[index(at + HEAD_WORDS + i)] = frame.word(i);
        }
        written.setRelease(end);
        return true;
    }

    /** Reads up to {@code limit} frames, of those that are there now, and returns how many. */
    public int drain(Reader to, int limit) {
        int count = 0;
        for (long at = taken.get(), end = written.get(); at != end && count < limit; count++) {
            long header = words[index(at + 2)];
            read.setForm((int) words[index(at + 1)], (int) header & 0xFF).timestampNs(words[index(at)]);
            for (int i = 0; i < read.words(); i++) {
                read.setWord(i, words[index(at + HEAD_WORDS + i)]);
            }
            at += HEAD_WORDS + read.words();
            try {
                to.onFrame((int) (header >> 8), read);
            } finally {
                taken.setRelease(at);
            }
        }
        return count;
    }

    public boolean isEmpty() {
        return taken.get() == written.get();
    }

    private int index(long position) {
        return (int) position & (words.length - 1);
    }
}
