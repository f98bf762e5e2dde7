package io.canticle.vcu.html;

import static java.util.Objects.requireNonNull;

import io.canticle.analysis.Slot;
import io.canticle.analysis.Workload;
import io.canticle.can.BusRate;
import io.canticle.car.support.Units;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** Figures made of rows, each under its name. */
public final class Bars {
    private static final int BAR = 10;
    private static final int ROW = BAR + 6;
    private static final int AXIS = 18;
    private static final int MAX_ROWS = 24;
    private static final int MAX_TICKS = 50;

    /** Draws one row's bars, with their top at {@code y}. */
    private interface Painter<T> {
        void paint(Svg svg, T item, int y);
    }

    private Bars() {}

    /** With no {@code axisEnd}, it has no axis. */
    private static <T> Svg rows(
            String label, List<T> items, Function<T, String> name, String axisEnd, Painter<T> painter) {
        int height = items.stream()
                .mapToInt(item -> Svg.heightOfName(name.apply(item)) + ROW)
                .sum();
        Svg svg = new Svg(height + (axisEnd.isEmpty() ? 0 : AXIS), label);
        int y = 0;
        for (T item : items) {
            svg.name(y, name.apply(item));
            y += Svg.heightOfName(name.apply(item));
            svg.box(Svg.TRACK, 0, y + 1, Svg.WIDTH, BAR);
            painter.paint(svg, item, y + 1);
            y += ROW;
        }
        if (!axisEnd.isEmpty()) {
            svg.text(0, y + 11, "start", "0");
            svg.text(Svg.WIDTH, y + 11, "end", axisEnd);
        }
        return svg;
    }

    /** Shares of a whole, such as the load of each bus. What is over 100 % is red. */
    public static Svg shares(String label, Map<String, Double> shares) {
        return rows(
                label,
                List.copyOf(shares.entrySet()),
                row -> row.getKey() + ": "
                        + (Double.isFinite(row.getValue()) ? Units.percent(row.getValue()) : "no bound"),
                "",
                (svg, row, y) -> svg.box(
                        row.getValue() > 1 ? Svg.ALERT : Svg.COLOURS.getFirst(),
                        0,
                        y,
                        Math.max(Svg.WIDTH * Math.min(row.getValue(), 1), 1),
                        BAR));
    }

    /** How far after a tick these slots reach, in whole tenths of it. */
    public static long reachNs(Function<String, BusRate> rates, long tickNs, Map<Workload.Frame, Slot> slots) {
        long lastNs = slots.entrySet().stream()
                .mapToLong(slot -> slot.getValue().phaseNs() % tickNs
                        + rates.apply(slot.getKey().bus())
                                .longestNs(slot.getKey().frame()))
                .max()
                .orElse(0);
        return Math.ceilDiv(lastNs, tickNs / 10) * (tickNs / 10);
    }

    /**
     * Adds to the page where in its tick each frame of a bus starts, and how long it can last. The span is the furthest
     * {@link #reachNs} on the page.
     */
    public static void slots(
            Page page, String bus, BusRate rate, long tickNs, Map<Workload.Frame, Slot> slots, long spanNs) {
        ToLongFunction<Workload.Frame> startNs =
                frame -> requireNonNull(slots.get(frame)).phaseNs() % tickNs;
        ToLongFunction<Workload.Frame> lengthNs = frame -> rate.longestNs(frame.frame());
        List<Workload.Frame> frames = slots.keySet().stream()
                .filter(frame -> frame.bus().equals(bus))
                .sorted(Comparator.comparingLong(startNs)
                        .thenComparingLong(Workload.Frame::offset)
                        .thenComparing(Workload.Frame::name))
                .toList();
        if (frames.isEmpty()) {
            return;
        }

        double scale = (double) Svg.WIDTH / spanNs;
        page.heading("Slots on bus " + bus)
                .figure(rows(
                        "The slots on " + bus,
                        frames.subList(0, Math.min(frames.size(), MAX_ROWS)),
                        frame -> frame.name() + ": at "
                                + Units.time(frame.offset() * tickNs
                                        + requireNonNull(slots.get(frame)).phaseNs()) + " of every "
                                + Units.time(frame.periodNs()),
                        Units.time(spanNs) + " after a tick",
                        (svg, frame, y) -> svg.box(
                                Svg.COLOURS.getFirst(),
                                scale * startNs.applyAsLong(frame),
                                y,
                                Math.max(scale * lengthNs.applyAsLong(frame), 1),
                                BAR)));
        sayIfCut(page, frames.size(), "slot");
    }

    /** A time that shows these boards' slowest tasks, as far as there is room. */
    public static long timelineNs(List<Workload> workloads) {
        long wantedNs = workloads.stream()
                .mapToLong(workload -> workload.tickNs()
                        * Math.clamp(
                                workload.tasks().stream()
                                        .mapToLong(Workload.Task::interval)
                                        .max()
                                        .orElse(1),
                                10,
                                MAX_TICKS))
                .max()
                .orElseThrow();
        return Math.min(
                wantedNs,
                4
                        * MAX_TICKS
                        * workloads.stream().mapToLong(Workload::tickNs).min().orElseThrow());
    }

    /**
     * Adds to the page, for each controller, the ticks on which its tasks run. The span is from {@link #timelineNs}.
     */
    public static void timelines(Page page, Workload workload, List<String> buses, long spanNs) {
        long ticks = Math.ceilDiv(spanNs, workload.tickNs());
        double step = (double) Svg.WIDTH * workload.tickNs() / spanNs;
        for (String bus : buses) {
            List<Workload.Task> tasks = workload.tasks().stream()
                    .filter(task -> task.bus().equals(bus))
                    .toList();
            if (!tasks.isEmpty()) {
                page.heading("Tasks of controller " + bus)
                        .figure(rows(
                                "The ticks on which the tasks of " + bus + " run",
                                tasks.subList(0, Math.min(tasks.size(), MAX_ROWS)),
                                task -> task.name().replaceFirst("^dbc\\.", ""),
                                Units.time(spanNs),
                                (svg, task, y) -> {
                                    for (long tick = task.offset(); tick < ticks; tick += task.interval()) {
                                        svg.box(Svg.COLOURS.getFirst(), tick * step, y, Math.min(step * 0.7, 6), BAR);
                                    }
                                }));
            }
            sayIfCut(page, tasks.size(), "task");
        }
    }

    private static void sayIfCut(Page page, int count, String noun) {
        if (count > MAX_ROWS) {
            page.text("The first " + MAX_ROWS + " of " + Units.count(count, noun) + ".");
        }
    }
}
