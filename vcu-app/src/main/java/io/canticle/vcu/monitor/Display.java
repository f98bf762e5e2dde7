package io.canticle.vcu.monitor;

import io.canticle.car.support.Units;
import io.canticle.text.Text;
import io.canticle.vcu.feed.Catalog;
import io.canticle.vcu.feed.FeedListener;
import io.canticle.vcu.feed.Numbers;
import io.canticle.vcu.support.Console;
import java.util.Arrays;

/**
 * Prints events as they happen, and on a terminal keeps a status line below them. It allocates nothing, so that no
 * fault ends in a collection by coming again and again.
 */
public final class Display implements FeedListener {
    private static final int MAX_WIDTH = 79;
    private static final int MAX_PENDING = 4096;
    private static final String ERASE = "\r\033[K";

    private final Console console;
    private final Catalog catalog;
    private final boolean live;
    private final String[] switchedOn;
    private final String[] events;
    /** Each board's lines and then its devices', so that the lines of a batch are grouped by their source. */
    private final StringBuilder[] pending;

    private final StringBuilder line = new StringBuilder(512);
    private char[] characters = new char[2 * MAX_PENDING];

    public Display(Console console, Catalog catalog, boolean realTime) {
        this.console = console;
        this.catalog = catalog;
        live = realTime
                && console.terminal()
                && catalog.counters().stream().anyMatch(counter -> counter.use() == Catalog.Counter.Use.STATUS);
        switchedOn = catalog.boards().stream()
                .map(board -> Text.printable(catalog.boards().size() > 1 ? board.name() + ": " : "") + "switched on\n")
                .toArray(String[]::new);
        events = catalog.events().stream()
                .map(event -> Text.printable(event.text()))
                .toArray(String[]::new);
        pending = new StringBuilder[2 * switchedOn.length];
        Arrays.setAll(pending, _ -> new StringBuilder(2 * MAX_PENDING));
    }

    @Override
    public void onReport(long moduleNs, int index, double value, int cause) {
        Catalog.Report report = catalog.reports().get(index);
        if (report.text().isEmpty()) {
            return;
        }
        long hundredths = (Math.max(moduleNs, 0) + 5_000_000) / 10_000_000;
        beginNote();
        for (long column = 100_000; column > 100 && hundredths < column; column /= 10) {
            line.append(' ');
        }
        line.append(hundredths / 100).append('.').append(hundredths / 10 % 10).append(hundredths % 10);
        Units.appendValue(line.append(" s  ").append(report.text()), report.fault(), value);
        if (cause >= 0) {
            Units.appendCause(line, events[index], events[cause]);
        }
        StringBuilder lines = pending[2 * report.board() + (report.device() ? 1 : 0)];
        if (lines.append(line).append('\n').length() > MAX_PENDING) {
            write(lines);
        }
    }

    @Override
    public void afterBatch() {
        for (StringBuilder lines : pending) {
            write(lines);
        }
    }

    @Override
    public void onReboot(int board) {
        write(pending[2 * board]);
        write(pending[2 * board + 1]);
        write(beginNote().append(switchedOn[board]));
    }

    @Override
    public void onLoss(long records) {
        afterBatch();
        write(beginNote().append("warning: the terminal did not keep up, so events may be missing here\n"));
    }

    private StringBuilder beginNote() {
        line.setLength(0);
        return line.append(console.terminal() ? ERASE : "").append("vcu: ");
    }

    @Override
    public void onCounters(Numbers counters) {
        if (live) {
            afterBatch();
            line.setLength(0);
            line.append(ERASE);
            for (int i = 0; i < catalog.counters().size(); i++) {
                if (catalog.counters().get(i).use() == Catalog.Counter.Use.STATUS) {
                    describe(catalog.counters().get(i), counters.get(i));
                }
            }
            line.setLength(Math.min(line.length(), ERASE.length() + MAX_WIDTH));
            write(line);
        }
    }

    private void describe(Catalog.Counter value, double number) {
        line.append(value.label()).append(' ');
        if (Double.isNaN(number)) {
            line.append('?');
        } else if (number >= 0 && number < value.names().size()) {
            line.append(value.names().get((int) number));
        } else {
            line.append(Math.round(number))
                    .append(value.unit().isEmpty() ? "" : " ")
                    .append(value.unit());
        }
        line.append("   ");
    }

    @Override
    public void onEnd() {
        afterBatch();
        line.setLength(0);
        write(line.append(live ? ERASE : ""));
    }

    /** Writes and empties it. In one piece, so that another thread's warning cannot come in between. */
    private void write(StringBuilder text) {
        if (text.isEmpty()) {
            return;
        }
        if (characters.length < text.length()) {
            characters = new char[2 * text.length()];
        }
        text.getChars(0, text.length(), characters, 0);
        console.err().write(characters, 0, text.length());
        console.err().flush();
        text.setLength(0);
    }
}
