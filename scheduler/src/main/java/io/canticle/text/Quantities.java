package io.canticle.text;

import io.canticle.Internal;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses numbers with units as people type them, in any locale. Bad text throws an IllegalArgumentException. */
public final class Quantities {
    private static final Pattern QUANTITY = Pattern.compile("(-?\\d{1,12}(?:\\.\\d{1,9})?)\\h*(\\S*)");
    private static final Pattern WITH_COMMA = Pattern.compile("-?[\\d.]+,\\d");
    private static final Duration LONGEST = Duration.ofDays(3650);
    private static final Map<String, Long> TIME_NS = Map.of(
            "ns",
            1L,
            "us",
            1000L,
            "\u00B5s",
            1000L,
            "\u03BCs",
            1000L,
            "ms",
            1_000_000L,
            "s",
            1_000_000_000L,
            "m",
            60_000_000_000L,
            "min",
            60_000_000_000L,
            "h",
            3_600_000_000_000L);

    private Quantities() {}

    /** Such as {@code 500us}, {@code 1.5 s} or {@code 2min}. */
    public static Duration duration(String text) {
        Matcher parts = split(text);
        Long unitNs = parts.matches() && !parts.group(1).startsWith("-") ? TIME_NS.get(parts.group(2)) : null;
        if (unitNs == null) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " is not a time; give a number with us, ms, s, min or h, such as 10s");
        }
        BigDecimal nanos = new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(unitNs));
        if (nanos.compareTo(BigDecimal.valueOf(LONGEST.toNanos())) > 0) {
            throw new IllegalArgumentException(Text.quote(text) + " is more than ten years");
        }
        return Duration.ofNanos(nanos.longValue());
    }

    /** Such as {@code 500k}, {@code 33.3k}, {@code 1M}, {@code 250 kbit/s} or {@code 125000}. */
    @Internal
    public static int bitrate(String text) {
        double rate = scaled(text, "(bit/s|bps|bit)?");
        if (!(rate >= 1000 && rate <= 1_000_000)) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " is not a bit rate of classic CAN; give one from 1k to 1M, such as 500k");
        }
        return (int) Math.round(rate);
    }

    /** For the data of CAN FD, such as {@code 2M}. */
    @Internal
    public static int dataBitrate(String text) {
        double rate = scaled(text, "(bit/s|bps|bit)?");
        if (!(rate >= 1000 && rate <= 10_000_000)) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " is not a data bit rate; give one up to 10M, such as 2M");
        }
        return (int) Math.round(rate);
    }

    /** Such as {@code 16MHz}, {@code 8M} or {@code 500 kHz}. */
    @Internal
    public static int frequency(String text) {
        double hertz = scaled(text, "(hz)?");
        if (!(hertz >= 10_000 && hertz <= 1e9)) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " is not a frequency of 10 kHz or more; give one such as 16MHz");
        }
        return (int) Math.round(hertz);
    }

    /** A number with exactly this unit, such as {@code 400 V}. */
    @Internal
    public static double inUnit(String text, String unit) {
        Matcher parts = split(text);
        if (!parts.matches() || !parts.group(2).equals(unit)) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " is not in " + unit + "; give it as \"10 " + unit + "\"");
        }
        return Double.parseDouble(parts.group(1));
    }

    /** A comma gets an error of its own: 1,500 is one and a half to some, and fifteen hundred to others. */
    private static Matcher split(String text) {
        if (WITH_COMMA.matcher(text.strip()).lookingAt()) {
            throw new IllegalArgumentException(
                    Text.quote(text) + " has a comma; write decimals with a point, and thousands with nothing");
        }
        return QUANTITY.matcher(text.strip());
    }

    /** The number, scaled by an optional k or M before the unit. NaN if the text has another form. */
    private static double scaled(String text, String unit) {
        Matcher parts = split(text.toLowerCase(Locale.ROOT));
        if (!parts.matches() || !parts.group(2).matches("[km]?" + unit)) {
            return Double.NaN;
        }
        return Double.parseDouble(parts.group(1))
                * (parts.group(2).startsWith("k") ? 1e3 : parts.group(2).startsWith("m") ? 1e6 : 1);
    }

    /** A time to three figures, or in whole seconds from 1,000 s up. */
    @Internal
    public static String format(long nanos) {
        if (Math.abs(nanos) >= 1_000_000_000_000L) {
            return String.format(Locale.ROOT, "%,d s", Math.round(nanos / 1e9));
        }
        BigDecimal value = BigDecimal.valueOf(nanos).round(new MathContext(3));
        int step = Math.min((value.precision() - value.scale() - 1) / 3, 3);
        return value.movePointLeft(3 * step).stripTrailingZeros().toPlainString() + " "
                + List.of("ns", "us", "ms", "s").get(step);
    }
}
