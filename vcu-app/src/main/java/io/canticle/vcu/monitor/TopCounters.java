package io.canticle.vcu.monitor;

import io.canticle.can.PortCounter;
import io.canticle.car.board.Board;
import io.canticle.car.support.Names;
import io.canticle.module.Value;
import io.canticle.vcu.support.Console;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses what {@code vcu top} sees of a board. */
final class TopCounters {
    private TopCounters() {}

    /** Null, with a warning, if the file cannot be made: the run does not depend on it. */
    static @Nullable CounterFile open(List<Board> boards, Console console) {
        try {
            CounterFile file = new CounterFile();
            boards.forEach(board -> add(file, board, boards.size() > 1 ? board.config.name + " " : ""));
            return file;
        } catch (IOException e) {
            console.warn("vcu top will not see this run: " + e.getMessage());
            return null;
        }
    }

    /** Each source asks the board for its present boot, which a reboot replaces. */
    private static void add(CounterFile file, Board board, String prefix) {
        file.count(prefix + "ticks", () -> board.boot().scheduler().ticks());
        file.count(prefix + "missed ticks", () -> board.boot().scheduler().missedTicks());
        file.count(prefix + "worst lateness, ns", () -> board.boot().history().worstNs);
        file.count("! " + prefix + "exceptions", () -> board.boot().scheduler().failures());
        file.count("! " + prefix + "tripped", () -> board.boot().host().isTripped() ? 1 : 0);
        if (board.config.sync != null) {
            file.count(
                    prefix + "sync state", () -> board.boot().network().state().code());
        }
        for (int i = 0; i < board.config.buses.size(); i++) {
            int bus = i;
            for (PortCounter counter : PortCounter.values()) {
                boolean usual = counter == PortCounter.SENT || counter == PortCounter.RECEIVED;
                if (counter != PortCounter.OFFERED) {
                    file.count(
                            (usual ? "" : "! ") + prefix
                                    + board.config.buses.get(bus).name() + " " + Names.key(counter),
                            () -> board.boot()
                                    .buses()
                                    .get(bus)
                                    .port()
                                    .counters()
                                    .get(counter));
                }
            }
        }
        List<Value> values = board.boot().values();
        for (int i = 0; i < values.size(); i++) {
            int index = i;
            file.value(
                    prefix + values.get(i).name(),
                    () -> board.boot().values().get(index).get());
        }
    }
}
