package io.canticle.car.messages;

import static java.util.Objects.requireNonNull;

import io.canticle.can.BitField;
import io.canticle.can.Checksum;
import io.canticle.can.Protection;
import io.canticle.dbc.Dbc;
import io.canticle.dbc.DbcMessage;
import io.canticle.dbc.DbcSignal;
import io.canticle.module.Settings;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the keys {@code counter} and {@code checksum} for one message. */
public final class ProtectionKeys {
    private static final int MAX_COUNTER_BITS = 16;
    private static final List<String> KINDS =
            List.of("xor", "sum", "orion", "j1850", "tsc1", "p01", "p02", "p05", "p11");
    private static final Pattern COUNTER =
            Pattern.compile("(?i).*(alive|rolling|heartbeat|(msg|message|seq\\w*)_?(counter|count|cnt|ctr)).*"
                    + "|(?!.*(err|fault|fail|lap|reset|cell|pulse|tooth|trip))(.*_)?(counter|cnt|cntr)");
    private static final Pattern CHECKSUM = Pattern.compile("(?i).*(checksum|chksum|chksm|cksum|crc).*");

    private ProtectionKeys() {}

    /** With neither key, the DBC's own attributes count. Null if the message has no protection. */
    public static @Nullable Protection of(DbcMessage message, Settings table) {
        return of(message, table, table.has("counter"), table.has("checksum"));
    }

    /** For keys that several messages share: each applies to the messages that have its signal. */
    public static @Nullable Protection whereFound(Dbc dbc, DbcMessage message, Settings table) {
        boolean counter = table.has("counter") && isIn(dbc, message, table, "counter");
        return of(
                message,
                table,
                counter,
                table.has("checksum") && isIn(dbc, message, table.table("checksum"), "signal"));
    }

    private static boolean isIn(Dbc dbc, DbcMessage message, Settings table, String key) {
        return table.parsed(key, null, name -> Signal.messagesWith(dbc, name)).contains(message);
    }

    private static @Nullable Protection of(
            DbcMessage message, Settings table, boolean hasCounter, boolean hasChecksum) {
        if (!hasCounter && !hasChecksum) {
            try {
                return message.protection().orElse(null);
            } catch (IllegalArgumentException e) {
                throw table.error(
                        "the protection that the DBC gives " + message.name() + " cannot be used: " + e.getMessage());
            }
        }
        if (hasCounter != hasChecksum && isProtectedInTheDbc(message)) {
            throw table.error(
                    hasCounter ? "counter" : "checksum",
                    "this alone would turn off part of the protection that the DBC gives " + message.name()
                            + "; give both counter and checksum, or neither");
        }
        Protection.Counter counter =
                hasCounter ? table.parsed("counter", null, name -> counter(Signal.of(message, name))) : null;
        if (!hasChecksum) {
            return new Protection(message.frameLength(), counter, null);
        }
        Settings checksum = table.table("checksum");
        String kind = checksum.choice("kind", null, KINDS);
        Signal signal = checksum.parsed("signal", null, name -> alone(Signal.of(message, name)));
        if (kind.matches("tsc1|p..")) {
            counter = counterOf(kind, counter, table);
        }
        requirePlace(kind, signal, counter, checksum);
        return new Protection(
                message.frameLength(), counter, check(kind, signal.bits().place(), counter, checksum));
    }

    private static boolean isProtectedInTheDbc(DbcMessage message) {
        try {
            return message.protection().isPresent();
        } catch (IllegalArgumentException e) {
            // The keys are the way around attributes that cannot be used.
            return false;
        }
    }

    /** It counts through its declared range if that begins at 0, and else through all that its bits hold. */
    public static Protection.Counter counter(Signal signal) {
        BitField place = alone(signal).bits().place();
        if (place.length() > MAX_COUNTER_BITS) {
            throw new IllegalArgumentException(
                    "a counter has 16 bits at most, and " + signal.name() + " has " + place.length());
        }
        boolean declared = signal.bits().minimum() == 0
                && signal.bits().maximum() >= 1
                && signal.bits().nearest(1) == 1;
        return new Protection.Counter(
                place,
                declared ? (int) Math.min(signal.bits().maximum() + 1, 1 << place.length()) : 1 << place.length(),
                0);
    }

    private static Signal alone(Signal signal) {
        for (DbcSignal other : signal.message().signals()) {
            if (!other.equals(signal.bits())
                    && other.place().bits().intersects(signal.bits().place().bits())) {
                throw new IllegalArgumentException(signal.name() + " overlaps " + other.name());
            }
        }
        return signal;
    }

