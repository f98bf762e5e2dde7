package io.canticle.vcu.run;

import io.canticle.car.board.Board;
import io.canticle.car.board.Boot;
import io.canticle.car.board.StuckCall;
import io.canticle.car.sim.World;
import io.canticle.module.Calls;
import io.canticle.realtime.Threads;
import io.canticle.scheduler.WaitingClock;
import io.canticle.vcu.support.Console;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Sees a real-time run to its safe state, whichever module never returns. The thread that does this calls no module
 * itself, so it can always leave one behind and go on with a new thread.
 */
record RunEnd(Board board, WaitingClock clock, Console console) {
    /** How long the last frames get to leave. */
    private static final long LINGER_NS = 100_000_000;

    /** Shorter than the service's watchdog, so that the module is named and the safe state sent before a kill. */
    private static final Duration STUCK = Duration.ofSeconds(1);

    private static final Duration STUCK_WITH_NO_STALL_TIMEOUT = Duration.ofSeconds(5);

    /** After one module is stuck, others may be waiting for its locks. */
    private static final Duration STUCK_TOO = Duration.ofMillis(200);

    /** Waits for the loop to end, with no garbage meanwhile. Returns false if it had to be left in a module. */
    boolean awaitLoop(Thread loop) {
        Duration stall = Objects.requireNonNullElse(board.config.stallTimeout, STUCK_WITH_NO_STALL_TIMEOUT);
        return await(loop, Collections.max(List.of(stall, STUCK)));
    }

    /** Trips the board, and lets the last frames leave. */
    void shutDown(boolean loopEnded) {
        board.boot().host().calls().observe(Calls.Observer.NONE);
        for (Duration limit = loopEnded ? STUCK : STUCK_TOO; ; limit = STUCK_TOO) {
            if (await(Thread.ofPlatform().name("canticle-end").daemon().start(this::sendSafeState), limit)) {
                return;
            }
        }
    }

    private boolean await(Thread thread, Duration limit) {
        StuckCall stuck = new StuckCall(board.boot().host(), thread, limit);
        Consumer<String> warnings = console::warn;
        while (!Threads.join(thread, StuckCall.LOOK_EVERY)) {
            board.meter().tellOfNewGarbage(warnings);
            if (stuck.look()) {
                String where = stuck.describe();
                if (stuck.takeOver()) {
                    console.error(where);
                    return false;
                }
            }
        }
        return true;
    }

    private void sendSafeState() {
        Boot boot = board.boot();
        boot.host().shutDown();
        long limitNs = clock.nanoTime() + LINGER_NS;
        while (boot.hasPending() && limitNs - clock.nanoTime() > 0) {
            long delayNs = Math.min(boot.pollPorts(), World.STEP_NS);
            clock.sleepUntil(clock.nanoTime() + delayNs);
        }
    }
}
