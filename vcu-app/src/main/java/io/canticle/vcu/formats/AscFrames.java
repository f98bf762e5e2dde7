package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.text.LineReader;
import io.canticle.vcu.support.LoggedFrame;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The frames of Vector's ASC format. Its other events, such as statistics and other buses' frames, are passed over. */
final class AscFrames extends TextFrames {
    private static final Pattern START =
            Pattern.compile("(?i)date\\s+\\S+\\s+\\S+\\s+\\d+\\s+\\d+:|base\\s+(hex|dec)|begin\\s+triggerblock"
                    + "|\\d+\\.\\d+\\s+(\\d+\\s+(\\w+\\s+)?[RT]x\\s|CANFD\\s)");
    private static final Pattern HEADER =
            Pattern.compile("(?i)//|date\\s|base\\s|(no\\s+)?internal\\s|(begin|end)\\s+triggerblock|start\\s+of");
    private static final Pattern DATE = Pattern.compile(
            "(?i)\\s(\\S{3})\\s+(\\d\\d?)\\s+(\\d\\d?):(\\d\\d):(\\d\\d(?:\\.\\d{1,9})?)\\s*([ap]m)?\\s+(\\d{4})");
    private static final Pattern ID = Pattern.compile("\\p{XDigit}{1,9}[xX]?");
    private static final Pattern BYTE = Pattern.compile("\\p{XDigit}{1,3}");
    private static final Pattern LIKE_A_FRAME = Pattern.compile(" [RT]x [dr] \\p{XDigit}\\b");

    /** Our own logs name their buses so. */
    private static final Pattern BUS_NAME = Pattern.compile("//\\s+channel\\s+(\\d{1,2})\\s+is\\s+(\\S{1,15})");
    /** In English and in German. */
    private static final List<String> MONTHS =
            List.of("jan", "feb", "m.r|mrz", "apr", "ma[yi]", "jun", "jul", "aug", "sep", "o[ck]t", "nov", "de[cz]");

    private static final long SECOND_NS = 1_000_000_000;
    // Of a CANFD line, which may also hold a classic frame.
    private static final int REMOTE_FLAG = 0x10;
    private static final int FD_FLAG = 0x1000;

    private int radix = 16;
    private boolean givesGaps;
    private boolean hasFrames;
    private long originNs;
    private long lastNs;

    AscFrames(LineReader lines, Consumer<String> warnings) {
        super(lines, warnings);
    }

    static boolean beginsWith(String line) {
        return START.matcher(line).lookingAt();
    }

    @Override
    boolean read(String written, LoggedFrame frame) {
        String line = written.strip();
        if (!Character.isDigit(line.charAt(0))) {
            readHeader(line);
            return false;
        }
        List<String> words = words(line);
        lastNs = Math.addExact(givesGaps ? lastNs : 0, nanos(words.getFirst(), SECOND_NS));
        frame.timeNs = Math.addExact(originNs, lastNs);
        boolean isFrame = word(words, 1).equals("CANFD") ? readFd(words, frame) : readClassic(words, frame);
        hasFrames |= isFrame;
        return isFrame;
    }

    private void readHeader(String line) {
        if (!HEADER.matcher(line).lookingAt()) {
            throw new IllegalArgumentException("this is not a line as ASC has them");
        }
        String lower = line.toLowerCase(Locale.ROOT);
        Matcher name = BUS_NAME.matcher(line);
        Matcher date = DATE.matcher(lower);
        if (name.matches()) {
            channels.declare(Integer.parseInt(name.group(1)), name.group(2));
        } else if (lower.startsWith("base")) {
            radix = lower.contains("dec") ? 10 : 16;
            givesGaps = lower.contains("relative");
        } else if (!lower.startsWith("//") && (!hasFrames || lower.startsWith("date")) && date.find()) {
            // The times of a later trigger block go on from the first one's.
            originNs = dateNs(date);
            hasFrames = false;
            lastNs = 0;
        } else if (lower.startsWith("date")) {
            warnings.once(NO_START_DATE);
        }
    }

