package io.canticle.vcu.selftest;

import io.canticle.can.PortException;
import io.canticle.car.support.Units;
import io.canticle.vcu.report.Finding;
import io.canticle.vcu.support.Console;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a self-test has found and measured, and its verdict. */
final class SelftestResults {
    /** Ends the state of a part that could not be checked. It does not count as passed. */
    static final String NOT_TESTED = "was not tested";

    private final List<Finding> findings = new ArrayList<>();
    private final Map<String, List<String>> settings = new LinkedHashMap<>();

    void add(Finding finding) {
        findings.add(finding);
    }

    /** A device's error gives the cause, a semicolon, and then what to do. */
    void fail(String subject, String lead, PortException cause) {
        String[] parts = String.valueOf(cause.getMessage()).split("; ", 2);
        add(Finding.failure(subject, lead + parts[0], parts.length > 1 ? parts[1] : ""));
    }

    /** A measured time, as a line of the configuration. It is rounded up to 10 ns. */
    void setting(String table, String key, long nanos) {
        settings.computeIfAbsent(table, _ -> new ArrayList<>())
                .add(key + " = \"" + Units.plain(BigDecimal.valueOf(Math.ceilDiv(nanos, 10), 2)) + " us\"");
    }

    boolean passed() {
        return findings.stream().noneMatch(Finding::fails);
    }

    void print(Console console) {
        Finding.table(findings).print(console);
        if (!settings.isEmpty()) {
            console.print("");
            console.print("For vcu plan to use these costs in place of a Raspberry Pi 3's, add to each table:");
        }
        settings.forEach((table, lines) -> {
            console.print("");
            console.print("[" + table + "]");
            lines.forEach(console::print);
        });
        List<String> failed =
                findings.stream().filter(Finding::fails).map(Finding::subject).toList();
        List<String> untested = findings.stream()
                .filter(finding -> finding.state().endsWith(NOT_TESTED))
                .map(Finding::subject)
                .toList();
        String checks = Units.count(findings.size() - untested.size(), "check");
        console.print("");
        if (!failed.isEmpty()) {
            console.print("FAILED: " + failed.size() + " of " + checks + " (" + String.join("; ", failed) + ")");
        } else if (untested.size() == findings.size()) {
            console.print("NOTHING TESTED: this board has no part that can be checked without joining a bus.");
        } else {
            console.print(
                    "PASSED: " + checks + (untested.isEmpty() ? "" : ", leaving out " + String.join("; ", untested))
                            + ". Transceivers, the buses' wiring and what the outputs drive were not tested.");
        }
    }
}
