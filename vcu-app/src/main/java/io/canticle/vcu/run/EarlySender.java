package io.canticle.vcu.run;

import io.canticle.car.board.Board;
import io.canticle.car.board.EarlyTicks;
import io.canticle.car.board.StuckWatch;
import io.canticle.realtime.HelperThread;
import io.canticle.vcu.support.Console;
import java.util.function.Supplier;

/** Runs a board's {@link EarlyTicks} on a thread of its own, while the program gets ready for the loop. */
final class EarlySender implements AutoCloseable {
    /** A port may ask to be polled back to back, which would take a processor from the warm-up. */
    private static final long LEAST_PAUSE_NS = 100_000;

    final EarlyTicks ticks;

    private final Board board;
    private final StuckWatch stuck;
    private final HelperThread thread = new HelperThread("early", this::round);
    /** Whether the watch knows the thread that runs the rounds. */
    private boolean watched;

    EarlySender(Board board, Console console) {
        this.board = board;
        RunEnd end = new RunEnd(board, board.hardware().trueClock(), console);
        stuck = new StuckWatch(board.config.hasOwnCode() ? console::error : null, call -> {
            board.boot().host().forceOutputsLow();
            if (call.takeOver()) {
                end.shutDown(false);
            }
        });
        ticks = new EarlyTicks(board.boot(), board.hardware().trueClock());
    }

    /** The first tick has run when this returns. */
    EarlySender start() {
        round();
        watched = false;
        thread.start();
        return this;
    }

    private synchronized long round() {
        if (!watched) {
            watched = true;
            stuck.watch(board);
        }
        return Math.max(ticks.poll(), LEAST_PAUSE_NS);
    }

    /** For set-up that touches the board. No frame leaves meanwhile, so keep it short. */
    synchronized <T> T betweenTicks(Supplier<T> setUp) {
        return setUp.get();
    }

    @Override
    public void close() {
        thread.close();
        stuck.close();
    }
}
