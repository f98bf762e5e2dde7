package io.canticle.vcu.html;

import io.canticle.analysis.Workload;
import io.canticle.vcu.support.Units;
import java.util.List;
import java.util.Map;

/** Figures made of rows. */
public final class Bars {
    private static final int LEFT = 140;
    private static final int ROW = 20;
    private static final int MAX_TASKS = 24;
    private static final int MAX_TICKS = 50;

    private Bars() {}

    /** Shares of a whole, such as the load of each bus. What is over 100 % is red. */
    public static Svg shares(String label, Map<String, Double> shares) {
        Svg svg = new Svg(ROW * shares.size() + 4, label);
        int width = Svg.WIDTH - LEFT - 52;
        int y = 2;
        for (Map.Entry<String, Double> row : shares.entrySet()) {
            double share = row.getValue();
            svg.text(LEFT - 6, y + 13, "end", Svg.shorten(row.getKey(), 19));
            svg.box(Svg.GRID, LEFT, y + 2, width, ROW - 6);
            svg.box(
                    share > 1 ? Svg.ALERT : Svg.COLOURS.getFirst(),
                    LEFT,
                    y + 2,
                    Math.max(width * Math.min(share, 1), 1),
                    ROW - 6);
            svg.text(Svg.WIDTH - 2, y + 13, "end", Double.isFinite(share) ? Units.percent(share) : "none");
            y += ROW;
        }
        return svg;
    }

    /** Adds to the page, for each controller, the ticks on which its tasks run. */
    public static void timelines(Page page, Workload workload, List<String> buses) {
        long ticks = Math.clamp(
                workload.tasks().stream()
                        .mapToLong(Workload.Task::interval)
                        .max()
                        .orElse(1),
                10,
                MAX_TICKS);
        for (String bus : buses) {
            List<Workload.Task> tasks = workload.tasks().stream()
                    .filter(task -> task.bus().equals(bus))
                    .toList();
            if (!tasks.isEmpty()) {
                page.heading("Tasks of controller " + bus)
                        .figure(timeline(
                                bus, tasks.subList(0, Math.min(tasks.size(), MAX_TASKS)), ticks, workload.tickNs()));
            }
            if (tasks.size() > MAX_TASKS) {
                page.text("The first " + MAX_TASKS + " of " + Units.count(tasks.size(), "task") + ".");
            }
        }
    }

    private static Svg timeline(String bus, List<Workload.Task> tasks, long ticks, long tickNs) {
        Svg svg = new Svg(ROW * tasks.size() + 20, "The ticks on which the tasks of " + bus + " run");
        double step = (Svg.WIDTH - LEFT - 4.0) / ticks;
        for (int row = 0; row < tasks.size(); row++) {
            Workload.Task task = tasks.get(row);
            int y = ROW * row;
            svg.text(LEFT - 6, y + 14, "end", Svg.shorten(task.name().replaceFirst("^dbc\\.", ""), 19));
            svg.line(Svg.GRID, 1, "", LEFT, y + 10, Svg.WIDTH - 4, y + 10);
            for (long tick = task.offset(); tick < ticks; tick += task.interval()) {
                svg.box(Svg.COLOURS.getFirst(), LEFT + tick * step, y + 3, Math.min(step * 0.7, 6), ROW - 6);
            }
        }
        svg.text(LEFT, ROW * tasks.size() + 14, "start", "0");
        svg.text(Svg.WIDTH - 4, ROW * tasks.size() + 14, "end", Units.time(ticks * tickNs));
        return svg;
    }
}