    /** These kinds define their own counters. */
    private static Protection.Counter counterOf(String kind, Protection.@Nullable Counter given, Settings table) {
        int bits = kind.equals("p05") ? 8 : 4;
        if (given == null || given.place().length() != bits) {
            throw table.error(given == null ? "checksum" : "counter", kind + " needs a counter of " + bits + " bits");
        }
        int values =
                switch (kind) {
                    case "tsc1" -> 8;
                    case "p02" -> 16;
                    case "p05" -> 256;
                    default -> 15;
                };
        return new Protection.Counter(given.place(), values, kind.equals("p02") ? 1 : 0);
    }

    private static void requirePlace(
            String kind, Signal signal, Protection.@Nullable Counter counter, Settings checksum) {
        BitField place = signal.bits().place();
        if (kind.equals("tsc1")) {
            if (lowestOf(place, 4) != 60 || counter == null || lowestOf(counter.place(), 4) != 56) {
                throw checksum.error(
                        "signal", "tsc1 has its counter in the low half of byte 7, and its checksum in the high half");
            }
        } else if (lowestOf(place, kind.equals("p05") ? 16 : 8) % 8 != 0) {
            throw checksum.error(
                    "signal",
                    kind + " takes " + (kind.equals("p05") ? "two whole bytes" : "one whole byte") + ", which "
                            + signal.name() + " is not");
        }
        if (counter != null && counter.place().bits().intersects(place.bits())) {
            throw checksum.error("signal", "the counter and the checksum must be two signals");
        }
    }

    /** The lowest of its bits, if it has this many and they lie side by side. Otherwise -1. */
    private static int lowestOf(BitField place, int count) {
        BitSet bits = place.bits();
        return place.length() == count && bits.length() - bits.nextSetBit(0) == count ? bits.nextSetBit(0) : -1;
    }

    private static Protection.Check check(
            String kind, BitField place, Protection.@Nullable Counter counter, Settings checksum) {
        return switch (kind) {
            case "xor" -> new Protection.Check(place, Checksum.xor());
            case "sum" -> new Protection.Check(place, Checksum.sum());
            case "orion" -> new Protection.Check(place, Checksum.orion());
            case "j1850" -> new Protection.Check(place, Checksum.j1850());
            case "tsc1" -> new Protection.Check(place, Checksum.tsc1());
            case "p02" -> new Protection.Check(place, Checksum.profile2(sixteenIds(checksum)));
            // Profile 5 sends its low byte first, however the DBC describes it.
            case "p05" ->
                new Protection.Check(
                        BitField.at(lowestOf(place, 16), 16),
                        Checksum.profile5(checksum.integer("data_id", null, 0, 0xFFFF)));
            default -> profile1(kind, place, requireNonNull(counter), checksum);
        };
    }

    private static int[] sixteenIds(Settings checksum) {
        int[] ids = checksum.integers("data_ids", 0, 0xFF);
        if (ids.length != 16) {
            throw checksum.error("data_ids", "p02 needs a list of 16 numbers from 0 to 255");
        }
        return ids;
    }

    /** In nibble mode, bits 8 to 11 of the data id are sent in the other half of the counter's byte. */
    private static Protection.Check profile1(
            String kind, BitField place, Protection.Counter counter, Settings checksum) {
        String mode = checksum.choice(
                "data_id_mode",
                "both",
                kind.equals("p01") ? List.of("both", "alternating", "low", "nibble") : List.of("both", "nibble"));
        boolean nibble = mode.equals("nibble");
        int dataId = checksum.integer("data_id", null, 0, nibble ? 0xFFF : 0xFFFF);
        int counterBit = lowestOf(counter.place(), 4);
        if (counterBit % 4 != 0) {
            throw checksum.error("kind", kind + " needs its counter in one half of a byte");
        }
        Checksum rule = Checksum.profile1(dataId, Checksum.DataIdMode.valueOf(mode.toUpperCase(Locale.ROOT)));
        return nibble
                ? new Protection.Check(place, rule, BitField.at(counterBit ^ 4, 4), dataId >> 8)
                : new Protection.Check(place, rule);
    }

    /** The signals outside the written bits that look like a counter or a checksum, which a receiver may check. */
    public static List<String> leftConstant(DbcMessage message, BitSet written) {
        return message.signals().stream()
                .filter(signal -> signal.place().length() <= MAX_COUNTER_BITS
                        && !signal.place().bits().intersects(written))
                .filter(signal -> COUNTER.matcher(signal.name()).matches()
                        || (signal.place().length() > 2
                                && CHECKSUM.matcher(signal.name()).matches()))
                .map(signal -> message.name() + "." + signal.name())
                .toList();
    }

    /** Warns of each of {@link #leftConstant}, at this key. */
    public static void warnOfConstants(DbcMessage message, BitSet written, Settings table, String key) {
        leftConstant(message, written)
                .forEach(name -> table.warn(
                        key,
                        name + " looks like a counter or a checksum, and will stay constant;"
                                + " name it under counter or checksum, if it is one"));
    }
}
