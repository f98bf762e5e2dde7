package io.canticle.can;

import io.canticle.Internal;
import io.canticle.text.LineReader;
import io.canticle.text.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads what candump writes, in its log form or its screen form, one frame at a time. After {@link #next()} the other
 * methods describe that frame. Not thread-safe.
 */
@Internal
public final class CandumpReader {
    /** What a line holds. */
    public enum Kind {
        DATA,
        REMOTE,
        /** CAN FD, with up to 64 bytes. */
        FD,
        /** CAN XL, which is not read further. */
        XL,
        ERROR
    }

    private static final int ERROR_FLAG = 0x2000_0000;
    private static final int REMOTE_FLAG = 0x4000_0000;
    private static final Pattern XL_FRAME =
            Pattern.compile("\\p{XDigit}{3,5}#\\p{XDigit}{2}:\\p{XDigit}{2}:\\p{XDigit}{8}#[.\\p{XDigit}]*");
    private static final Pattern XL_SCREEN =
            Pattern.compile("\\[\\d{4}\\]\\s+\\(\\p{XDigit}{2}\\|[:\\p{XDigit}]{14}\\)");
    private static final char ESCAPE = 0x1B;
    private static final Pattern COLOUR = Pattern.compile("\\x1B\\[[\\d;]*m");
    private static final Pattern DROPPED = Pattern.compile("DROPCOUNT:\\s+dropped\\s+(\\d{1,10})\\s");
    /** With {@code -S}, the bytes are in reverse and joined by backticks. */
    private static final Pattern SWAPPED = Pattern.compile("(?s)\\p{XDigit}+`.*");

    private static final Pattern WITH_RATE_SWITCH = Pattern.compile("[RT]X\\s+B\\s");
    private static final Pattern REMOTE_REQUEST = Pattern.compile("remote\\s+request");
    private static final Pattern NOT_DATA = Pattern.compile("(?s)(?:'|\\s`|ERRORFRAME).*|[\\s`]");
    private static final Pattern SINGLE_DIGIT = Pattern.compile("(?<!\\S)\\p{XDigit}(?!\\S)");
    private static final Pattern ANOTHER_BYTE = Pattern.compile("\\s+\\p{XDigit}{1,2}(?!\\S)");
    private static final Pattern SCREEN =
            Pattern.compile("(?:[RT]X\\s+\\S\\s+\\S\\s+)?(\\p{XDigit}{1,8})\\s+[\\[{](\\p{XDigit}{1,2})[\\]}]((?s).*)");
    private static final Pattern DATE_AND_TIME =
            Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)\\s+(\\d\\d:\\d\\d:\\d\\d\\.\\d{1,9})");

    private final LineReader lines;
    private final byte[] payload = new byte[64];
    private String text = "";
    private int at;
    private long dropped;
    private Kind kind = Kind.DATA;
    private long timeNs;
    private String bus = "";
    private int id;
    private boolean extended;
    private boolean rateSwitch;
    private int length;

    public CandumpReader(LineReader lines) {
        this.lines = lines;
    }

    /**
     * Moves to the next frame, past blank lines, comments, and the details below an error frame.
     *
     * @throws MalformedLine after which reading may go on
     */
    public boolean next() throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            line = line.indexOf(ESCAPE) < 0 ? line : COLOUR.matcher(line).replaceAll("");
            text = line.strip();
            boolean detail = kind == Kind.ERROR && !line.startsWith(text) && !text.contains("#") && !text.contains("[");
            if (!text.isEmpty() && text.charAt(0) != '#' && !detail && !isRemark()) {
                parse();
                return true;
            }
        }
        return false;
    }

    /** What {@code candump -d} says of frames that the kernel dropped, which are added up. */
    private boolean isRemark() {
        Matcher count = text.charAt(0) == 'D' ? DROPPED.matcher(text) : null;
        if (count == null || !count.lookingAt()) {
            return false;
        }
        dropped += Long.parseLong(count.group(1));
        return true;
    }

    /** The frames that the log itself says it lacks. */
    public long dropped() {
        return dropped;
    }

    private void parse() {
        rateSwitch = false;
        at = 0;
        timeNs = text.charAt(0) == '(' ? time() : -1;
        int name = word();
        bus = at - name == bus.length() && text.startsWith(bus, name) ? bus : text.substring(name, at);
        int frame = word();
        int hash = text.indexOf('#', frame, at);
        if (hash >= 0) {
            logForm(frame, hash, at);
            requireEnd();
        } else {
            screenForm(text.substring(frame).strip());
        }
    }

    /** Only a direction and a comment may follow the frame. Refuse anything else, since it may be data. */
    private void requireEnd() {
        int more = word();
        more = at - more == 1 && "RT".indexOf(text.charAt(more)) >= 0 ? word() : more;
        if (more < at && text.charAt(more) != '#') {
            throw malformed("only R or T may follow the frame");
        }
    }

    /** Moves past the next word, and returns where it starts. */
    private int word() {
        String line = text;
        int start = at;
        while (start < line.length() && line.charAt(start) <= ' ') {
            start++;
        }
        int end = start;
        while (end < line.length() && line.charAt(end) > ' ') {
            end++;
        }
        at = end;
        return start;
    }

    private long time() {
        int close = text.indexOf(')');
        int point = text.indexOf('.');
        at = close + 1;
        try {
            if (close > 20 && text.charAt(5) == '-') {
                Matcher date = DATE_AND_TIME.matcher(text.substring(1, close));
                LocalDateTime time = LocalDateTime.parse(date.matches() ? date.group(1) + "T" + date.group(2) : "");
                if (time.getYear() < 1970) {
                    throw malformed("the date is before 1970");
                }
                return ChronoUnit.NANOS.between(LocalDateTime.of(1970, 1, 1, 0, 0), time);
            }
            long seconds = decimal(1, point);
            long fraction = decimal(point + 1, close);
            if (seconds >= 0 && fraction >= 0 && close - point <= 10) {
                for (int digits = close - point - 1; digits < 9; digits++) {
                    fraction *= 10;
                }
                return Math.addExact(Math.multiplyExact(seconds, 1_000_000_000L), fraction);
            }
        } catch (ArithmeticException | DateTimeException e) {
            // Reported by the throw below.
        }
        throw malformed("the time must be in the form (SECONDS.MICROS), with a decimal point");
    }

    /** The number that stands there, or -1. */
    private long decimal(int from, int to) {
        long number = 0;
        for (int i = from; i < to; i++) {
            int digit = text.charAt(i) - '0';
            if (digit < 0 || digit > 9 || number >= Long.MAX_VALUE / 10) {
                return -1;
            }
            number = 10 * number + digit;
        }
        return from < to ? number : -1;
    }

    private void logForm(int start, int hash, int end) {
        if (text.indexOf(':', hash, end) >= 0
                && XL_FRAME.matcher(text).region(start, end).matches()) {
            kind = Kind.XL;
            length = 0;
            return;
        }
        readId(text, start, hash);
        // A length code above 8 follows the data as _9 to _F.
        int to = text.charAt(end - 2) == '_' && HexFormat.isHexDigit(text.charAt(end - 1)) ? end - 2 : end;
        char first = hash + 1 < to && kind != Kind.ERROR ? text.charAt(hash + 1) : '0';
        if (first == '#') {
            if (hash + 2 == to || !HexFormat.isHexDigit(text.charAt(hash + 2))) {
                throw malformed("a CAN FD frame needs a flag digit after ##");
            }
            kind = Kind.FD;
            rateSwitch = (HexFormat.fromHexDigit(text.charAt(hash + 2)) & 1) != 0;
            readBytes(text, hash + 3, to, payload.length, true);
        } else if (first == 'R' || first == 'r') {
            if (!text.substring(hash + 2, to).matches("[0-8]?")) {
                throw malformed("a remote frame's length is one digit from 0 to 8");
            }
            kind = Kind.REMOTE;
            length = hash + 2 == to ? 0 : text.charAt(hash + 2) - '0';
        } else {
            readBytes(text, hash + 1, to, CanFrame.MAX_LENGTH, true);
        }
    }

    private void screenForm(String rest) {
        Matcher parts = SCREEN.matcher(rest);
        boolean usual = parts.matches();
        if (!usual && XL_SCREEN.matcher(rest).find()) {
            kind = Kind.XL;
            length = 0;
            return;
        } else if (!usual) {
            throw malformed("this is not a frame as candump writes it");
        }
        readId(rest, parts.start(1), parts.end(1));
        boolean fd = parts.group(2).length() == 2;
        if (fd && !parts.group(2).matches("\\d\\d")) {
            throw malformed("the length must be a decimal number");
        }
        int declared = fd
                ? Integer.parseInt(parts.group(2))
                : Math.min(Integer.parseInt(parts.group(2), 16), CanFrame.MAX_LENGTH);
        String data = parts.group(3).strip();
        if (kind == Kind.DATA && !fd && REMOTE_REQUEST.matcher(data).lookingAt()) {
            kind = Kind.REMOTE;
            length = declared;
            return;
        }
        kind = fd && kind == Kind.DATA ? Kind.FD : kind;
        rateSwitch = kind == Kind.FD && WITH_RATE_SWITCH.matcher(rest).lookingAt();
        String digits = NOT_DATA.matcher(data).replaceAll("");
        digits = digits.length() < 2 * declared ? withLeadingZeros(data, digits) : digits;
        digits = digits.length() == 8 * declared && digits.matches("[01]+") ? fromBinary(digits) : digits;
        readBytes(digits, 0, digits.length(), payload.length, false);
        for (int i = 0; i < length / 2 && SWAPPED.matcher(data).matches(); i++) {
            byte first = payload[i];
            payload[i] = payload[length - 1 - i];
            payload[length - 1 - i] = first;
        }
        if (length != declared) {
            throw malformed("the frame has " + length + " bytes, not the " + declared + " that it declares");
        }
    }

    /** If only the last byte has one digit, the line may have been cut short, so it stays wrong. */
    private static String withLeadingZeros(String data, String otherwise) {
        Matcher first = SINGLE_DIGIT.matcher(data);
        return first.find() && ANOTHER_BYTE.matcher(data.substring(first.end())).lookingAt()
                ? NOT_DATA.matcher(first.replaceAll("0$0")).replaceAll("")
                : otherwise;
    }

    /** With {@code -i}, each byte has eight binary digits. */
    private static String fromBinary(String digits) {
        StringBuilder hex = new StringBuilder();
        for (int i = 0; i < digits.length(); i += 4) {
            hex.append(Character.forDigit(Integer.parseInt(digits, i, i + 4, 2), 16));
        }
        return hex.toString();
    }

    /** Up to 3 digits are standard, and 8 are extended. Loggers that leave out leading zeros write those between. */
    private void readId(String digits, int from, int to) {
        if (to == from || to - from > 8 || !isHex(digits, from, to)) {
            throw malformed("an id has 1 to 8 hexadecimal digits");
        }
        extended = to - from > 3;
        int flagged = HexFormat.fromHexDigits(digits, from, to);
        if (extended && to - from < 8 && flagged <= CanFrame.MAX_STANDARD_ID) {
            throw malformed("this id could be standard or extended; write it with 3 digits or with 8");
        }
        if ((flagged & REMOTE_FLAG) != 0) {
            throw malformed("an extended id is 1FFFFFFF at most");
        }
        kind = (flagged & ERROR_FLAG) != 0 ? Kind.ERROR : Kind.DATA;
        id = flagged & CanFrame.MAX_EXTENDED_ID;
        if (!extended && id > CanFrame.MAX_STANDARD_ID) {
            throw malformed("a standard id is 7FF at most; write an extended one with 8 digits");
        }
    }

    private void readBytes(String digits, int from, int to, int max, boolean mayHaveDots) {
        int count = 0;
        int pair = 0;
        boolean valid = true;
        for (int i = from; i < to && valid; i++) {
            char digit = digits.charAt(i);
            if (HexFormat.isHexDigit(digit) && count < 2 * max) {
                pair = (pair << 4) | HexFormat.fromHexDigit(digit);
                payload[count++ >> 1] = (byte) pair;
            } else {
                valid = mayHaveDots && digit == '.';
            }
        }
        if (!valid || count % 2 != 0) {
            throw malformed("the data must be up to " + max + " pairs of hexadecimal digits");
        }
        length = count / 2;
    }

    private static boolean isHex(String digits, int from, int to) {
        for (int i = from; i < to; i++) {
            if (!HexFormat.isHexDigit(digits.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    private MalformedLine malformed(String cause) {
        // Reset the kind, so that the next line is not skipped as the details of an error frame.
        kind = Kind.DATA;
        return new MalformedLine(
                Text.printable(lines.file()) + ":" + lines.line() + ": " + cause + ": " + Text.quote(text));
    }

    public Kind kind() {
        return kind;
    }

    /** -1 if the line has no time. A date and time is read as UTC. */
    public long timeNs() {
        return timeNs;
    }

    public String bus() {
        return bus;
    }

    public int id() {
        return id;
    }

    public boolean isExtended() {
        return extended;
    }

    public boolean hasRateSwitch() {
        return rateSwitch;
    }

    public int length() {
        return length;
    }

    /** The frame's bytes. This is the reader's own array, and only the first {@link #length()} bytes are valid. */
    public byte[] payload() {
        return payload;
    }

    /** Copies a classic data or remote frame, and returns false for any other kind. */
    public boolean copyTo(CanFrame frame) {
        if (kind != Kind.DATA && kind != Kind.REMOTE) {
            return false;
        }
        frame.reset(id, extended)
                .timestampNs(timeNs)
                .data(
                        length,
                        ByteBuffer.wrap(payload).order(ByteOrder.LITTLE_ENDIAN).getLong());
        if (kind == Kind.REMOTE) {
            frame.remote(length);
        }
        return true;
    }

    /** One line could not be read. The message names the file, the line and the cause. */
    public static final class MalformedLine extends RuntimeException {
        private static final long serialVersionUID = 1;

        MalformedLine(String message) {
            super(message, null, false, false);
        }
    }
}
