package io.canticle.vcu.feed;

import io.canticle.can.PortCounter;
import io.canticle.car.board.Board;
import io.canticle.car.support.Names;
import io.canticle.module.HostedModule;
import io.canticle.module.Value;
import io.canticle.vcu.feed.Catalog.Counter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/**
 * Chooses what the feed samples ten times a second: the figures of {@code vcu top}, of the status line and of each
 * module.
 */
final class Counters {
    private static final int MOST_FOR_TOP = 512;

    final List<Counter> described = new ArrayList<>();
    private final List<DoubleSupplier> sources = new ArrayList<>();

    Counters(List<Board> boards) {
        boards.forEach(board -> addForTop(board, boards.size() > 1 ? board.config.name + " " : ""));
        for (Board board : boards) {
            for (Value value : board.shownValues()) {
                add(Counter.Use.STATUS, value.name().substring(value.name().indexOf('.') + 1), board, value);
            }
        }
        boards.forEach(board -> addModules(board, boards.size() > 1 ? board.config.name + ": " : ""));
    }

    private void addModules(Board board, String prefix) {
        List<HostedModule> modules = board.boot().host().modules();
        for (int i = 0; i < modules.size(); i++) {
            int module = i;
            Counter counter =
                    new Counter(Counter.Use.MODULE, prefix + modules.get(i).name(), "", List.of());
            if (described.size() + 3 > Catalog.MAX_VALUES) {
                return;
            }
            described.addAll(List.of(counter, counter, counter));
            sources.add(() -> (double) board.meter().costOf(module).totalNs
                    / Math.max(board.boot().scheduler().ticks(), 1));
            sources.add(() -> (double) board.meter().costOf(module).longestNs);
            sources.add(() -> (double) board.meter().costOf(module).bytes);
        }
    }

    /** Each source asks the board for its present boot, which a reboot replaces. */
    private void addForTop(Board board, String prefix) {
        count(prefix + "ticks", () -> board.boot().scheduler().ticks());
        count(prefix + "missed ticks", () -> board.boot().scheduler().missedTicks());
        count(prefix + "worst lateness, ns", () -> board.boot().history().worstNs);
        count("! " + prefix + "exceptions", () -> board.boot().scheduler().failures());
        count("! " + prefix + "tripped", () -> board.boot().host().isTripped() ? 1 : 0);
        if (board.config.sync != null) {
            count(prefix + "sync state", () -> board.boot().network().state().code());
        }
        for (int i = 0; i < board.config.buses.size(); i++) {
            int bus = i;
            String name = prefix + board.config.buses.get(bus).name() + " ";
            for (PortCounter counter : PortCounter.values()) {
                boolean usual = counter == PortCounter.SENT || counter == PortCounter.RECEIVED;
                if (counter != PortCounter.OFFERED) {
                    count(
                            (usual ? "" : "! ") + name + Names.key(counter),
                            () -> board.boot()
                                    .buses()
                                    .get(bus)
                                    .port()
                                    .counters()
                                    .get(counter));
                }
            }
        }
        board.boot().values().forEach(value -> add(Counter.Use.VALUE, prefix + value.name(), board, value));
    }

    private void count(String label, LongSupplier source) {
        add(new Counter(Counter.Use.COUNT, label, "", List.of()), () -> (double) source.getAsLong());
    }

    private void add(Counter.Use use, String label, Board board, Value value) {
        int index = board.boot().values().stream().map(Value::name).toList().indexOf(value.name());
        add(
                new Counter(use, label, value.unit(), value.labels()),
                () -> board.boot().values().get(index).get());
    }

    private void add(Counter counter, DoubleSupplier source) {
        if (described.size() < (counter.use() == Counter.Use.STATUS ? Catalog.MAX_VALUES : MOST_FOR_TOP)) {
            described.add(counter);
            sources.add(source);
        }
    }

    void send(RecordWriter out, long timeNs) {
        for (int i = 0; i < sources.size(); i++) {
            out.putDouble(sources.get(i).getAsDouble());
        }
        out.send(Records.COUNTERS, 0, timeNs);
    }
}
