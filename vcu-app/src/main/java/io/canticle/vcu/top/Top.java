package io.canticle.vcu.top;

import io.canticle.car.support.Units;
import io.canticle.vcu.feed.CarFinder;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.feed.FeedListener;
import io.canticle.vcu.feed.FeedReader;
import io.canticle.vcu.feed.Numbers;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Exit;
import io.canticle.vcu.support.Table;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shows a running VCU's counters, from its feed. */
public final class Top implements FeedListener {
    private static final long EVERY_NS = 1_000_000_000;

    private final Console console;
    private final FeedReader car;
    private double[] latest = {};
    private double[] shown = {};
    /** If no counters come by then, as from a loop that has not begun, the table is empty. */
    private long dueNs = System.nanoTime() + 2 * EVERY_NS;

    public Top(Console console, @Nullable Long pid) {
        this.console = console;
        car = new CarFinder(pid).require();
    }

    public int show(boolean once) {
        if (car.follow(this, () -> showIfDue(once)) != FeedReader.Ending.ASKED) {
            console.note("vcu " + car.process() + " has ended");
        }
        return Exit.DONE;
    }

    @Override
    public void onCounters(Numbers counters) {
        dueNs = latest.length == 0 ? System.nanoTime() : dueNs;
        latest = counters.toArray();
    }

    /** Returns whether to go on. */
    private boolean showIfDue(boolean once) {
        if (System.nanoTime() - dueNs < 0) {
            return true;
        }
        dueNs = System.nanoTime() + EVERY_NS;
        console.out().print(console.terminal() && !once ? "\033[H\033[2J" : "");
        console.print("vcu " + car.process());
        table().print(console);
        shown = latest;
        return !console.out().checkError() && !once;
    }

    /** In two columns, so that a car fits one screen. Losses and faults appear once they have happened. */
    private Table table() {
        List<String[]> cells = new ArrayList<>();
        for (int i = 0; i < latest.length; i++) {
            Catalog.Counter counter = car.catalog().counters().get(i);
            String label = counter.label();
            if (counter.use() == Catalog.Counter.Use.VALUE) {
                String number = Units.plain(BigDecimal.valueOf(Math.round(1000 * latest[i]), 3));
                cells.add(new String[] {label, Double.isNaN(latest[i]) ? "?" : number, ""});
            } else if (counter.use() == Catalog.Counter.Use.COUNT && (!label.startsWith("!") || latest[i] != 0)) {
                long change = i < shown.length ? (long) (latest[i] - shown[i]) : 0;
                cells.add(
                        new String[] {label, Units.count((long) latest[i]), change == 0 ? "" : "+" + Units.count(change)
                        });
            }
        }
        Table table = new Table("lrrlrr");
        int rows = Math.ceilDiv(cells.size(), 2);
        for (int row = 0; row < rows; row++) {
            String[] right = row + rows < cells.size() ? cells.get(row + rows) : new String[] {"", "", ""};
            table.row(Stream.concat(Stream.of(cells.get(row)), Stream.of(right)).toArray(String[]::new));
        }
        return table;
    }
}
