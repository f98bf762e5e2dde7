package io.canticle.can;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.canticle.Internal;
import io.canticle.realtime.HelperThread;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A log in candump's format, of any number of buses that are served by one thread.
 *
 * <p>A failure to write never reaches that thread. Ask for {@link #lostFrames()} and {@link #failure()} after closing.
 */
public final class CandumpLog implements AutoCloseable {
    /** Seven seconds of a full 500 kbit/s bus. */
    private static final int RING_FRAMES = 32_767;

    private static final long WRITER_SLEEP_NS = 20_000_000;
    private static final Pattern BUS_NAME = Pattern.compile("[!-~]{1,15}");

    private final LineFormat format;
    private final CandumpWriter writer;
    private final List<byte[]> buses = new CopyOnWriteArrayList<>();
    private final FrameRing.Reader toWriter = this::write;
    private final @Nullable FrameRing ring;
    private final HelperThread thread = new HelperThread("log", WRITER_SLEEP_NS, this::flush);

    private volatile long offsetNs;
    private long overflowed;
    /** What the lines count their times from. */
    private long originNs;

    private boolean hasHeader;

    private CandumpLog(OutputStream out, LineFormat format, @Nullable FrameRing ring) {
        this.format = format;
        this.writer = new CandumpWriter(out, format);
        // So that the first frame finds its classes loaded.
        format.header(List.of(), 0);
        this.ring = ring;
    }

    /** For real time: a thread of the log's own does the writing, and a frame that finds no room is counted as lost. */
    public static CandumpLog inBackground(OutputStream out) {
        CandumpLog log = new CandumpLog(out, LineFormat.CANDUMP, new FrameRing(RING_FRAMES));
        log.thread.start();
        return log;
    }

    /** For virtual time: the caller's thread does the writing, and waits for it. */
    public static CandumpLog direct(OutputStream out) {
        return direct(out, LineFormat.CANDUMP);
    }

    @Internal
    public static CandumpLog direct(OutputStream out, LineFormat format) {
        return new CandumpLog(out, format, null);
    }

    /**
     * Sets the log's time base: a frame stamped {@code clockNs} is logged at {@code logNs}, such as the Unix time or 0.
     */
    public void alignTime(long clockNs, long logNs) {
        offsetNs = logNs - clockNs;
    }

    /** A listener that logs frames under this interface name, of 1 to 15 ASCII characters with no space. */
    public FrameListener bus(String name) {
        if (!BUS_NAME.matcher(name).matches()) {
            throw new IllegalArgumentException("a bus name has 1 to 15 ASCII characters and no space");
        }
        int tag = buses.size();
        buses.add(name.getBytes(US_ASCII));
        return frame -> {
            if (ring == null) {
                write(tag, frame);
            } else if (!ring.offer(tag, frame)) {
                overflowed++;
            }
        };
    }

    private void write(int tag, CanFrame frame) {
        long timeNs = frame.timestampNs() + offsetNs;
        if (!hasHeader) {
            writeHeader(timeNs);
        }
        writer.write(tag + 1, buses.get(tag), timeNs - originNs, frame);
    }

    /**
     * Buses are not in order among each other, so the origin is a whole second that lies well before the first frame.
     */
    private void writeHeader(long firstNs) {
        hasHeader = true;
        if (format != LineFormat.CANDUMP) {
            originNs = Math.max(firstNs / 1_000_000_000 - 1, 0) * 1_000_000_000;
            writer.write(format.header(
                    buses.stream().map(name -> new String(name, US_ASCII)).toList(), originNs));
        }
    }

    /** Passes all lines so far to the stream. Only the thread that does the writing may call it. */
    @Internal
    public void flush() {
        while (ring != null && !ring.isEmpty()) {
            ring.drain(toWriter, Integer.MAX_VALUE);
        }
        writer.flush();
    }

    /** Frames that are missing from the log, because the writer fell behind or writing failed. */
    public long lostFrames() {
        return overflowed + writer.lostLines();
    }

    /** The first error in writing or closing the stream, if any. Ask after {@link #close()}. */
    public Optional<IOException> failure() {
        return Optional.ofNullable(writer.failure());
    }

    /** Writes what is left and closes the stream. Call it after the loop has stopped. */
    @Override
    public void close() {
        thread.close();
        if (!hasHeader) {
            writeHeader(0);
        }
        writer.write(format.footer());
        writer.close();
    }
}
