package io.canticle.benchmarks;

import io.canticle.text.InputException;
import io.canticle.text.Quantities;
import io.canticle.text.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One line of a budgets file: {@code SCENARIO METRIC LIMIT [or LIMIT]}. The comments in the standard file explain it.
 *
 * @param limits of which one must hold
 */
record Budget(String scenario, String metric, List<String> limits) {
    private static final Pattern LINE = Pattern.compile("(\\S+)\\s+(\\S+)\\s+(\\S+(?:\\s+or\\s+\\S+)*)");
    private static final Pattern RELATIVE = Pattern.compile("([a-z-]+)([*/])(\\d{1,9}(?:\\.\\d{1,9})?)");
    private static final Pattern SCENARIO =
            Pattern.compile("(10ms|1ms|250us|\\*)/(idle|stress|garbage|\\*)|dispatch/(24|240|\\*)"
                    + "|car/(standard|polled|no-slots|amk|four-motors|\\*)");

    /**
     * A budget against one scenario.
     *
     * @param value NaN if there were too few samples
     * @param limit NaN if the peer that it needs was skipped, or had too few
     * @param peerHadTooFew whether a peer that it needs ran, and had too few samples
     */
    record Check(String scenario, Budget budget, double value, double limit, boolean peerHadTooFew) {
        boolean isSkipped() {
            return Double.isNaN(value) || Double.isNaN(limit);
        }

        /** A budget that cannot be judged for want of samples has not held. */
        boolean hasTooFewSamples() {
            return Double.isNaN(value) || peerHadTooFew;
        }

        boolean isBreached() {
            return value > limit;
        }
    }

    static List<Budget> parse(String file, String text) {
        List<Budget> budgets = new ArrayList<>();
        List<String> lines =
                text.lines().map(line -> line.replaceFirst("#.*", "").strip()).toList();
        for (int i = 0; i < lines.size(); i++) {
            try {
                if (!lines.get(i).isEmpty()) {
                    budgets.add(parse(lines.get(i)));
                }
            } catch (IllegalArgumentException e) {
                throw new InputException(file, i + 1, String.valueOf(e.getMessage()));
            }
        }
        return budgets;
    }

    private static Budget parse(String line) {
        Matcher parts = LINE.matcher(line);
        if (!parts.matches() || !SCENARIO.matcher(parts.group(1)).matches()) {
            throw new IllegalArgumentException("write a scenario, a metric and a limit, such as: 1ms/idle p99 50us");
        }
        List<String> metrics = Results.metricsOf(familyOf(parts.group(1)));
        if (!metrics.contains(parts.group(2))) {
            throw new IllegalArgumentException("this scenario has no metric " + Text.quote(parts.group(2))
                    + Text.didYouMean(parts.group(2), metrics));
        }
        Budget budget = new Budget(
                parts.group(1), parts.group(2), List.of(parts.group(3).split("\\s+or\\s+", -1)));
        budget.limits.forEach(limit -> budget.limit(limit, "", new Results()));
        return budget;
    }

    /** "dispatch", "car", or "timer" for a period and a load. */
    private static String familyOf(String scenario) {
        return scenario.matches("(dispatch|car)/.*") ? scenario.replaceFirst("/.*", "") : "timer";
    }

    List<Check> check(Results results) {
        return results.scenarios().stream()
                .filter(name -> name.matches(scenario.replace("*", ".*"))
                        && familyOf(name).equals(familyOf(scenario)))
                .map(name -> new Check(
                        name,
                        this,
                        results.figure(name, Timer.CANTICLE.key, metric),
                        limits.stream()
                                .mapToDouble(limit -> limit(limit, name, results))
                                .max()
                                .orElseThrow(),
                        limits.stream().anyMatch(limit -> peerHadTooFew(limit, name, results))))
                .toList();
    }

    private boolean peerHadTooFew(String text, String name, Results results) {
        Matcher relative = RELATIVE.matcher(text);
        return relative.matches()
                && results.hasRun(name, relative.group(1))
                && Double.isNaN(limit(text, name, results));
    }

    private double limit(String text, String name, Results results) {
        Matcher relative = RELATIVE.matcher(text);
        if (!relative.matches()) {
            return Results.isShare(metric)
                    ? Quantities.inUnit(text, "%") / 100
                    : (double) Quantities.duration(text).toNanos();
        }
        String peer = relative.group(1);
        List<String> peers = metric.equals("tick")
                ? List.of("scan", "smaller")
                : metric.equals("missed-slots")
                        ? List.of(Suite.SPINNER)
                        : Arrays.stream(Timer.values()).map(timer -> timer.key).toList();
        if (!peers.contains(peer)) {
            throw new IllegalArgumentException(
                    "there is no peer " + Text.quote(peer) + "; the peers are " + String.join(", ", peers));
        }
        double theirs = peer.equals("smaller")
                ? results.figure("dispatch/24", Timer.CANTICLE.key, metric)
                : results.figure(name, peer, metric);
        return relative.group(2).equals("*")
                ? theirs * Double.parseDouble(relative.group(3))
                : theirs / Double.parseDouble(relative.group(3));
    }
}
