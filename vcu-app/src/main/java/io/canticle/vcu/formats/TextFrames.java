package io.canticle.vcu.formats;

import io.canticle.can.CanFrame;
import io.canticle.text.InputException;
import io.canticle.text.LineReader;
import io.canticle.text.Text;
import io.canticle.vcu.support.FrameSource;
import io.canticle.vcu.support.LoggedFrame;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the formats with a frame a line share: reading numbers, and naming the line that is wrong. */
abstract class TextFrames implements FrameSource {
    private static final int MOST_DIGITS = 30;

    static final String NO_START_DATE = "this date cannot be read, so it does not count in the frames' times";

    final LogWarnings warnings;
    final Channels channels;
    private final LineReader lines;

    TextFrames(LineReader lines, Consumer<String> out) {
        this.lines = lines;
        warnings = new LogWarnings(() -> lines.file() + ":" + lines.line(), out);
        channels = new Channels(warnings);
    }

    /**
     * The line is not blank, but may begin or end with blanks. Returns false if it holds no frame, and throws
     * IllegalArgumentException with the cause if it is wrong.
     */
    abstract boolean read(String line, LoggedFrame frame);

    /** Called after the last line. */
    void end() {}

    @Override
    public final boolean next(LoggedFrame frame) throws IOException {
        for (String line = nextLine(); line != null; line = nextLine()) {
            try {
                if (!line.isBlank() && read(line, frame)) {
                    return true;
                }
            } catch (IllegalArgumentException | ArithmeticException e) {
                String cause = e instanceof ArithmeticException ? "the time is out of range" : e.getMessage();
                throw new BadFrame(
                        Text.printable(lines.file()) + place() + ": " + cause + ": " + Text.quote(line.strip()));
            }
        }
        end();
        return false;
    }

    private @Nullable String nextLine() throws IOException {
        try {
            return lines.next();
        } catch (InputException tooLong) {
            throw new BadFrame(String.valueOf(tooLong.getMessage()));
        }
    }

    @Override
    public final String place() {
        return ":" + lines.line();
    }

    @Override
    public final boolean mayWait() {
        return !lines.hasBuffered();
    }

    /** For looking at a log's first lines: the next one if it is there already and not too long, or else null. */
    static @Nullable String ahead(LineReader lines) throws IOException {
        try {
            return lines.hasBuffered() ? lines.next() : null;
        } catch (InputException tooLong) {
            return null;
        }
    }

    final String busOfChannel(String digits) {
        return channels.name(number(digits, 10, Channels.HIGHEST, "the channel"));
    }

    static List<String> words(String line) {
        List<String> words = new ArrayList<>(24);
        for (int at = 0, start = 0; at <= line.length(); at++) {
            if (at == line.length() || line.charAt(at) <= ' ') {
                if (at > start) {
                    words.add(line.substring(start, at));
                }
                start = at + 1;
            }
        }
        return words;
    }

    static String word(List<String> words, int index) {
        if (index >= words.size()) {
            throw new IllegalArgumentException("the line ends too soon");
        }
        return words.get(index);
    }

    static int number(String word, int radix, int max, String what) {
        long value = word.isEmpty() ? Long.MAX_VALUE : 0;
        for (int i = 0; i < word.length() && value <= max; i++) {
            int digit = word.charAt(i) < 0x80 ? Character.digit(word.charAt(i), radix) : -1;
            value = digit < 0 ? Long.MAX_VALUE : radix * value + digit;
        }
        if (value > max) {
            throw new IllegalArgumentException(what + " must be a " + (radix == 16 ? "hexadecimal" : "whole")
                    + " number up to " + Integer.toString(max, radix).toUpperCase(Locale.ROOT));
        }
        return (int) value;
    }

    static BigDecimal decimal(String time) {
        try {
            BigDecimal value = time.length() <= MOST_DIGITS ? new BigDecimal(time) : null;
            if (value != null && Math.abs((long) value.scale()) <= MOST_DIGITS) {
                return value;
            }
        } catch (NumberFormatException notATime) {
            // Reported by the throw below.
        }
        throw new IllegalArgumentException("the time must be a number, with a decimal point if it has a fraction");
    }

    /** A time that is not negative, in a unit of this many nanoseconds. */
    static long nanos(String word, long unitNs) {
        return nanos(decimal(word), unitNs);
    }

    static long nanos(BigDecimal time, long unitNs) {
        if (time.signum() < 0) {
            throw new IllegalArgumentException("the time must be a number that is not negative");
        }
        return time.multiply(BigDecimal.valueOf(unitNs))
                .setScale(0, RoundingMode.HALF_UP)
                .longValueExact();
    }

    final void readId(LoggedFrame frame, String digits, int radix, boolean extended) {
        Ids.set(frame, number(digits, radix, CanFrame.MAX_EXTENDED_ID, "this id"), extended, warnings);
    }

    static void readBytes(LoggedFrame frame, List<String> words, int first, int radix) {
        for (int i = 0; i < frame.length && frame.hasData(); i++) {
            String word = word(words, first + i);
            if (radix == 16 && word.length() == 1 && first + i == words.size() - 1) {
                throw new IllegalArgumentException("the line ends in half a byte");
            }
            frame.data[i] = (byte) number(word, radix, 0xFF, "a byte");
        }
    }
}
