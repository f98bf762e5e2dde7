package io.canticle.benchmarks;

import io.canticle.car.board.Board;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.ModuleCheck;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.World;
import io.canticle.car.support.Units;
import io.canticle.module.Callback;
import io.canticle.module.Calls;
import io.canticle.module.Tap;
import io.canticle.realtime.MonotonicClock;
import io.canticle.realtime.RealtimeThread;
import io.canticle.scheduler.Scheduler;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.Examples;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/**
 * What it costs a tick of the example car, in real time, to measure its modules. Ticks with and without the count of
 * garbage follow each other at random. The timing cannot be turned off, so its readings of the clock are added.
 */
final class MeterCost implements Calls.Observer {
    private static final long BUDGET_NS = 2000;

    /** Ticks are compared with those that run the same tasks. */
    private static final int PHASES = 10;

    private final SplittableRandom random = new SplittableRandom(1);
    private final Histogram[] tookNs = new Histogram[2 * PHASES];
    private final Board board;
    private boolean metering;
    private long calls;

    private MeterCost(Board board) {
        this.board = board;
        Arrays.setAll(tookNs, _ -> new Histogram(60_000_000_000L, 4));
    }

    /** Returns whether it is within the budget. */
    static boolean measure(double length, Console console) {
        String text = Examples.read("car.toml").replace("[board]", "[board]\nstall_timeout = 'off'");
        BoardConfig config = new BoardConfig(
                ConfigText.recorded("car.toml", text, Map.of("car.dbc", Examples.read("car.dbc"))), false);
        MonotonicClock clock = new MonotonicClock();
        World world = new World(clock, ModuleCheck.drive());
        try (SimulatedBoard car = new SimulatedBoard(config, world, clock, null, Tap.NONE)) {
            car.board.switchOn();
            car.connectDevices();
            Scheduler scheduler = car.board.boot().scheduler();
            scheduler.addBackground("car", world);
            MeterCost cost = new MeterCost(car.board);
            car.board.afterEachTick(cost::afterTick);
            RealtimeThread.builder(scheduler)
                    .warnings(console::warn)
                    .duration(Duration.ofMillis((long) Math.max(60_000 * length, 1000)))
                    .beforeFirstTick(() -> {
                        car.board.meter().begin();
                        car.board.boot().host().calls().observe(cost);
                        world.begin();
                        car.board.begin();
                    })
                    .start()
                    .await();
            double callsPerTick = (double) cost.calls / scheduler.ticks();
            long timingNs = Math.round((2 * callsPerTick + 2) * clockReadingNs());
            long countingNs = cost.differenceNs();
            console.print("The simulated car in real time makes " + Units.number(Math.round(10 * callsPerTick) / 10.0)
                    + " calls of its modules a tick. Timing them costs " + Units.time(timingNs)
                    + ", and counting their garbage " + Units.time(countingNs) + ".");
            return timingNs + countingNs < BUDGET_NS;
        }
    }

    @Override
    public void before(Callback callback) {
        calls++;
        if (metering) {
            board.meter().before(callback);
        }
    }

    @Override
    public void after(Callback callback, long callNs, boolean threw) {
        if (metering) {
            board.meter().after(callback, callNs, threw);
        }
    }

    private void afterTick() {
        Scheduler scheduler = board.boot().scheduler();
        if (metering) {
            board.meter().afterTick();
        }
        long sinceNs = System.nanoTime() - (scheduler.nextTickNs() - 1000 * scheduler.getPeriodUs());
        tookNs[(int) (scheduler.tickNumber() % PHASES) + (metering ? PHASES : 0)].recordValue(sinceNs);
        metering = random.nextBoolean();
    }

    /** The mean of the phases' differences of medians. */
    private long differenceNs() {
        return IntStream.range(0, PHASES)
                        .mapToLong(
                                i -> tookNs[PHASES + i].getValueAtPercentile(50) - tookNs[i].getValueAtPercentile(50))
                        .sum()
                / PHASES;
    }

    private static double clockReadingNs() {
        long startNs = System.nanoTime();
        long nowNs = startNs;
        int readings = 0;
        for (; readings < 1_000_000; readings++) {
            nowNs = System.nanoTime();
        }
        return (double) (nowNs - startNs) / readings;
    }
}
