package io.canticle.car.messages;

import io.canticle.can.CanFrame;
import io.canticle.car.support.Units;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Settings;
import io.canticle.text.Text;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A signal, with the message that it is in. */
public record Signal(DbcMessage message, DbcSignal bits) {
    private static final Pattern WITH_UNIT =
            Pattern.compile("(-?\\d{1,20}(?:\\.\\d{1,20})?(?:[eE][-+]?\\d{1,2})?)\\h*(.*)");
    /** What may follow a number if it is not the signal's own unit. Anything else may be the rest of a number. */
    private static final Pattern PLAIN_UNIT = Pattern.compile("(?![xX]\\p{XDigit})[\\p{L}%\\u00B0/ ]*");
    /** A double holds every whole number below this. */
    private static final double EXACT_BELOW = 0x1p53;

    private static final Pattern HEXADECIMAL = Pattern.compile("0[xX]\\p{XDigit}{1,13}");

    /** The message that the key names, which one frame can carry. */
    public static DbcMessage messageIn(Dbc dbc, Settings table, String key) {
        table.text(key, null);
        return table.parsed(key, null, name -> requireOneFrame(dbc.message(name)));
    }

    private static DbcMessage requireOneFrame(DbcMessage message) {
        if (!message.fitsAFrame(true)) {
            throw new IllegalArgumentException(
                    "no one frame can carry the " + message.length() + " bytes of " + message.name());
        }
        return message;
    }

    /** Throws IllegalArgumentException with the cause. */
    public static Signal of(DbcMessage message, String name) {
        DbcSignal signal = requireOneFrame(message).signal(name);
        if (signal.place().bytes() > message.length()) {
            throw new IllegalArgumentException(
                    name + " lies outside the " + message.length() + " bytes of " + message.name());
        }
        return new Signal(message, signal);
    }

    /** By {@code Message.Signal}, or by a name that only one signal has. Throws IllegalArgumentException. */
    public static Signal find(Dbc dbc, String name) {
        int dot = name.indexOf('.');
        if (dot >= 0) {
            return of(dbc.message(name.substring(0, dot)), name.substring(dot + 1));
        }
        List<DbcMessage> found = messagesWith(dbc, name);
        if (found.size() > 1) {
            throw new IllegalArgumentException("several messages have this signal; write it as "
                    + found.getFirst().name() + "." + name);
        }
        return of(found.getFirst(), name);
    }

    /** One or more. Throws IllegalArgumentException. */
    public static List<DbcMessage> messagesWith(Dbc dbc, String name) {
        List<DbcMessage> found =
                dbc.messages().stream().filter(message -> has(message, name)).toList();
        if (found.isEmpty()) {
            List<String> names = dbc.messages().stream()
                    .flatMap(message -> message.signals().stream())
                    .map(DbcSignal::name)
                    .toList();
            throw new IllegalArgumentException(
                    dbc.file() + " has no signal " + Text.quote(name) + Text.didYouMean(name, names));
        }
        return found;
    }

    static boolean has(DbcMessage message, String name) {
        return message.signals().stream().anyMatch(signal -> signal.isNamed(name));
    }

    public String name() {
        return bits.name();
    }

    /** The least value that both its bits and its declared range allow. */
    public double lowest() {
        double ofBits = Math.min(bits.nearest(-Float.MAX_VALUE), bits.nearest(Float.MAX_VALUE));
        return hasRange() ? Math.max(ofBits, bits.minimum()) : ofBits;
    }

    public double highest() {
        double ofBits = Math.max(bits.nearest(-Float.MAX_VALUE), bits.nearest(Float.MAX_VALUE));
        return hasRange() ? Math.min(ofBits, bits.maximum()) : ofBits;
    }

    /** Whether a received value is finite, and within the declared range if there is one. */
    public static boolean isInRange(DbcSignal signal, double value) {
        // A scale such as 0.1 can put the range's own end a rounding error outside it.
        double slack = 1e-12 * Math.abs(value);
        return signal.minimum() == signal.maximum()
                ? Double.isFinite(value)
                : Double.isFinite(value) && value >= signal.minimum() - slack && value <= signal.maximum() + slack;
    }

    private boolean hasRange() {
        return bits.minimum() < bits.maximum();
    }

    /** The constant that the key gives, as {@link #constant(Object)} reads it. */
    public double constant(Settings table, String key) {
        Object written = table.anyValue(key);
        return table.parsed(key, null, _ -> constant(written));
    }

