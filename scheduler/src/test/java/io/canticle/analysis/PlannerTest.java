package io.canticle.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.driver.spi.SpiCosts;
import io.canticle.testing.Frames;
import io.canticle.testing.Shared;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlannerTest {
    private static final long MS = 1_000_000;

    private static Workload.Frame cyclic(String frame, long periodNs) {
        return new Workload.Frame("can0", frame, Frames.frame(frame), periodNs, Workload.Frame.IGNORED);
    }

    private static Plan plan(int bitrate, List<Workload.Task> tasks, List<Workload.Frame> frames) {
        return new Planner(
                        new Workload(MS, tasks, frames),
                        List.of(new Planner.Bus("can0", bitrate, SpiCosts.RASPBERRY_PI_3, 0)),
                        Duration.ofNanos(100_000))
                .plan();
    }

    private static List<Long> busMicros(Plan plan) {
        return plan.buses().getFirst().messages().stream()
                .map(message -> message.busWcrtNs().orElse(-1000) / 1000)
                .toList();
    }

    @Test
    void examinesEveryInstanceInTheBusyPeriod() {
        String data = "#" + "00".repeat(7);
        assertThat(busMicros(plan(
                        125_000,
                        List.of(),
                        List.of(
                                cyclic("001" + data, 2_500_000),
                                cyclic("002" + data, 3_500_000),
                                cyclic("003" + data, 3_500_000)))))
                .containsExactly(2000L, 3000L, 3500L);
    }

    @Test
    void matchesTheSharedTable() throws IOException {
        List<long[]> rows = Files.readAllLines(Shared.data("response-times.csv")).stream()
                .skip(1)
                .map(line -> Stream.of(line.strip().split(",", -1))
                        .mapToLong(Long::parseLong)
                        .toArray())
                .toList();
        List<Workload.Frame> frames = rows.stream()
                .map(row -> cyclic("%03X#%s".formatted(row[0], "00".repeat((int) row[1])), 1000 * row[2]))
                .toList();
        assertThat(busMicros(plan(125_000, List.of(), frames)))
                .isEqualTo(rows.stream().map(row -> row[5]).toList());
    }

    @Test
    void formatsRankAsInArbitrationAndFramesWithNoRateAreOnlyListed() {
        Plan plan = plan(
                500_000,
                List.of(),
                List.of(
                        cyclic("101#", 10 * MS),
                        cyclic("001#", 0),
                        cyclic("04000001#", 10 * MS),
                        cyclic("100#", 10 * MS)));
        assertThat(plan.buses().getFirst().messages())
                .map(message -> message.frame().name())
                .containsExactly("100#", "04000001#", "101#", "001#");
        assertThat(busMicros(plan)).containsExactly(270L, 380L, 380L, -1L);
        assertThat(plan.isSchedulable()).isTrue();
    }

    @Test
    void pastFullLoadThereIsNoBound() {
        Plan plan = plan(125_000, List.of(), List.of(cyclic("001#", MS), cyclic("002#", MS), cyclic("003#", MS)));
        assertThat(busMicros(plan)).containsExactly(880L, 1320L, -1L);
        assertThat(plan.isSchedulable()).isFalse();
    }

    @Property(seed = "1")
    void theHeaviestTickIsNeverUnderstatedHoweverLongTheHyperperiod(@ForAll long seed) {
        Random random = new Random(seed);
        List<Workload.Task> tasks = Stream.generate(
                        () -> random.nextBoolean() ? 1 + random.nextInt(12) : 100 * random.nextInt(1, 300))
                .limit(12)
                .map(interval -> new Workload.Task("", "", interval, random.nextInt(interval), 1 + random.nextInt(100)))
                .toList();
        long[] ticks = new long[300_000];
        tasks.forEach(
                task -> LongStream.iterate(task.offset(), tick -> tick < ticks.length, tick -> tick + task.interval())
                        .forEach(tick -> ticks[(int) tick] += task.budgetNs()));
        Plan plan = plan(500_000, tasks, List.of());
        assertThat(plan.heaviestTickNs())
                .isBetween(Arrays.stream(ticks).max().orElseThrow(), plan.heaviestWithoutOffsetsNs());
    }

    @ParameterizedTest
    @CsvSource({"10000, 2, false", "10000, 3, false", "400000, 2, false", "400000, 3, true"})
    void receptionCanOverflowIfThreeFramesFitInTheLongestUnpolledStretch(long taskNs, int streams, boolean overflows) {
        List<Workload.Frame> frames = IntStream.range(0, streams)
                .mapToObj(
                        id -> new Workload.Frame("can0", "", Frames.numbered(id, 0), 10 * MS, Workload.Frame.RECEIVED))
                .toList();
        assertThat(plan(500_000, List.of(new Workload.Task("", "", 1, 0, taskNs)), frames)
                        .buses()
                        .getFirst()
                        .mayOverflow())
                .isEqualTo(overflows);
    }
}
