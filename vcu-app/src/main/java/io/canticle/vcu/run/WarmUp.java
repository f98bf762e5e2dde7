package io.canticle.vcu.run;

import io.canticle.can.CanFrame;
import io.canticle.car.board.Board;
import io.canticle.car.board.StuckWatch;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.InputsFile;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.SimulatedHardware;
import io.canticle.car.sim.Simulation;
import io.canticle.car.sim.WireNames;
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

/**
 * Gets the loop's code loaded, linked and compiled before the first tick. It runs twins of the board in simulated
 * worlds of their own, so nothing is sent: in virtual time one through every fault and one on a long drive, and one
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
    private static final int MOST_FURTHER_ROUNDS = 16;

    private static final long IN_DRIVE_NS = 3_600_000_000L;

    /** On a slow machine, a car that can start is worth more than the rest of the warm-up. */
    private static final Duration LONGEST_DRIVE = Duration.ofSeconds(3);

    private WarmUp() {}

    static void run(BoardConfig config, Tap tap, Console console) {
        try (StuckWatch stuck = new StuckWatch(console::error)) {
            throughFaults(config, tap, stuck);
            untilCompiled(config, tap, stuck, LONGEST_DRIVE);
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

    /** Drives until each task has been called often enough, and then until the compiler has nothing left to do. */
    static void untilCompiled(BoardConfig config, Tap tap, StuckWatch stuck, Duration longest) {
        long limitNs = System.nanoTime() + longest.toNanos();
        try (Simulation twin = new Simulation(List.of(config), laps(), true, _ -> tap)) {
            stuck.watch(twin.boards().getFirst());
            Feed feed = new Feed(twin.boards(), twin.handControls(), twin.world.clock, false);
            Listeners listeners = listen(twin, feed);
            long tickNs = config.tick.toNanos();
            long slowestNs = twin.host(0).workload().tasks().stream()
                    .mapToLong(task -> task.interval() * tickNs)
                    .filter(periodNs -> periodNs <= SLOWEST_TASK_NS)
                    .max()
                    .orElse(0);
            long calledEnoughNs = IN_DRIVE_NS + CALLS_TO_COMPILE * slowestNs;
            long roundNs = CALLS_TO_COMPILE / 2 * Math.min(tickNs, SLOWEST_TASK_NS / 10);
            CompiledCode code = new CompiledCode();
            while (twin.nowNs() < calledEnoughNs + MOST_FURTHER_ROUNDS * roundNs
                    && (twin.nowNs() < calledEnoughNs || code.hasChanged())
                    && limitNs - System.nanoTime() > 0) {
                twin.runUntil(twin.nowNs() + roundNs);
            }
            listeners.close();
        }
    }

    /** Two presses, and then the accelerator and the brake in turn. */
    private static DriverScript laps() {
        StringBuilder rows = new StringBuilder("""
                time_s,apps1_pct,apps2_pct,brake_pct,start_button
                0.2,0,0,50,1
                1.4,0,0,50,0
                1.5,0,0,50,1
                1.6,0,0,0,0
                """);
        for (int second = 4; second < 40; second += 4) {
            rows.append(second + ",60,60,0,0\n" + (second + 3) + ",0,0,50,0\n");
        }
        return InputsFile.parse("", rows.toString(), WireNames.NONE);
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