    /**
     * A number with or without its unit, true or false, or one of the signal's labels. A label may lie outside the
     * declared range, since that is how many files say "not available". Throws IllegalArgumentException.
     */
    public double constant(Object written) {
        Double labelled = labelled(written.toString());
        boolean isLabel = labelled != null && written instanceof String;
        double value = labelled != null && isLabel ? labelled : number(written);
        double slack = bits.isFloating() ? 1e-7 * Math.abs(value) : Math.clamp(1e-11 * Math.abs(value), 1e-9, 1e-3);
        if (Math.abs(value) >= EXACT_BELOW && !bits.isFloating()) {
            throw new IllegalArgumentException("a number of more than 53 bits would not be exact here");
        }
        if (!isLabel && !(value >= lowest() - slack && value <= highest() + slack)) {
            throw new IllegalArgumentException(plain(value) + " does not fit " + name() + ", which takes "
                    + plain(lowest()) + " to " + plain(highest()));
        }
        if (Math.abs(bits.nearest(value) - value) > slack) {
            throw new IllegalArgumentException(
                    name() + " cannot hold " + plain(value) + "; the nearest is " + plain(bits.nearest(value)));
        }
        return value;
    }

    /** Writes what {@link #constant(Object)} takes into a frame, and also a whole number of up to 64 bits. */
    public Consumer<CanFrame> writer(Object written) {
        String text = written.toString();
        BigInteger whole = text.matches("-?\\d{16,20}")
                ? new BigInteger(text)
                : text.matches("0[xX]\\p{XDigit}{14,16}") ? new BigInteger(text.substring(2), 16) : null;
        OptionalLong raw = whole == null
                        || (hasRange()
                                && !(whole.doubleValue() >= bits.minimum() && whole.doubleValue() <= bits.maximum()))
                ? OptionalLong.empty()
                : bits.exactly(whole);
        OptionalLong exact = raw.isEmpty() && written instanceof String ? bits.rawNamed(text) : raw;
        if (exact.isPresent()) {
            return frame -> bits.setRaw(frame, exact.getAsLong());
        }
        double value = constant(written);
        return frame -> bits.set(frame, value);
    }

    /** As {@link #writer}, for a command line, where quotes cannot tell a label from a number. */
    Consumer<CanFrame> writerOfWord(String word) {
        Double labelled = labelled(word);
        if (labelled != null && word.matches("-?\\d+(\\.\\d+)?") && Double.parseDouble(word) != labelled) {
            throw new IllegalArgumentException(word + " is both a number and the label of " + plain(labelled)
                    + "; write " + word + "e0 for the number, or " + plain(labelled) + "e0 for the label");
        }
        return writer(word);
    }

    /** As {@link #constant(Object)}, but only for comparing with, so it need not fit. */
    double threshold(Object written) {
        Double labelled = written instanceof String text ? labelled(text) : null;
        return labelled != null ? labelled : number(written);
    }

    public @Nullable Double labelled(String label) {
        return bits.valueNames().entrySet().stream()
                .filter(named -> named.getValue().equals(label))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(null);
    }

    private double number(Object written) {
        return number(written, name(), bits.unit(), bits.valueNames().values());
    }

    /** The labels are only for the error. */
    static double number(Object written, String subject, String unit, Collection<String> labels) {
        String text = written.toString();
        Matcher parts = WITH_UNIT.matcher(text);
        if (written instanceof Number number) {
            return number.doubleValue();
        } else if (text.matches("true|false")) {
            return text.equals("true") ? 1 : 0;
        } else if (HEXADECIMAL.matcher(text).matches()) {
            return (double) Long.parseLong(text.substring(2), 16);
        } else if (!parts.matches()
                || !(parts.group(2).equals(unit)
                        || PLAIN_UNIT.matcher(parts.group(2)).matches())) {
            throw new IllegalArgumentException(Text.quote(text) + " is not a number"
                    + (labels.isEmpty()
                            ? ", and " + subject + " has no labels"
                            : " or a label of " + subject + Text.didYouMean(text, labels)));
        } else if (UnitNames.differ(parts.group(2), unit)) {
            throw new IllegalArgumentException(
                    subject + " is in " + Text.quote(unit) + ", not " + Text.quote(parts.group(2)));
        }
        return Double.parseDouble(parts.group(1));
    }

    private static String plain(double number) {
        return Double.isFinite(number) && Math.abs(number) < 1e20
                ? Units.plain(new BigDecimal(number).round(new MathContext(12)))
                : Double.toString(number);
    }
}
