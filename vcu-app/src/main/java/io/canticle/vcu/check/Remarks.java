package io.canticle.vcu.check;

import io.canticle.car.support.Units;
import io.canticle.vcu.support.Console;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a check has found: failures, which decide its verdict, and notes. Each may have lines of advice. */
final class Remarks {
    private static final int MOST_NAMES = 12;

    private final List<String> noteLines = new ArrayList<>();
    private final List<String> failureLines = new ArrayList<>();
    int failures;
    int notes;

    void add(boolean fails, String text, String... advice) {
        failures += fails ? 1 : 0;
        notes += fails ? 0 : 1;
        List<String> lines = fails ? failureLines : noteLines;
        lines.add((fails ? "FAIL  " : "note  ") + text);
        Arrays.stream(advice).forEach(line -> lines.add("      -> " + line));
    }

    void fail(String text, String... advice) {
        add(true, text, advice);
    }

    void note(String text, String... advice) {
        add(false, text, advice);
    }

    /** The failures come last, next to the verdict. */
    void print(Console console) {
        noteLines.forEach(console::print);
        failureLines.forEach(console::print);
    }

    /** Such as "a, b and 3 more". */
    static String some(Stream<String> names) {
        List<String> all = names.toList();
        return all.stream().limit(MOST_NAMES).collect(Collectors.joining(", "))
                + (all.size() > MOST_NAMES ? " and " + Units.count(all.size() - MOST_NAMES) + " more" : "");
    }

    /** A time as the log writes it, so that it can be searched for. */
    static String seconds(long logNs) {
        return BigDecimal.valueOf(logNs / 1_000_000, 3).toPlainString() + " s";
    }

    /** Such as "12 to 80.5 V", or "0.5 %". */
    static String range(double lowest, double highest, String unit) {
        return (rounded(lowest) + (lowest == highest ? "" : " to " + rounded(highest)) + " " + unit).strip();
    }

    /** To five figures, but with all those before the point. */
    static String rounded(double number) {
        if (Math.abs(number) < 1e4) {
            return Units.plain(new BigDecimal(number, new MathContext(5)));
        }
        return Math.abs(number) < 1e15 ? Units.number(Math.rint(number)) : Double.toString(number);
    }
}
