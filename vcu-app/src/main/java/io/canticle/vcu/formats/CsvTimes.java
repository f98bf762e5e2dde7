package io.canticle.vcu.formats;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one log's times, with a decimal point or comma, or with marks between thousands. A mark has one meaning. */
final class CsvTimes {
    private static final Pattern THOUSANDS = Pattern.compile("-?[1-9]\\d{0,2}([.,'])\\d{3}((?:\\1\\d{3})*)");
    private static final char NONE = 0;

    private char expectedForThousands = NONE;
    private char forThousands = NONE;
    private char forDecimals = NONE;

    /** Before any is read: a later 1.000.000 shows what 998.000 means. */
    void lookAhead(String cell) {
        Matcher thousands = THOUSANDS.matcher(cell.replace('\u2212', '-'));
        if (thousands.matches() && !thousands.group(2).isEmpty()) {
            expectedForThousands = thousands.group(1).charAt(0);
        }
    }

    BigDecimal read(String cell, char separator) {
        String plain = cell.replace('\u2212', '-');
        Matcher thousands = THOUSANDS.matcher(plain);
        if (thousands.matches()) {
            char mark = thousands.group(1).charAt(0);
            if (!thousands.group(2).isEmpty() || mark == '\'' || mark == forThousands || mark == expectedForThousands) {
                forThousands = unlike(mark, forDecimals);
                return TextFrames.decimal(plain.replace(thousands.group(1), ""));
            } else if (mark == separator) {
                throw new IllegalArgumentException(
                        "the time's comma could mark decimals or thousands; save it with a decimal point or no mark");
            }
        }
        BigDecimal time = TextFrames.decimal(plain.replace(',', '.'));
        int at = Math.max(plain.indexOf('.'), plain.indexOf(','));
        if (at >= 0) {
            forDecimals = unlike(plain.charAt(at), forThousands);
        }
        return time;
    }

    private static char unlike(char mark, char other) {
        if (mark == other) {
            throw new IllegalArgumentException(
                    "this mark stands for thousands in some times, and was or would be read as"
                            + " decimal in others; save the times with no marks between thousands");
        }
        return mark;
    }
}
