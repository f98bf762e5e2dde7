package io.canticle.benchmarks;

import static java.util.Objects.requireNonNull;

import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import io.canticle.car.sim.DriverScript;
import io.canticle.car.sim.Simulation;
import io.canticle.module.Tap;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedNode;
import io.canticle.text.Quantities;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * How well simulated boards keep one time base, on the simulator's true clock: polled MCP2515s with SPI costs, crystals
 * off by up to 100 ppm, random start times, and a 500 kbit/s bus that other traffic fills to 70 %.
 *
 * @param errorsNs between each follower's ticks and the master's of the same number
 * @param slowestLockNs from the later of a board's start and the master's first frame, to its first tick
 * @param irregularTicks ticks that were doubled or lost
 */
record SyncAccuracy(Histogram errorsNs, long slowestLockNs, long irregularTicks, double load) {
    private static final int KEPT_TICKS = 1 << 10;

    /**
     * If {@code corrected} is false, there is no time sync: the boards start together and call {@code synchronize()}
     * once.
     */
    static SyncAccuracy measure(int boards, Duration duration, boolean corrected, long seed) {
        Random random = new Random(seed);
        List<BoardConfig> configs = IntStream.range(0, boards)
                .mapToObj(board -> config(board, corrected, random))
                .toList();
        Ticks ticks = new Ticks(boards);
        try (Simulation simulation =
                new Simulation(configs, DriverScript.AT_REST, config -> ticks.tap(configs.indexOf(config)))) {
            ticks.simulation = simulation;
            SimulatedBus bus = simulation.wire("can0");
            long[] firstSyncNs = {-1};
            bus.monitor(frame ->
                    firstSyncNs[0] = firstSyncNs[0] < 0 && frame.id() == 0x0F0 ? frame.timestampNs() : firstSyncNs[0]);
            addTraffic(bus, 0x010, 0x0F0, 0.1, random);
            addTraffic(bus, 0x0F1, 0x800, 0.6, random);
            simulation.runUntil(duration.toNanos());
            long slowestNs = IntStream.range(1, boards)
                    .mapToLong(board -> ticks.firstNs[board]
                            - Math.max(
                                    firstSyncNs[0], configs.get(board).startsAt.toNanos()))
                    .max()
                    .orElseThrow();
            return new SyncAccuracy(
                    ticks.errorsNs, slowestNs, ticks.irregular, (double) bus.busyNs() / duration.toNanos());
        }
    }

    private static BoardConfig config(int board, boolean corrected, Random random) {
        String text = String.format(
                Locale.ROOT,
                """
                version = 1
                buses.can0.port = "sim"
                simulation = { clock_error = "%.2f ppm", starts_at = "%d us" }
                """,
                board < 2 ? 200.0 * board - 100 : random.nextDouble(-100, 100),
                corrected ? random.nextInt(2_000_000) : 0);
        String role = corrected ? "sync.role = \"" + (board == 0 ? "master" : "follower") + "\"\n" : "";
        return new BoardConfig(ConfigText.generated("board " + board, text + role), false);
    }

    /** Random ids, lengths and data, arriving at random. */
    private static void addTraffic(SimulatedBus bus, int firstId, int lastId, double load, Random random) {
        double[] dueNs = {0};
        new SimulatedNode(bus).sendFrom((frame, _) -> {
            frame.standard(random.nextInt(firstId, lastId)).data(random.nextInt(9), random.nextLong());
            dueNs[0] += random.nextExponential() * 1.035 * frame.shortestBits() * 1e9 / bus.bitrate() / load;
            frame.timestampNs((long) dueNs[0]);
            return true;
        });
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "p50 %s, p99 %s, max %s; slowest lock %s; %d ticks doubled or lost; %.0f %% load",
                Quantities.format(errorsNs.getValueAtPercentile(50)),
                Quantities.format(errorsNs.getValueAtPercentile(99)),
                Quantities.format(errorsNs.getMaxValue()),
                Quantities.format(slowestLockNs),
                irregularTicks,
                100 * load);
    }

    private static final class Ticks {
        final Histogram errorsNs = new Histogram(3);
        final long[] firstNs;
        final long[] last;
        final long[][] trueNs;

        @Nullable
        Simulation simulation;

        long irregular;

        Ticks(int boards) {
            firstNs = new long[boards];
            last = new long[boards];
            trueNs = new long[boards][KEPT_TICKS];
            Arrays.fill(firstNs, Long.MAX_VALUE);
        }

        Tap tap(int board) {
            return new Tap() {
                @Override
                public void onValue(int kind, int index, long value) {
                    if (kind == Tap.TICK) {
                        onTick(board, value);
                    }
                }
            };
        }

        /** A tick is compared a second later, when the master has surely had it too. */
        void onTick(int board, long tick) {
            long nowNs = requireNonNull(simulation).trueNs(board);
            irregular += firstNs[board] != Long.MAX_VALUE && tick != last[board] + 1 ? 1 : 0;
            firstNs[board] = Math.min(firstNs[board], nowNs);
            last[board] = tick;
            trueNs[board][(int) (tick % KEPT_TICKS)] = nowNs;
            int earlier = Math.floorMod(tick - 100, KEPT_TICKS);
            if (board > 0 && trueNs[board][earlier] != 0) {
                errorsNs.recordValue(Math.abs(trueNs[board][earlier] - trueNs[0][earlier]));
            }
        }
    }
}
