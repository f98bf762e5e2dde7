package io.canticle.vcu.support;

import io.canticle.text.Quantities;
import java.math.BigDecimal;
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

    public static String plain(BigDecimal value) {
        return value.stripTrailingZeros().toPlainString();
    }
}
