package io.canticle.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.LongStream;
import net.openhft.chronicle.core.Jvm;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("full")
class BenchTest {
    private final StringWriter text = new StringWriter();

    @TempDir
    Path folder;

    private int bench(String budgets) throws IOException {
        return bench(budgets, "1ms/idle");
    }

    private int bench(String budgets, String only) throws IOException {
        Path file = Files.writeString(folder.resolve("mine.txt"), budgets);
        return Bench.run(
                new Console(new PrintWriter(text), new PrintWriter(text), false),
                "bench",
                "--only=" + only,
                "--rounds=1",
                "--length=0.05",
                "--budgets=" + file,
                "--json=" + folder.resolve("out.json"),
                "--html=" + folder.resolve("out.html"));
    }

    /** Neither budget depends on the host's speed: no timer is within a nanosecond, and all are within an hour. */
    @Test
    void aBreachFailsTheRunAndABudgetThatHoldsDoesNot() throws IOException {
        assertThat(bench("1ms/idle max 1ns\n1ms/idle max 3600s\n"))
                .as("%s", text)
                .isEqualTo(1);
        assertThat(text.toString()).containsOnlyOnce("BREACH").contains("canticle", "executor", "timer-wheel");
        assertThat(JsonParser.parseString(Files.readString(folder.resolve("out.json")))
                        .getAsJsonArray())
                .hasSizeGreaterThanOrEqualTo(5);
        assertThat(Files.readString(folder.resolve("out.html"))).contains("<svg");
        assertThat(bench("1ms/idle max 3600s\n")).isZero();
    }

    @Test
    void aPercentileWithTooFewSamplesIsNeitherShownNorJudged() {
        Results results = new Results();
        long[] entriesNs =
                LongStream.range(0, 500).map(tick -> tick * 1_000_000 + tick).toArray();
        Budget budget = Budget.parse("mine.txt", "1ms/idle p99 1ns").getFirst();
        results.add("1ms/idle", "canticle", Sample.of(entriesNs, 0, 1_000_000, 0));
        assertThat(budget.check(results)).singleElement().matches(check -> check.isSkipped() && !check.isBreached());
        results.add("1ms/idle", "canticle", Sample.of(entriesNs, 0, 1_000_000, 0));
        assertThat(budget.check(results)).singleElement().matches(check -> check.isBreached() && check.value() == 494);
        assertThat(results.figure("1ms/idle", "canticle", "p999")).isNaN();
        assertThat(results.figure("1ms/idle", "canticle", "max")).isEqualTo(499);
    }

    @Test
    void aPeerWithTooFewSamplesIsNoPassAndOneThatDidNotRunIsSkipped() {
        Results results = new Results();
        long[] entriesNs =
                LongStream.range(0, 2000).map(tick -> tick * 1_000_001).toArray();
        Budget budget = Budget.parse("mine.txt", "1ms/idle p99 cyclictest*1").getFirst();
        results.add("1ms/idle", "canticle", Sample.of(entriesNs, 0, 1_000_000, 0));
        assertThat(budget.check(results))
                .singleElement()
                .matches(check -> check.isSkipped() && !check.hasTooFewSamples());
        results.add("1ms/idle", "cyclictest", Sample.of(new long[] {0, 1_000_000}, 0, 1_000_000, 0));
        assertThat(budget.check(results)).singleElement().matches(Budget.Check::hasTooFewSamples);
    }

    @Test
    void theCarIsMeasuredAtTheWireAndHeldToItsBudgets() throws IOException {
        assertThat(bench("car/standard cpu 0.001%\ncar/* cpu 101%\ncar/no-slots wire-max 3600s\n*/* max 1ns\n", "car/"))
                .as("%s", text)
                .isEqualTo(1);
        assertThat(text.toString())
                .containsOnlyOnce("BREACH")
                .containsPattern("car/four-motors .* [\\d.]+ %")
                .containsPattern("car/polled .* [\\d.]+ %")
                .containsPattern("ok +car/no-slots +wire-max");
    }

    @Test
    void aBudgetWithTooFewSamplesIsNoPass() throws IOException {
        assertThat(bench("1ms/idle p999 3600s\n")).isEqualTo(1);
        assertThat(text.toString()).contains("TOO FEW", "no pass").doesNotContain("All 0");
    }

    @Test
    void coldTicksAreReportedWithTheCpuAndNoBudgetAppliesToThem() throws IOException {
        assertThat(bench("dispatch/* tick 1ns\n*/* max 1ns\n", "cold"))
                .as("%s", text)
                .isZero();
        assertThat(text.toString())
                .contains("CPU: " + Jvm.getCpuClass())
                .containsPattern("cold/loop +\\d")
                .containsPattern("cold/sleep +\\d")
                .containsPattern("cold/copy +\\d");
        assertThat(folder.resolve("out.html")).content().contains("cold/copy", Jvm.getCpuClass());
    }

    @ParameterizedTest
    @CsvSource({
        "1ms/idle p98 1us, p99",
        "2ms/idle p99 1us, write a scenario",
        "1ms/idle p99 cron*2, there is no peer",
        "1ms/idle tick 1us, has no metric",
        "1ms/idle p99 12, 12"
    })
    void aBadBudgetIsNamedWithItsLine(String line, String cause) throws IOException {
        assertThat(bench("# mine\n" + line)).isEqualTo(2);
        assertThat(text.toString()).contains("mine.txt:2", cause);
    }

    @Test
    void theStandardBudgetsNeedNoPeerAndTheStretchOnesCanBePrinted() throws IOException {
        assertThat(Budget.parse("standard", Bench.builtIn("standard")))
                .flatMap(Budget::limits)
                .isNotEmpty()
                .allMatch(limit -> limit.matches("\\d+(us|ms|%)"));
        Console console = new Console(new PrintWriter(text), new PrintWriter(text), false);
        assertThat(Bench.run(console, "bench", "--budgets=stretch", "--print-budgets"))
                .isZero();
        assertThat(Budget.parse("stretch", text.toString()))
                .extracting(Budget::metric)
                .contains("p50", "tick");
        assertThat(Bench.run(console, "bench", "--peers=cron")).isEqualTo(2);
        assertThat(text.toString()).contains("there is no peer");
    }
}
