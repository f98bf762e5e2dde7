package io.canticle.car.scenario;

import io.canticle.car.support.Units;
import io.canticle.module.Settings;
import java.math.BigDecimal;
import java.util.Optional;

/** One {@code [[expect]]} table: a condition that must hold throughout a span, or come true by a deadline. */
final class Expectation {
    private final Settings table;
    private final Probe probe;
    private final Condition condition;
    private final boolean throughout;
    private final long fromNs;
    private final long toNs;
    private boolean settled;
    private long seenNs;
    private String seen = "";

    Expectation(Settings table, Probes probes, long tickNs, long durationNs) {
        this.table = table;
        throughout = !table.has("by");
        if (!throughout && table.has("to")) {
            throw table.error("to", "give to for a span or by for a deadline, not both");
        }
        String endKey = throughout ? "to" : "by";
        fromNs = time(table, "from", 0);
        toNs = time(table, endKey, durationNs);
        if (toNs > durationNs) {
            throw table.error(endKey, "the scenario ends at " + seconds(durationNs));
        }
        if (Math.max(Math.ceilDiv(fromNs, tickNs), 1) * tickNs > toNs) {
            throw table.error(
                    endKey,
                    "no tick lies from " + seconds(fromNs) + " to " + seconds(toNs) + ", so nothing would be checked");
        }
        probe = probes.of(table, fromNs);
        condition = probe instanceof FaultProbe ? ofFault() : Condition.read(table, probe);
        table.rejectUnknown();
        probe.onChange(this::see);
    }

    private static long time(Settings table, String key, long standardNs) {
        return table.has(key) ? table.duration(key, null, "0 s", "10000 h").toNanos() : standardNs;
    }

    private Condition ofFault() {
        boolean reported = table.flag("reported", true);
        if (reported == throughout) {
            throw table.error(
                    reported
                            ? "give by for a fault that must be reported, or reported = false for one that must not"
                            : "a fault that must not be reported needs a span: give to in place of by");
        }
        return new Condition(reported ? "reported" : "not reported", number -> (number == 1) == reported);
    }

    void afterTick(long nowNs) {
        see(nowNs, probe.read(nowNs));
    }

    /** A span is decided the first time that the condition fails, and a deadline the first time that it holds. */
    private void see(long timeNs, double number) {
        if (!settled && timeNs >= fromNs && timeNs <= toNs) {
            settled = condition.test().test(number) != throughout;
            if (settled || !throughout) {
                seenNs = timeNs;
                seen = Condition.show(number, probe);
            }
        }
    }

    /** After the run: what went wrong, with its place in the file. */
    Optional<String> failure() {
        if (settled != throughout) {
            return Optional.empty();
        }
        String span = throughout
                ? "from " + seconds(fromNs) + " to " + seconds(toNs)
                : (fromNs > 0 ? "between " + seconds(fromNs) + " and " : "by ") + seconds(toNs);
        String outcome =
                throughout ? "at " + seconds(seenNs) + " it was " : "it never was; at " + seconds(seenNs) + " it was ";
        return Optional.ofNullable(
                table.error(probe.name() + " should be " + condition.words() + " " + span + ", but " + outcome + seen)
                        .getMessage());
    }

    private static String seconds(long nanos) {
        return Units.plain(BigDecimal.valueOf(nanos / 1000, 6)) + " s";
    }
}