    /** Read as UTC, since the file names no zone. 0 for a date that does not exist, or is before 1970. */
    private long dateNs(Matcher date) {
        int month = 1
                + IntStream.range(0, MONTHS.size())
                        .filter(i -> date.group(1).matches(MONTHS.get(i)))
                        .findFirst()
                        .orElse(-1);
        int written = Integer.parseInt(date.group(3));
        int hour =
                date.group(6) == null ? written : written % 12 + (date.group(6).equals("pm") ? 12 : 0);
        try {
            long seconds = LocalDateTime.of(
                            Integer.parseInt(date.group(7)),
                            month,
                            Integer.parseInt(date.group(2)),
                            hour,
                            Integer.parseInt(date.group(4)))
                    .toEpochSecond(ZoneOffset.UTC);
            return seconds < 0 ? 0 : Math.multiplyExact(seconds, SECOND_NS) + nanos(date.group(5), SECOND_NS);
        } catch (DateTimeException | ArithmeticException noSuchDate) {
            warnings.once(NO_START_DATE);
            return 0;
        }
    }

    private static boolean isDirection(List<String> words, int index) {
        return index < words.size()
                && (words.get(index).equalsIgnoreCase("Rx") || words.get(index).equalsIgnoreCase("Tx"));
    }

    private boolean readError(String channel, LoggedFrame frame) {
        frame.bus = busOfChannel(channel);
        frame.kind = LoggedFrame.Kind.OTHER;
        return true;
    }

    /** Time, channel, id and direction in either order, d or r, the length code, the bytes, and perhaps remarks. */
    private boolean readClassic(List<String> words, LoggedFrame frame) {
        if (words.get(1).equals("CANXL")) {
            return readError(word(words, 2), frame);
        }
        if (!Character.isDigit(words.get(1).charAt(0))) {
            return passOver(LIKE_A_FRAME.matcher(String.join(" ", words)).find());
        }
        if (word(words, 2).equalsIgnoreCase("ErrorFrame")) {
            return readError(words.get(1), frame);
        }
        if (!isDirection(words, 2) && !isDirection(words, 3)) {
            return passOver(ID.matcher(words.get(2)).matches() && !isRequest(words, 3));
        }
        frame.bus = busOfChannel(words.get(1));
        int remark = idRemark(words);
        readId(frame, word(words, remark > 0 ? remark : isDirection(words, 3) ? 2 : 3), remark > 0 ? 10 : radix);
        boolean remote = word(words, 4).equalsIgnoreCase("r");
        if (!remote && !words.get(4).equalsIgnoreCase("d")) {
            throw new IllegalArgumentException("d or r must follow the id and the direction");
        }
        frame.kind = remote ? LoggedFrame.Kind.REMOTE : LoggedFrame.Kind.CLASSIC;
        boolean hasCode = !remote || (words.size() > 5 && words.get(5).length() <= 2);
        int bytes = remote ? 0 : countBytes(words);
        if (bytes > CanFrame.MAX_LENGTH) {
            // SavvyCAN writes CAN FD so, with the length in decimal.
            frame.kind = LoggedFrame.Kind.FD_WITH_RATE_SWITCH;
            frame.length = number(words.get(5), 10, CanFrame.MAX_FD_LENGTH, "the length");
            if (frame.length != bytes) {
                throw new IllegalArgumentException(
                        "the line has " + bytes + " bytes, not the " + frame.length + " that it declares");
            }
        } else {
            frame.length =
                    hasCode ? Math.min(number(word(words, 5), radix, 15, "the length code"), CanFrame.MAX_LENGTH) : 0;
        }
        readBytes(frame, words, 6, radix);
        return true;
    }

    /** Of a classic line whose length code is over 8. Otherwise 0, and what follows the bytes is a remark. */
    private static int countBytes(List<String> words) {
        String code = word(words, 5);
        return (code.length() == 1 || code.charAt(0) == '0') && code.charAt(code.length() - 1) <= '8'
                ? 0
                : (int) words.stream()
                        .skip(6)
                        .takeWhile(BYTE.asMatchPredicate())
                        .count();
    }

    /** A log with names in place of ids gives each id among the remarks, in decimal. Returns its index, or -1. */
    private static int idRemark(List<String> words) {
        int remark = Collections.indexOfSubList(words, List.of("ID", "="));
        return remark > 4 ? remark + 2 : -1;
    }

    /** A frame that was only asked for, and that is logged again once it has been sent. */
    private static boolean isRequest(List<String> words, int index) {
        return word(words, index).equalsIgnoreCase("TxRq");
    }

