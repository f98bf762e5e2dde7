package io.canticle.vcu.suite;

import io.canticle.car.support.UsageException;
import io.canticle.text.InputException;
import io.canticle.vcu.html.Markup;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The results in the XML that CI servers read: one test case for each scenario. */
final class JunitXml {
    private JunitXml() {}

    static String of(List<Outcome> outcomes) {
        String totals = String.format(
                Locale.ROOT,
                "name=\"vcu test\" tests=\"%d\" failures=\"%d\" errors=\"%d\" time=\"%s\"",
                outcomes.size(),
                Outcome.count(outcomes, Outcome.Verdict.FAILED),
                Outcome.count(outcomes, Outcome.Verdict.BAD_FILE),
                seconds(outcomes.stream().mapToLong(Outcome::tookNs).sum()));
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites " + totals + ">\n  <testsuite " + totals
                + " skipped=\"0\">\n"
                + outcomes.stream().map(JunitXml::testCase).collect(Collectors.joining())
                + "  </testsuite>\n</testsuites>\n";
    }

    private static String testCase(Outcome outcome) {
        String start = "    <testcase classname=\"scenarios\" name=\"" + escape(outcome.name()) + "\" time=\""
                + seconds(outcome.tookNs()) + "\"";
        if (outcome.verdict() == Outcome.Verdict.HELD) {
            return start + "/>\n";
        }
        String element = outcome.verdict() == Outcome.Verdict.FAILED ? "failure" : "error";
        return start + ">\n      <" + element + " message=\""
                + escape(outcome.problems().getFirst()) + "\">"
                + outcome.problems().stream().map(JunitXml::escape).collect(Collectors.joining("\n"))
                + "</" + element + ">\n    </testcase>\n";
    }

    /** XML cannot hold some characters at all. */
    private static String escape(String text) {
        return Markup.escape(text).replaceAll("[\\x{FFFE}\\x{FFFF}\\x{D800}-\\x{DFFF}]", "?");
    }

    private static String seconds(long nanos) {
        return String.format(Locale.ROOT, "%.3f", nanos / 1e9);
    }

    /** A scenario's boards and inputs are not known before it is read, so no file but markup is ever written over. */
    static void requireReplaceable(String option, @Nullable Path file) {
        if (file == null || !Files.isRegularFile(file)) {
            return;
        }
        try (InputStream bytes = Files.newInputStream(file)) {
            int first = bytes.read();
            if (first >= 0 && first != '<') {
                throw new UsageException(option + ": " + file + " exists and is not "
                        + (option.equals("--html") ? "HTML" : "XML") + "; give the results a file of their own");
            }
        } catch (IOException e) {
            throw new InputException(file, e);
        }
    }
}
