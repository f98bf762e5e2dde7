package io.canticle.vcu.record;

import io.canticle.can.CanFrame;
import io.canticle.can.FrameRing;
import io.canticle.car.config.ConfigText;
import io.canticle.car.support.Units;
import io.canticle.module.Tap;
import io.canticle.module.Tunable;
import io.canticle.realtime.HelperThread;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes all that a board's modules see and do. In real time a thread of its own does the writing: the loop only puts
 * records in a ring, and what finds no room there is counted and marked as a gap.
 */
public final class Recorder implements Tap, AutoCloseable {
    private static final int RING_RECORDS = 32_767;
    private static final long WRITE_EVERY_NS = 50_000_000;
    private static final int WRITES_PER_SYNC = 20;

    private final OutputStream out;
    private final @Nullable FrameRing ring;
    private final Format format = new Format();
    private final byte[] buffer = new byte[2048 * Format.RECORD_BYTES];
    private final CanFrame scratch = new CanFrame();
    private final CanFrame gap = new CanFrame();
    private final FrameRing.Reader toBuffer = this::append;
    private final HelperThread thread = new HelperThread("record", WRITE_EVERY_NS, this::writeRing);
    private int size;
    private long unmarked;
    private long lost;
    private long writes;
    private volatile @Nullable IOException failure;

    public Recorder(OutputStream out, ConfigText config, List<Tunable> tunables, boolean inBackground) {
        this.out = out;
        ring = inBackground ? new FrameRing(RING_RECORDS) : null;
        byte[] header = Header.of(config, tunables.stream().map(Tunable::name).toList());
        write(header, header.length);
        if (inBackground) {
            thread.start();
        }
    }

    @Override
    public void onValue(int kind, int index, long value) {
        onFrame(kind, index, scratch.standard(0).data(8, value));
    }

    @Override
    public void onFrame(int kind, int bus, CanFrame frame) {
        if (unmarked > 0 && offer(Format.GAP << 16, gap.data(8, unmarked))) {
            unmarked = 0;
        }
        if (unmarked > 0 || !offer((kind << 16) | bus, frame)) {
            unmarked++;
            lost++;
        }
    }

    private boolean offer(int tag, CanFrame frame) {
        if (ring != null) {
            return ring.offer(tag, frame);
        }
        append(tag, frame);
        return true;
    }

    private void append(int tag, CanFrame frame) {
        if (size > buffer.length - Format.LONGEST_BYTES) {
            flush();
        }
        size = format.encode(tag >>> 16, tag & 0xFFFF, frame, buffer, size);
    }

    private void writeRing() {
        while (ring != null && !ring.isEmpty()) {
            ring.drain(toBuffer, Integer.MAX_VALUE);
        }
        flush();
        if (++writes % WRITES_PER_SYNC == 0) {
            sync();
        }
    }

    private void flush() {
        write(buffer, size);
        size = 0;
    }

    /** After a failure nothing more is written, so that the file is whole as far as it goes. */
    private void write(byte[] bytes, int length) {
        try {
            if (failure == null) {
                out.write(bytes, 0, length);
            }
        } catch (IOException e) {
            failure = e;
        }
    }

    /** So that a loss of power costs about a second. */
    private void sync() {
        try {
            if (out instanceof FileOutputStream file) {
                file.getFD().sync();
            }
        } catch (IOException notAFile) {
            // A pipe cannot be synced, and a disk that fails shows at the next write.
        }
    }

    /** Why the recording is not whole, if it is not. */
    public Optional<String> problem() {
        IOException cause = failure;
        if (cause != null) {
            return Optional.of("the recording ends early: " + cause.getMessage());
        }
        return lost == 0
                ? Optional.empty()
                : Optional.of(
                        "the recording has a gap of " + Units.count(lost, "record") + ": the disk did not keep up");
    }

    /** After the loop has stopped. */
    @Override
    public void close() {
        thread.close();
        append((unmarked > 0 ? Format.GAP : Format.END) << 16, gap.data(8, unmarked));
        flush();
        sync();
        try {
            out.close();
        } catch (IOException e) {
            failure = e;
        }
    }
}