    /** Such as {@code CANFD Start of measurement}, or {@code CANFD 1 Status:chip status error active}. */
    private static boolean isRemark(List<String> words) {
        return words.size() == 2
                || !Character.isDigit(words.get(2).charAt(0))
                || (words.size() > 3 && words.get(3).contains(":"));
    }

    private static boolean passOver(boolean looksLikeAFrame) {
        if (looksLikeAFrame) {
            throw new IllegalArgumentException("a frame needs a channel's number, an id, and Rx or Tx");
        }
        return false;
    }

    private void readId(LoggedFrame frame, String word, int idRadix) {
        boolean extended = word.endsWith("x") || word.endsWith("X");
        readId(frame, word.substring(0, word.length() - (extended ? 1 : 0)), idRadix, extended);
    }

    /** Time, CANFD, channel, then direction and id in either order. The id may have a name after it. */
    private boolean readFd(List<String> words, LoggedFrame frame) {
        int direction = IntStream.range(3, Math.min(6, words.size()))
                .filter(at -> isDirection(words, at) || isRequest(words, at))
                .findFirst()
                .orElse(-1);
        int id = direction == 3 ? 4 : 3;
        if (direction < 0 && isRemark(words)) {
            return false;
        } else if (word(words, id).equalsIgnoreCase("ErrorFrame")) {
            return readError(words.get(2), frame);
        } else if (direction < 0 || isRequest(words, direction)) {
            return passOver(direction < 0);
        }
        frame.bus = busOfChannel(words.get(2));
        int remark = idRemark(words);
        readId(frame, word(words, remark > 0 ? remark : id), remark > 0 ? 10 : radix);
        int at = Math.max(direction, id) + 1;
        readFdData(words, word(words, at).equals("0") || words.get(at).equals("1") ? at : at + 1, id == 3, frame);
        return true;
    }

    /** From {@code at}: two flags, perhaps d or r, the code, the length, the bytes, and figures or remarks. */
    private void readFdData(List<String> words, int at, boolean idFirst, LoggedFrame frame) {
        frame.kind = LoggedFrame.fd(number(word(words, at), 10, 1, "the rate switch") == 1);
        boolean remote = word(words, at + 2).equalsIgnoreCase("r");
        int codeAt = remote || hasDataMark(words, at + 2, idFirst) ? at + 3 : at + 2;
        int flags = REMOTE_FLAG;
        frame.length = 0;
        if (!remote) {
            frame.length = number(word(words, codeAt + 1), 10, CanFrame.MAX_FD_LENGTH, "the length");
            readBytes(frame, words, codeAt + 2, radix);
            flags = flags(words, codeAt + 2 + frame.length);
        }
        if (remote
                || ((flags & FD_FLAG) == 0
                        && frame.length <= CanFrame.MAX_LENGTH
                        && frame.kind == LoggedFrame.Kind.FD)) {
            frame.kind = (flags & REMOTE_FLAG) != 0 ? LoggedFrame.Kind.REMOTE : LoggedFrame.Kind.CLASSIC;
            frame.length = frame.hasData()
                    ? frame.length
                    : Math.min(number(word(words, codeAt), 16, 15, "the length code"), CanFrame.MAX_LENGTH);
        }
    }

    /**
     * A d marks a data frame, but is also the code for 32 bytes, and one of those for 8 in a classic frame. In decimal,
     * "d 8 8" could be either, and the order of the line's start tells which form it has.
     */
    private boolean hasDataMark(List<String> words, int at, boolean idFirst) {
        if (!words.get(at).equalsIgnoreCase("d") || word(words, at + 1).equals("32")) {
            return false;
        }
        return idFirst
                || !words.get(at + 1).equals("8")
                || (radix == 16 && word(words, at + 2).equals("8"));
    }

    /** The third figure after the bytes. Remarks, such as "Length = 209000", have no flags. */
    private static int flags(List<String> words, int at) {
        if (at + 2 >= words.size() || words.get(at + 1).equals("=")) {
            return FD_FLAG;
        }
        String written = words.get(at + 2);
        return number(written.substring(Math.max(written.length() - 4, 0)), 16, 0xFFFF, "the flags");
    }
}
