package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.text.InputException;
import io.canticle.text.Text;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.ZipException;

/** The frames of Vector's BLF format. Objects of other kinds are passed over, and most damage ends the file. */
final class BlfFrames implements FrameSource {
    private static final int LEAST_HEADER_BYTES = 72;
    private static final int START_DATE = 40;

    // Kinds of object.
    private static final int MESSAGE = 1;
    private static final int ERROR = 2;
    private static final int EXTENDED_ERROR = 73;
    private static final int MESSAGE_2 = 86;
    private static final int FD_MESSAGE = 100;
    private static final int FD_MESSAGE_64 = 101;
    private static final int FD_ERROR_64 = 104;
    private static final Set<Integer> FRAMES =
            Set.of(MESSAGE, ERROR, EXTENDED_ERROR, MESSAGE_2, FD_MESSAGE, FD_MESSAGE_64, FD_ERROR_64);

    /** A frame that was only asked for, and that is logged again once it has been sent. */
    private static final int REQUESTED = 2;

    private static final int FD_64_BYTES = 40 + CanFrame.MAX_FD_LENGTH;
    private static final int IN_TEN_MICROSECONDS = 1;

    private final String file;
    private final LogWarnings warnings;
    private final Channels channels;
    private final BlfObjects objects;
    private final long originNs;
    private long count;
    private boolean ended;

    BlfFrames(String file, InputStream in, Consumer<String> out) throws IOException {
        this.file = file;
        warnings = new LogWarnings(() -> file + place(), out);
        channels = new Channels(warnings);
        try {
            ByteBuffer header = BlfObjects.exactly(in, LEAST_HEADER_BYTES);
            in.skipNBytes(Math.max(Integer.toUnsignedLong(header.getInt(4)) - LEAST_HEADER_BYTES, 0));
            originNs = dateNs(header.position(START_DATE)
                    .slice()
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asShortBuffer());
        } catch (EOFException e) {
            throw new InputException(file, "this BLF file is cut short in its header");
        }
        objects = new BlfObjects(new BlfContainers(in, warnings), warnings);
    }

    /** Year, month, day of the week, day, hour, minute, second and millisecond. Read as UTC, and 0 if there is none. */
    private static long dateNs(ShortBuffer date) {
        try {
            long seconds = LocalDateTime.of(
                            date.get(0), date.get(1), date.get(3), date.get(4), date.get(5), date.get(6))
                    .toEpochSecond(ZoneOffset.UTC);
            return Math.max(Math.multiplyExact(1000 * seconds + date.get(7), 1_000_000), 0);
        } catch (DateTimeException | ArithmeticException none) {
            return 0;
        }
    }

    @Override
    public boolean next(LoggedFrame frame) throws IOException {
        try {
            while (!ended) {
                long lost = objects.skipPadding();
                if (lost > 0) {
                    throw bad("the next " + lost + " bytes are damaged, or are no object");
                }
                ByteBuffer head = objects.head();
                if (head == null) {
                    break;
                }
                ByteBuffer rest = objects.body(head);
                count++;
                if (FRAMES.contains(head.getInt(8)) && read(head, rest, frame)) {
                    return true;
                }
            }
            return false;
        } catch (EOFException | ZipException e) {
            ended = true;
            throw bad("the file is " + (e instanceof EOFException ? "cut short" : "damaged (" + e.getMessage() + ")")
                    + " after this, and was read up to here");
        } catch (IndexOutOfBoundsException | IllegalArgumentException | ArithmeticException e) {
            throw bad("this frame is too short, or has a time, an id or a length that cannot be");
        }
    }

    private BadFrame bad(String cause) {
        return new BadFrame(Text.printable(file) + place() + ": " + cause);
    }

    @Override
    public String place() {
        return ": object " + count;
    }

    private boolean read(ByteBuffer head, ByteBuffer rest, LoggedFrame frame) {
        frame.timeNs = Math.addExact(
                originNs,
                Math.multiplyExact(
                        Objects.checkIndex(rest.getLong(8), Long.MAX_VALUE),
                        rest.getInt(0) == IN_TEN_MICROSECONDS ? 10_000 : 1));
        ByteBuffer body =
                rest.position(head.getShort(0) - BlfObjects.HEAD_BYTES).slice().order(ByteOrder.LITTLE_ENDIAN);
        int type = head.getInt(8);
        frame.bus = channels.name(type == FD_MESSAGE_64 || type == FD_ERROR_64 ? body.get(0) & 0xFF : body.getChar(0));
        switch (type) {
            case MESSAGE, MESSAGE_2 ->
                fill(frame, body, kind(body.get(2) < 0, false, false), body.get(3), body.get(3), 8);
            case FD_MESSAGE ->
                fill(
                        frame,
                        body,
                        kind(body.get(2) < 0, (body.get(13) & 1) != 0, (body.get(13) & 2) != 0),
                        body.get(3),
                        body.get(14),
                        20);
            case FD_MESSAGE_64 -> {
                int flags = body.getInt(12);
                // Some loggers store fewer bytes than they declare. Vector's tools take the rest to be zeros.
                int extensionAt = body.get(35) & 0xFF;
                int stored =
                        Math.clamp(extensionAt == 0 ? body.limit() : extensionAt - head.getShort(0), 40, FD_64_BYTES);
                fill(
                        frame,
                        ByteBuffer.allocate(FD_64_BYTES)
                                .order(ByteOrder.LITTLE_ENDIAN)
                                .put(0, body, 0, stored),
                        kind((flags & 0x10) != 0, (flags & 0x1000) != 0, (flags & 0x2000) != 0),
                        body.get(1),
                        body.get(2),
                        40);
                return body.get(34) != REQUESTED;
            }
            default -> frame.kind = LoggedFrame.Kind.OTHER;
        }
        return frame.kind == LoggedFrame.Kind.OTHER || (body.get(2) & 0x0F) != REQUESTED;
    }

    private static LoggedFrame.Kind kind(boolean remote, boolean fd, boolean rateSwitch) {
        return fd ? LoggedFrame.fd(rateSwitch) : remote ? LoggedFrame.Kind.REMOTE : LoggedFrame.Kind.CLASSIC;
    }

    private void fill(LoggedFrame frame, ByteBuffer body, LoggedFrame.Kind kind, int code, int bytes, int dataAt) {
        Ids.set(frame, body.getInt(4) & CanFrame.MAX_EXTENDED_ID, body.getInt(4) < 0, warnings);
        frame.kind = kind;
        frame.length =
                frame.isFd() ? bytes & 0xFF : Math.min((frame.hasData() ? bytes : code) & 0xFF, CanFrame.MAX_LENGTH);
        body.get(dataAt, frame.data, 0, frame.hasData() ? frame.length : 0);
    }
}
