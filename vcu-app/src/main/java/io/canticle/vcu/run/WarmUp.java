package io.canticle.vcu.run;

import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.board.StuckWatch;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.SimulatedHardware;
import io.canticle.car.sim.Simulation;
import io.canticle.car.sim.World;
import io.canticle.module.Tap;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.RealtimeThread;
import io.canticle.sim.SimulatedNode;
import io.canticle.sim.SimulatedSpi;
import io.canticle.vcu.feed.Feed;
import io.canticle.vcu.feed.FeedRequest;
import io.canticle.vcu.feed.Listeners;
import io.canticle.vcu.feed.SettingText;
import io.canticle.vcu.record.LogFile;
import io.canticle.vcu.support.Console;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Gets the loop's code loaded, linked and compiled before the first tick. It runs twins of the board in simulated
 * worlds of their own, so nothing is sent: in virtual time one through every fault and some on a drive, and one
 * briefly on the real clock.
 */
final class WarmUp {
    private static final int ROUNDS = 12;
    private static final int TICKS_PER_ROUND = 40;
    private static final long LONGEST_ROUND_NS = 400_000_000;
    private static final Duration ON_THE_REAL_CLOCK = Duration.ofMillis(40);

    /** The JVM asks for a method to be compiled at this many calls, or later if it has much else to compile. */
    private static final int CALLS_TO_COMPILE = 256;

    /** A task that is slower than this would take too long to warm up, and gains too little. */
    private static final long SLOWEST_TASK_NS = 100_000_000;

    /** The optimizing compiler, where it is on, is never done. */
    private static final int MOST_DRIVES = 10;

    /** No longer than the drive that checks the modules, so that warming up meets nothing that the check has not. */
    private static final long DRIVE_NS = 4_800_000_000L;

    private static final long SLICE_NS = 400_000_000;

    /** On a slow machine, a car that can start is worth more than the rest of the warm-up. */
    private static final Duration LONGEST_DRIVING = Duration.ofSeconds(3);

    private WarmUp() {}

    /** It ends early once the run is stopping. */
    static void run(BoardConfig config, Tap tap, Console console, BooleanSupplier stopping) {
        try (StuckWatch stuck = new StuckWatch(console::error)) {
            if (!stopping.getAsBoolean()) {
                throughFaults(config, tap, stuck);
            }
            long limitNs = System.nanoTime() + LONGEST_DRIVING.toNanos();
            untilCompiled(config, tap, stuck, () -> limitNs - System.nanoTime() > 0 && !stopping.getAsBoolean());
            if (stopping.getAsBoolean()) {
                return;
            }
            MonotonicClock clock = new MonotonicClock();
            SimulatedBoard simulated =
                    new SimulatedBoard(config, new World(clock, DriverScript.AT_REST), clock, null, Tap.NONE);
            try (Board twin = simulated.board) {
                twin.switchOn();
                stuck.watch(twin);
                twin.boot().scheduler().addBackground("world", simulated.world);
                RealtimeThread.builder(twin.boot().scheduler())
                        .priority(0)
                        .lockMemory(false)
                        .warnings(_ -> {})
                        .beforeFirstTick(twin::beginAlone)
                        .duration(ON_THE_REAL_CLOCK)
                        .start()
                        .await();
            }
        }
    }

    /** Repeats the drive until each task has been called often enough, and the compiler has nothing left to do. */
    static void untilCompiled(BoardConfig config, Tap tap, StuckWatch stuck, BooleanSupplier goOn) {
        CompiledCode code = new CompiledCode();
        for (int drives = 1; drives <= MOST_DRIVES && goOn.getAsBoolean(); drives++) {
            try (Simulation twin = new Simulation(List.of(config), ModuleCheck.drive(), true, _ -> tap)) {
                stuck.watch(twin.boards().getFirst());
                Listeners listeners =
                        listen(twin, new Feed(twin.boards(), twin.handControls(), twin.world.clock, false));
                // Setting a twin up keeps the compiler busy too, so only the drive counts.
                boolean compiling = false;
                while (twin.nowNs() < DRIVE_NS && goOn.getAsBoolean()) {
                    twin.runUntil(twin.nowNs() + SLICE_NS);
                    compiling |= code.hasChanged() && twin.nowNs() > DRIVE_NS / 2;
                }
                listeners.close();
                if (!compiling
                        && drives * DRIVE_NS
                                > CALLS_TO_COMPILE * slowestTaskNs(twin.host(0).workload())) {
                    return;
                }
            }
        }
    }

    private static long slowestTaskNs(Workload workload) {
        return workload.tasks().stream()
                .mapToLong(task -> task.interval() * workload.tickNs())
                .filter(periodNs -> periodNs <= SLOWEST_TASK_NS)
                .max()
                .orElse(0);
    }

    private static Listeners listen(Simulation twin, Feed feed) {
        Board board = twin.boards().getFirst();
        board.meter().begin();
        twin.afterEachTick(_ -> board.meter().afterTick());
        Listeners listeners = new Listeners(feed, false);
        listeners.add("twin", new LogFile(Path.of("twin.log"), OutputStream.nullOutputStream(), feed));
        twin.afterEachTick(feed::afterTick);
        feed.begin(0, 0);
        return listeners;
    }

    private static void throughFaults(BoardConfig config, Tap tap, StuckWatch stuck) {
        try (Simulation twin = new Simulation(List.of(config), ModuleCheck.drive(), true, _ -> tap)) {
            stuck.watch(twin.boards().getFirst());
            Feed feed = new Feed(twin.boards(), twin.handControls(), twin.world.clock, false);
            Listeners listeners = listen(twin, feed);
            feed.catalog().settings().stream()
                    .findFirst()
                    .ifPresent(setting -> feed.rehearse(FeedRequest.TUNE, SettingText.unboxed(setting.configured())));
            long roundNs = Math.min(config.tick.toNanos() * TICKS_PER_ROUND, LONGEST_ROUND_NS);
            twin.runUntil(roundNs * (ROUNDS - 2));
            for (int step = 0; step < 8; step++) {
                for (SimulatedHardware.Parts parts :
                        twin.board(0).hardware.parts().values()) {
                    disturb(parts, step);
                }
                feed.rehearse(step % 2 == 0 ? FeedRequest.DRIVE : FeedRequest.FAULT, new double[step % 2 == 0 ? 3 : 1]);
                twin.runUntil(twin.nowNs() + roundNs / 4);
            }
            twin.stall(twin.board(0), 200_000_000);
            twin.runUntil(twin.nowNs() + 200_000_000 + roundNs / 4);
            twin.shutDown();
            listeners.close();
        }
    }

    private static void disturb(SimulatedHardware.Parts simulation, int step) {
        simulation.wire().setJammed(step == 1);
        simulation.wire().destroyNext(step == 3 ? 80 : 0);
        simulation.spi().setFault(step == 5 ? SimulatedSpi.Fault.MISO_HIGH : SimulatedSpi.Fault.NONE);
        if (step == 0) {
            SimulatedNode talker = new SimulatedNode(simulation.wire());
            for (int i = 0; i < 300; i++) {
                talker.send(new CanFrame()
                        .reset(CanFrame.MAX_STANDARD_ID, i % 2 == 0)
                        .data(i % 9, i));
            }
        }
    }
}
