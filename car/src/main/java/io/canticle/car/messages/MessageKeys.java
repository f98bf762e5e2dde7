package io.canticle.car.messages;

import io.canticle.car.support.Units;
import io.canticle.dbc.DbcMessage;
import io.canticle.module.Settings;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the keys {@code period} and {@code timeout} for one message. */
public final class MessageKeys {
    /** The rule book's limit for a signal that torque depends on. */
    private static final Duration LONGEST_CRITICAL_TIMEOUT = Duration.ofMillis(500);

    private static final int PERIODS_IN_A_TIMEOUT = 5;

    private MessageKeys() {}

    /** As given, or else the DBC's. Zero if neither has one. */
    public static Duration period(DbcMessage message, Settings table) {
        return table.has("period")
                ? table.duration("period", null, "100 us", "1 h")
                : Duration.ofNanos(1000 * message.cycleUs());
    }

    /** It must be whole ticks. {@code standard} is for a message with no cycle time; null makes the key required. */
    public static Duration sendingPeriod(
            DbcMessage message, Settings table, Duration tick, @Nullable Duration standard) {
        Duration given = period(message, table);
        Duration period = given.isZero() ? standard : given;
        if (period == null) {
            throw table.error(
                    "message",
                    "the DBC gives " + message.name() + " no cycle time; add one here, such as period = \"100 ms\"");
        }
        if (period.toNanos() % tick.toNanos() != 0) {
            throw table.error(
                    "period",
                    Units.time(period.toNanos()) + " is not a whole number of ticks of " + Units.time(tick.toNanos())
                            + "; give another period, or change the board's tick");
        }
        return period;
    }

    /** Five periods unless it is given. It must be two at least, or one lost frame would count as silence. */
    public static Duration timeout(DbcMessage message, Settings table, Duration period, boolean critical) {
        if (period.isZero() && !table.has("timeout")) {
            throw table.error(
                    "message", "the DBC gives " + message.name() + " no cycle time; add a timeout or a period here");
        }
        Duration usual = Collections.max(List.of(period.multipliedBy(PERIODS_IN_A_TIMEOUT), Duration.ofMillis(50)));
        Duration timeout = table.has("timeout")
                ? table.duration("timeout", null, "10 ms", "10 h")
                : critical ? Collections.min(List.of(usual, LONGEST_CRITICAL_TIMEOUT)) : usual;
        if (critical && timeout.compareTo(LONGEST_CRITICAL_TIMEOUT) > 0) {
            throw table.error("timeout", "the rule book allows a critical signal to be lost for 500 ms at most");
        }
        requireTwoPeriods(message, table, period, timeout);
        return timeout;
    }

    public static void requireTwoPeriods(DbcMessage message, Settings table, Duration period, Duration timeout) {
        if (period.multipliedBy(2).compareTo(timeout) > 0) {
            throw table.error(
                    "timeout",
                    message.name() + " comes every " + Units.time(period.toNanos())
                            + ", which is over half the timeout of " + Units.time(timeout.toNanos()));
        }
    }

    /**
     * Throws IllegalArgumentException unless a frame that is on time keeps this gap with ease. The gap begins when the
     * port has seen the frame end, which can take as long again as the frame.
     */
    public static Duration requireRoom(Duration gap, Duration period, long frameNs) {
        long mostNs = Math.min(period.toNanos() * 3 / 4, period.toNanos() - 2 * frameNs);
        if (gap.compareTo(Duration.ofNanos(mostNs)) > 0) {
            throw new IllegalArgumentException("a least gap must leave a quarter of the period, and twice the frame's"
                    + " length; this frame is sent every " + Units.time(period.toNanos()) + ", which leaves "
                    + (mostNs > 0 ? Units.time(mostNs) : "no room"));
        }
        return gap;
    }
}
