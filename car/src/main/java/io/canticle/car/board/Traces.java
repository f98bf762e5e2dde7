package io.canticle.car.board;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.support.Units;
import io.canticle.module.Event;
import io.canticle.module.ModuleHost;
import io.canticle.module.Value;
import io.canticle.scheduler.Scheduler;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The course of a few values since the board started, for the run's page. Each point holds the least and the most of
 * some ticks, so memory is fixed and no peak is lost. It does not allocate as it listens.
 */
public final class Traces {
    private static final int POINTS = 600;
    private static final int MOST_VALUES = 8;
    private static final int MOST_MARKS = 100;

    /** A fault that is reported again within this time is still the same one. */
    private static final long REPEAT_NS = 1_500_000_000;

    private static final List<String> USUAL =
            List.of("pedals.accelerator", "pedals.brake", "drive.torque", "inverter.speed");

    /** NaN where the value was unknown, or no tick ran. */
    public record Trace(String name, String unit, List<String> labels, List<Double> least, List<Double> most) {}

    /** A fault, and the time since the start at which it came. */
    public record Mark(long timeNs, String text) {}

    /** There are marks for the first faults only. */
    public record Result(long stepNs, List<Trace> traces, List<Mark> marks, long faults) {}

    private final Scheduler scheduler;
    private final long tickNs;
    private final Value[] values;
    private final double[][] least;
    private final double[][] most;
    private final Event[] faults;
    private final long[] counts;
    private final long[] lastNs;
    private final long[] marksNs = new long[MOST_MARKS];
    private final int[] markedFaults = new int[MOST_MARKS];
    private final double[] markedValues = new double[MOST_MARKS];
    private long spells;
    private long ticksPerPoint = 1;
    private int points;

    Traces(BoardConfig config, ModuleHost host) {
        scheduler = host.scheduler();
        tickNs = config.tick.toNanos();
        values = Stream.concat(Stream.of("drive.state"), (config.shown.isEmpty() ? USUAL : config.shown).stream())
                .distinct()
                .flatMap(name ->
                        host.values().stream().filter(value -> value.name().equals(name)))
                .limit(MOST_VALUES)
                .toArray(Value[]::new);
        least = new double[values.length][POINTS];
        most = new double[values.length][POINTS];
        Stream.concat(Stream.of(least), Stream.of(most)).forEach(line -> Arrays.fill(line, Double.NaN));
        faults = host.events().stream().filter(Event::isFault).toArray(Event[]::new);
        counts = new long[faults.length];
        lastNs = new long[faults.length];
    }

    void afterTick() {
        long tick = scheduler.ticks() + scheduler.missedTicks();
        while ((tick - 1) / ticksPerPoint >= POINTS) {
            halve();
        }
        int point = (int) (Math.max(tick - 1, 0) / ticksPerPoint);
        points = point + 1;
        for (int i = 0; i < values.length; i++) {
            least[i][point] = lower(least[i][point], values[i].get());
            most[i][point] = -lower(-most[i][point], -values[i].get());
        }
        for (int i = 0; i < faults.length; i++) {
            if (faults[i].count() != counts[i]) {
                mark(i, tick * tickNs);
            }
        }
    }

    private void mark(int fault, long timeNs) {
        if ((counts[fault] == 0 || timeNs - lastNs[fault] > REPEAT_NS) && spells++ < MOST_MARKS) {
            int at = (int) spells - 1;
            marksNs[at] = timeNs;
            markedFaults[at] = fault;
            markedValues[at] = faults[fault].lastValue();
        }
        counts[fault] = faults[fault].count();
        lastNs[fault] = timeNs;
    }

    private static double lower(double one, double other) {
        return Double.isNaN(one) || other < one ? other : one;
    }

    private void halve() {
        for (int i = 0; i < values.length; i++) {
            for (int to = 0; to < POINTS; to++) {
                boolean used = 2 * to < POINTS;
                least[i][to] = used ? lower(least[i][2 * to], least[i][2 * to + 1]) : Double.NaN;
                most[i][to] = used ? -lower(-most[i][2 * to], -most[i][2 * to + 1]) : Double.NaN;
            }
        }
        ticksPerPoint *= 2;
    }

    /** After the run. */
    public Result result() {
        List<Mark> marks = IntStream.range(0, (int) Math.min(spells, MOST_MARKS))
                .mapToObj(i ->
                        new Mark(marksNs[i], Units.withValue(faults[markedFaults[i]].text(), true, markedValues[i])))
                .toList();
        return new Result(
                ticksPerPoint * tickNs,
                IntStream.range(0, values.length)
                        .mapToObj(i -> new Trace(
                                values[i].name(),
                                values[i].unit(),
                                values[i].labels(),
                                boxed(least[i]),
                                boxed(most[i])))
                        .toList(),
                marks,
                spells);
    }

    private List<Double> boxed(double[] line) {
        return Arrays.stream(line, 0, points).boxed().toList();
    }
}
