package io.canticle.vcu.feed;

import io.canticle.car.board.Board;
import io.canticle.car.support.Units;
import io.canticle.module.Event;
import io.canticle.module.Value;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The course of a few of a board's values, on the run's clock, for the run's page. Each point holds the least and the
 * most of some ticks, so memory is fixed and no peak is lost. It does not allocate as it listens.
 */
public final class Traces implements FeedListener {
    private static final int POINTS = 600;
    private static final int MOST_VALUES = 8;
    private static final int MOST_MARKS = 100;

    /** A fault that is reported again within this time is still the same one. */
    private static final long REPEAT_NS = 1_500_000_000;

    private static final List<String> USUAL =
            List.of("pedals.accelerator", "pedals.brake", "drive.torque", "inverter.speed");

    /** NaN where the value was unknown, or no tick ran. */
    public record Trace(String name, String unit, List<String> labels, List<Double> least, List<Double> most) {}

    /** A fault, and the time of the run at which it came. */
    public record Mark(long timeNs, String text) {}

    /** There are marks for the first faults only. */
    public record Result(long stepNs, List<Trace> traces, List<Mark> marks, long faults) {}

    private final Catalog catalog;

    private final int firstEvent;
    private final long tickNs;
    private final List<Value> values;
    private final int[] columns;
    private final double[][] least;
    private final double[][] most;
    /** For each of the board's events: whether it is a fault that came since the last tick, and its newest value. */
    private final boolean[] reported;

    private final double[] reportedValues;
    /** When each was last reported, or 0. */
    private final long[] lastNs;

    private final long[] marksNs = new long[MOST_MARKS];
    private final int[] markedFaults = new int[MOST_MARKS];
    private final double[] markedValues = new double[MOST_MARKS];
    private final List<String> texts;
    private long spells;
    private long ticksPerPoint = 1;
    private long lastTick;

    /** The feed must hold all values. */
    public Traces(Feed feed, List<Board> boards, int board) {

        catalog = feed.catalog();
        Board traced = boards.get(board);
        // The same for all boards, so that their charts have one axis.
        tickNs =
                catalog.boards().stream().mapToLong(Catalog.Board::tickNs).min().orElseThrow();
        values = Stream.concat(
                        Stream.of("drive.state"),
                        (traced.config.shown.isEmpty() ? USUAL : traced.config.shown).stream())
                .distinct()
                .flatMap(name -> traced.boot().values().stream()
                        .filter(value -> value.name().equals(name)))
                .limit(MOST_VALUES)
                .toList();
        columns = values.stream()
                .mapToInt(value -> feed.indexOf(traced, value.name()))
                .toArray();
        least = new double[columns.length][POINTS];
        most = new double[columns.length][POINTS];
        firstEvent = boards.stream()
                .limit(board)
                .mapToInt(before -> before.boot().host().events().size())
                .sum();
        texts = traced.boot().host().events().stream().map(Event::text).toList();
        reported = new boolean[texts.size()];
        reportedValues = new double[texts.size()];
        lastNs = new long[texts.size()];
        for (int i = 0; i < columns.length; i++) {
            Arrays.fill(least[i], Double.NaN);
            Arrays.fill(most[i], Double.NaN);
        }
    }

    @Override
    public void onEvent(long timeNs, int event, double value, int cause) {
        int own = event - firstEvent;
        if (own >= 0 && own < reported.length) {
            reported[own] = catalog.events().get(event).fault();
            reportedValues[own] = value;
        }
    }

    @Override
    public void onRow(long timeNs, Row row) {
        long tick = (timeNs + tickNs / 2) / tickNs;
        lastTick = tick;
        while ((tick - 1) / ticksPerPoint >= POINTS) {
            halve();
        }
        int point = (int) (Math.max(tick - 1, 0) / ticksPerPoint);
        for (int i = 0; i < columns.length; i++) {
            least[i][point] = lower(least[i][point], row.value(columns[i]));
            most[i][point] = -lower(-most[i][point], -row.value(columns[i]));
        }
        for (int i = 0; i < reported.length; i++) {
            if (reported[i]) {
                mark(i, tick * tickNs);
            }
        }
    }

    private void mark(int fault, long timeNs) {
        if ((lastNs[fault] == 0 || timeNs - lastNs[fault] > REPEAT_NS) && spells++ < MOST_MARKS) {
            int at = (int) spells - 1;
            marksNs[at] = timeNs;
            markedFaults[at] = fault;
            markedValues[at] = reportedValues[fault];
        }
        reported[fault] = false;
        lastNs[fault] = timeNs;
    }

    private static double lower(double one, double other) {
        return Double.isNaN(one) || other < one ? other : one;
    }

    private void halve() {
        for (int i = 0; i < columns.length; i++) {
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
                .mapToObj(i -> new Mark(marksNs[i], Units.withValue(texts.get(markedFaults[i]), true, markedValues[i])))
                .toList();
        return new Result(
                ticksPerPoint * tickNs,
                IntStream.range(0, columns.length)
                        .mapToObj(i -> new Trace(
                                values.get(i).name(),
                                values.get(i).unit(),
                                values.get(i).labels(),
                                boxed(least[i]),
                                boxed(most[i])))
                        .toList(),
                marks,
                spells);
    }

    private List<Double> boxed(double[] line) {
        return Arrays.stream(line, 0, (int) Math.ceilDiv(lastTick, ticksPerPoint))
                .boxed()
                .toList();
    }
}
