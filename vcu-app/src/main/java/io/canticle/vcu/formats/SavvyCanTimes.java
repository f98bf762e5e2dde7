package io.canticle.vcu.formats;

import io.canticle.vcu.support.LoggedFrame;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The times of SavvyCAN's CSV. They should be whole microseconds, but SavvyCAN may subtract the date from them, and
 * other loggers write milliseconds, seconds or a count. Whatever is assumed or doubted draws a warning.
 */
final class SavvyCanTimes {
    private static final String NAME_THE_UNIT =
            "; to give their unit, name the column \"Time Stamp (ms)\", or with s, us or ns";

    private static final long MICROSECOND_NS = 1000;
    private static final long SECOND_NS = 1_000_000_000;
    private static final BigDecimal LATEST_NS = BigDecimal.valueOf(Long.MAX_VALUE);

    /** A first row that is later than another by more than this is on another clock. */
    private static final BigDecimal DISORDER_NS = BigDecimal.valueOf(60 * SECOND_NS);

    // The years 2001 to 2096 as Unix time in milliseconds. In microseconds they would be 12 to 46 days.
    private static final double FIRST_UNIX_MS = 1e12;
    private static final double LAST_UNIX_MS = 4e12;

    /** An empty standard frame and its gap, at 1 Mbit/s. */
    private static final long SHORTEST_FRAME_NS = 47_000;

    private static final long BYTE_NS = 8000;

    /** Adapters stamp frames in bursts, so the rate is judged over many, or over the whole of a shorter log. */
    private static final int ROWS_PER_CHECK = 10_000;

    private static final int LEAST_ROWS = 3;

    private final LogWarnings warnings;
    private final BitSet buses = new BitSet();
    private List<BigDecimal> firstTimes = List.of();
    private long namedUnitNs;
    private long assumedUnitNs;
    private BigDecimal originNs = BigDecimal.ZERO;
    private long rows;
    private long lastNs;
    private double elapsedNs;
    private double busyNs;

    SavvyCanTimes(LogWarnings warnings) {
        this.warnings = warnings;
    }

    void lookAhead(List<BigDecimal> times) {
        firstTimes = times;
    }

    /** As the header names it, or null. */
    void unit(@Nullable String name) {
        namedUnitNs = switch (name) {
            case null -> 0;
            case "s" -> SECOND_NS;
            case "ms" -> 1_000_000;
            case "ns" -> 1;
            default -> MICROSECOND_NS;
        };
    }

    /** The row's time in nanoseconds, which is never negative. */
    long next(BigDecimal written, int bus, LoggedFrame frame) {
        if (rows == 0) {
            begin(written);
        }
        if (namedUnitNs == 0 && assumedUnitNs == MICROSECOND_NS && hasFraction(written)) {
            throw new IllegalArgumentException(
                    "this time has a fraction, and the first ones have none" + NAME_THE_UNIT);
        }
        BigDecimal sinceOriginNs = nanos(written).subtract(originNs);
        long timeNs = lastNs;
        if (fits(sinceOriginNs)) {
            timeNs = sinceOriginNs.setScale(0, RoundingMode.HALF_UP).longValueExact();
        } else {
            warnings.once("a row whose time is before the log's start or out of range gets that of the row before");
        }
        if (timeNs < lastNs) {
            warnings.once("the time goes backwards; such rows keep their place and their time");
        }
        if (rows++ > 0) {
            elapsedNs += (double) Math.max(timeNs - lastNs, 0);
            busyNs += frame.isFd() ? SHORTEST_FRAME_NS : (double) (SHORTEST_FRAME_NS + frame.length * BYTE_NS);
        }
        buses.set(bus);
        lastNs = timeNs;
        if (rows % ROWS_PER_CHECK == 0) {
            checkRate();
        }
        return timeNs;
    }

    private void begin(BigDecimal first) {
        boolean fractions = hasFraction(first) || firstTimes.stream().anyMatch(SavvyCanTimes::hasFraction);
        assumedUnitNs = fractions ? SECOND_NS : MICROSECOND_NS;
        if (namedUnitNs == 0) {
            if (fractions) {
                warnings.once("the times have fractions, so they are read as seconds" + NAME_THE_UNIT);
            } else if (first.scale() > 0) {
                warnings.once(
                        "the times have a decimal mark but no fractions, and are read as microseconds" + NAME_THE_UNIT);
            } else if (first.doubleValue() >= FIRST_UNIX_MS && first.doubleValue() < LAST_UNIX_MS) {
                warnings.once(
                        "the times are read as microseconds, but look like Unix time in milliseconds" + NAME_THE_UNIT);
            }
        }
        BigDecimal firstNs = nanos(first);
        if (!fits(firstNs)) {
            originNs = firstTimes.stream()
                    .map(this::nanos)
                    .filter(timeNs -> firstNs.subtract(timeNs).compareTo(DISORDER_NS) < 0)
                    .reduce(firstNs, BigDecimal::min);
            warnings.once("the times are " + (first.signum() < 0 ? "negative" : "too large to be dates")
                    + ", so they are counted from the log's start");
        }
    }

    private BigDecimal nanos(BigDecimal written) {
        return written.multiply(BigDecimal.valueOf(namedUnitNs == 0 ? assumedUnitNs : namedUnitNs));
    }

    private static boolean fits(BigDecimal timeNs) {
        return timeNs.signum() >= 0 && timeNs.compareTo(LATEST_NS) <= 0;
    }

    private static boolean hasFraction(BigDecimal time) {
        return time.scale() > 0 && time.stripTrailingZeros().scale() > 0;
    }

    /** Milliseconds or a count that are read as microseconds give more frames than the buses can carry. */
    void checkRate() {
        if (rows < LEAST_ROWS) {
            return;
        }
        if (elapsedNs == 0) {
            warnings.once("the times do not advance, so the log gives only the order of its frames");
        } else if (namedUnitNs == 0 && assumedUnitNs == MICROSECOND_NS && busyNs > elapsedNs * buses.cardinality()) {
            warnings.once("the times are read as microseconds, but no bus carries frames so fast: they may be"
                    + " milliseconds or a count" + NAME_THE_UNIT);
        }
    }
}
