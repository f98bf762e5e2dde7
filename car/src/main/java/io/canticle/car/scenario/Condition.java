package io.canticle.car.scenario;

import io.canticle.car.support.Units;
import io.canticle.module.Settings;
import io.canticle.text.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoublePredicate;

/**
 * What an {@code [[expect]]} table asks of a number. An unknown one meets nothing but {@code equals = "unknown"}.
 *
 * @param words what follows "should be" in a report
 */
record Condition(String words, DoublePredicate test) {
    private static final String UNKNOWN = "unknown";

    /** Two doubles that differ by this share are the same number, reached by different sums. */
    private static final double ROUNDING = 1e-9;

    static Condition read(Settings table, Probe probe) {
        boolean above = table.has("above");
        boolean below = table.has("below");
        if (table.has("equals") == (above || below)) {
            throw table.error("give equals, or else above, below or both");
        }
        if (table.has("equals")) {
            return equal(table, probe);
        }
        double least = above ? number(table, "above", probe) : Double.NEGATIVE_INFINITY;
        double most = below ? number(table, "below", probe) : Double.POSITIVE_INFINITY;
        if (least >= most) {
            throw table.error(
                    "below", "no number is both above " + show(least, probe) + " and below " + show(most, probe));
        }
        String words = (above ? "above " + show(least, probe) : "")
                + (above && below ? " and " : "")
                + (below ? "below " + show(most, probe) : "");
        return new Condition(words, number -> (!above || number > least) && (!below || number < most));
    }

    private static Condition equal(Settings table, Probe probe) {
        if (table.parsed("equals", null, UNKNOWN::equals)) {
            // A DBC may have a number of its own that stands for unknown.
            return new Condition(
                    UNKNOWN,
                    number -> Double.isNaN(number)
                            || UNKNOWN.equals(probe.labels().get(number)));
        }
        double wanted = number(table, "equals", probe);
        double within = table.has("within") ? number(table, "within", probe) : 0;
        if (within < 0) {
            throw table.error("within", "this must not be negative");
        }
        return new Condition(
                (within > 0 ? "within " + show(within, probe) + " of " : "") + show(wanted, probe),
                number -> Math.abs(number - wanted) <= within + ROUNDING * Math.abs(wanted));
    }

    /** A label, true or false, or a number with or without the probe's unit. */
    private static double number(Settings table, String key, Probe probe) {
        return table.parsed(key, null, text -> {
            for (Map.Entry<Double, String> label : probe.labels().entrySet()) {
                if (label.getValue().equals(text)) {
                    return label.getKey();
                }
            }
            if (text.equals("true") || text.equals("false")) {
                return text.equals("true") ? 1.0 : 0.0;
            }
            String bare = text.endsWith(probe.unit())
                    ? text.substring(0, text.length() - probe.unit().length()).strip()
                    : text;
            if (!bare.matches("[-+]?\\d{1,20}(\\.\\d{1,30})?([eE][-+]?\\d{1,2})?")) {
                Collection<String> labels = new TreeMap<>(probe.labels()).values();
                throw new IllegalArgumentException(Text.quote(text) + " is not a number"
                        + (probe.unit().isEmpty() ? "" : " of " + probe.unit())
                        + (labels.isEmpty() ? "" : " or one of " + String.join(", ", labels))
                        + Text.didYouMean(text, labels));
            }
            return Double.parseDouble(bare);
        });
    }

    /** With its label or its unit. */
    static String show(double number, Probe probe) {
        if (Double.isNaN(number)) {
            return UNKNOWN;
        }
        String digits = Double.isInfinite(number)
                ? String.valueOf(number)
                : Units.plain(new BigDecimal(number, new MathContext(8)));
        return probe.labels().getOrDefault(number + 0.0, (digits + " " + probe.unit()).strip());
    }
}
