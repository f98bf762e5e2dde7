package io.canticle.vcu.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.car.board.PublishedValues;
import io.canticle.car.support.Units;
import io.canticle.realtime.Threads;
import io.canticle.vcu.support.CsvText;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code --values}: every published value as CSV, a row a tick. In real time the loop only copies the numbers into a
 * ring, and another thread writes them; a row that finds no room is counted. Neither thread allocates.
 */
public final class ValuesFile implements AutoCloseable {
    private static final int RING_CELLS = 1 << 19;
    private static final int BUFFER_BYTES = 1 << 16;
    private static final long WRITE_EVERY_NS = 50_000_000;
    private static final long SECOND_NS = 1_000_000_000;

    private final OutputStream out;
    private final DoubleSupplier[] sources;
    private final int rows;
    private final long[] timesNs;
    private final double[] cells;
    private final StringBuilder text = new StringBuilder(BUFFER_BYTES);
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private final @Nullable Thread thread;
    private volatile long added;
    private volatile long written;
    private volatile boolean closing;
    private volatile @Nullable IOException failure;
    private long lost;

    public ValuesFile(OutputStream out, List<PublishedValues.Named> values, boolean inBackground) {
        this.out = out;
        sources = values.stream().map(PublishedValues.Named::number).toArray(DoubleSupplier[]::new);
        rows = inBackground ? Math.max(RING_CELLS / (sources.length + 1), 256) : 1;
        timesNs = new long[rows];
        cells = new double[rows * sources.length];
        byte[] header = Stream.concat(Stream.of("time_s"), values.stream().map(value -> CsvText.cell(value.name())))
                .collect(Collectors.joining(",", "", "\n"))
                .getBytes(UTF_8);
        write(header, header.length);
        thread = inBackground
                ? Thread.ofPlatform().name("canticle-values").daemon().start(this::keepWriting)
                : null;
    }

    /** On the loop's thread, after a tick. */
    public void addRow(long timeNs) {
        long row = added;
        if (row - written == rows) {
            lost++;
            return;
        }
        int slot = (int) (row % rows);
        timesNs[slot] = timeNs;
        for (int i = 0; i < sources.length; i++) {
            cells[slot * sources.length + i] = sources[i].getAsDouble();
        }
        added = row + 1;
        if (thread == null) {
            formatRows();
        }
    }

    private void keepWriting() {
        while (!closing) {
            formatRows();
            flush();
            LockSupport.parkNanos(WRITE_EVERY_NS);
        }
    }

    private void formatRows() {
        for (long row = written; row < added; written = ++row) {
            int slot = (int) (row % rows);
            appendTime(timesNs[slot]);
            for (int i = 0; i < sources.length; i++) {
                append(cells[slot * sources.length + i]);
            }
            text.append('\n');
            flushIfFull();
        }
    }

    /** With no zeros at the end. */
    private void appendTime(long timeNs) {
        text.append(timeNs / SECOND_NS);
        long restNs = timeNs % SECOND_NS;
        if (restNs > 0) {
            text.append('.');
        }
        for (long digitNs = SECOND_NS / 10; restNs > 0; restNs %= digitNs, digitNs /= 10) {
            text.append(restNs / digitNs);
        }
    }

    private void append(double number) {
        text.append(',');
        if (number == Math.rint(number) && Math.abs(number) < 1e15) {
            text.append((long) number);
        } else if (!Double.isNaN(number)) {
            text.append(number);
        }
        flushIfFull();
    }

    private void flushIfFull() {
        if (text.length() > BUFFER_BYTES / 2) {
            flush();
        }
    }

    private void flush() {
        for (int i = 0; i < text.length(); i++) {
            buffer[i] = (byte) text.charAt(i);
        }
        write(buffer, text.length());
        text.setLength(0);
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

    /** Why the file is not whole, if it is not. */
    public Optional<String> problem() {
        IOException cause = failure;
        if (cause != null) {
            return Optional.of("the values end early: " + cause.getMessage());
        }
        return lost == 0
                ? Optional.empty()
                : Optional.of(Units.count(lost, "row") + " missing from the values: the disk did not keep up");
    }

    /** After the loop has stopped. */
    @Override
    public void close() {
        closing = true;
        if (thread != null) {
            LockSupport.unpark(thread);
            Threads.join(thread);
        }
        formatRows();
        flush();
        try {
            out.close();
        } catch (IOException e) {
            failure = e;
        }
    }
}
