package io.canticle.vcu.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.canticle.car.support.Units;
import io.canticle.vcu.feed.FeedListener;
import io.canticle.vcu.feed.Row;
import io.canticle.vcu.support.CsvText;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code --values}: every published value as CSV, a row a tick. It does not allocate. */
public final class ValuesFile implements FeedListener, AutoCloseable {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final long SECOND_NS = 1_000_000_000;

    private final OutputStream out;
    private final int columns;
    private final StringBuilder text = new StringBuilder(BUFFER_BYTES);
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private @Nullable IOException failure;
    private long rows;

    public ValuesFile(OutputStream out, List<String> names) {
        this.out = out;
        columns = names.size();
        byte[] header = Stream.concat(Stream.of("time_s"), names.stream().map(CsvText::cell))
                .collect(Collectors.joining(",", "", "\n"))
                .getBytes(UTF_8);
        write(header, header.length);
    }

    @Override
    public void onRow(long timeNs, Row row) {
        rows++;
        appendTime(timeNs);
        for (int i = 0; i < columns; i++) {
            append(row.value(i));
        }
        text.append('\n');
        flushIfFull();
    }

    @Override
    public void afterBatch() {
        flush();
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
            if (failure == null && length > 0) {
                out.write(bytes, 0, length);
            }
        } catch (IOException e) {
            failure = e;
        }
    }

    /** After {@link #close}: why the file is not whole, if it is not. */
    public Optional<String> problem(long rowsSent) {
        IOException cause = failure;
        if (cause != null) {
            return Optional.of("the values end early: " + cause.getMessage());
        }
        long lost = rowsSent - rows;
        return lost == 0
                ? Optional.empty()
                : Optional.of(Units.count(lost, "row") + " missing from the values: the disk did not keep up");
    }

    @Override
    public void close() {

        flush();
        try {
            out.close();
        } catch (IOException e) {
            failure = e;
        }
    }
}
