package io.canticle.car.support;

import io.canticle.can.BusRate;
import io.canticle.text.Quantities;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Figures as people read them, in any locale. */
public final class Units {
    private Units() {}

    public static String time(long nanos) {
        return Quantities.format(nanos);
    }

    public static String rate(long bitrate) {
        return plain(BigDecimal.valueOf(bitrate, 3)) + " kbit/s";
    }

    public static String rate(BusRate rate) {
        return rate(rate.bitrate())
                + (rate.dataBitrate() == 0
                        ? ""
                        : " and " + plain(BigDecimal.valueOf(rate.dataBitrate(), 6)) + " Mbit/s");
    }

    public static String percent(double share) {
        return String.format(Locale.ROOT, share < 0.0995 ? "%.1f %%" : "%.0f %%", 100 * share);
    }

    public static String count(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** Such as "1 frame" or "2,000 frames". */
    public static String count(long number, String noun) {
        return count(number) + " " + noun + (number == 1 ? "" : "s");
    }

    /** As candump writes it: three digits, or eight. */
    public static String id(int id, boolean extended) {
        return String.format(Locale.ROOT, extended ? "%08X" : "%03X", id);
    }

    /** A number with no binary rounding noise, such as the tail of 0.30000000000000004. */
    public static String number(double value) {
        return Double.isFinite(value)
                ? plain(BigDecimal.valueOf(value).round(new MathContext(12)))
                : Double.isNaN(value) ? "?" : Double.toString(value);
    }

    /** As {@link #number}, and much quicker for a value that is a whole number of millionths. */
    public static void appendNumber(StringBuilder to, double value) {
        double size = Math.abs(value);
        long millionths = (long) (size * 1e6 + 0.5);
        if (!(size < 1e6 && Math.abs(size * 1e6 - (double) millionths) <= size * 1e-7)) {
            to.append(number(value));
            return;
        }
        if (value < 0) {
            to.append('-');
        }
        to.append((int) (millionths / 1_000_000));
        int rest = (int) (millionths % 1_000_000);
        if (rest != 0) {
            to.append('.');
        }
        for (; rest != 0; rest = rest % 100_000 * 10) {
            to.append((char) ('0' + rest / 100_000));
        }
    }

    /** An event's text with its value, if it has one. A fault's may be a word of bits, so it is in hexadecimal too. */
    public static String withValue(String text, boolean fault, double value) {
        StringBuilder line = new StringBuilder(text);
        appendValue(line, fault, value);
        return line.toString();
    }

    /** A report with its cause, as in "drive: ignored a press, because the brake was not down". */
    public static String withCause(String text, String cause) {
        StringBuilder line = new StringBuilder(text);
        appendCause(line, text, cause);
        return line.toString();
    }

    /**
     * What {@link #withCause} puts after the text: the cause, without the names that both begin with. It does not
     * allocate.
     */
    public static void appendCause(StringBuilder to, String text, String cause) {
        int from = 0;
        for (int end = cause.indexOf(": ");
                end >= 0 && text.regionMatches(0, cause, 0, end + 2);
                end = cause.indexOf(": ", from)) {
            from = end + 2;
        }
        to.append(", because ").append(cause, from, cause.length());
    }

    /** What {@link #withValue} puts after the text. It does not allocate. */
    public static void appendValue(StringBuilder to, boolean fault, double value) {
        if (Double.isNaN(value)) {
            return;
        }
        appendTwelveDigits(to.append(" ("), value);
        if (fault && value >= 10 && value <= 0xFFFF_FFFFL && value == Math.rint(value)) {
            long word = (long) value;
            to.append(" = 0x");
            for (int shift = (63 - Long.numberOfLeadingZeros(word)) / 4 * 4; shift >= 0; shift -= 4) {
                to.append("0123456789ABCDEF".charAt((int) (word >>> shift) & 0xF));
            }
        }
        to.append(')');
    }

    private static void appendTwelveDigits(StringBuilder to, double value) {
        double size = Math.abs(value);
        if (size != 0 && !(size >= 1e-6 && size < 1e18)) {
            to.append(value);
            return;
        }
        long scale = 1;
        while (size != 0 && size * (double) scale < 1e11) {
            scale *= 10;
        }
        long scaled = Math.round(size * (double) scale);
        to.append(value < 0 ? "-" : "").append(scaled / scale).append(scaled % scale == 0 ? "" : ".");
        for (long rest = scaled % scale; rest != 0; rest %= scale) {
            scale /= 10;
            to.append(rest / scale);
        }
    }

    /** Such as "16 MB". */
    public static String size(long bytes) {
        return bytes % 1_000_000_000 == 0 ? bytes / 1_000_000_000 + " GB" : bytes / 1_000_000 + " MB";
    }

    public static String plain(BigDecimal value) {
        return value.stripTrailingZeros().toPlainString();
    }
}
