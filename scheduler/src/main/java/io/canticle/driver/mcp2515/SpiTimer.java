package io.canticle.driver.mcp2515;

import io.canticle.driver.spi.SpiCosts;
import io.canticle.scheduler.WaitingClock;
import java.util.Arrays;
import org.agrona.concurrent.NanoClock;

/** Fits {@link SpiCosts} to harmless reads that have the shapes of the driver's own transfers. */
final class SpiTimer {
    /** The bytes of each command: a status, the same at a frame's length, reading a frame, and loading one. */
    private static final int[][] SHAPES = {{5}, {19}, {14, 5}, {4, 14, 3, 5}};

    private static final int WARMING_ROUNDS = 100;
    private static final int MOST_ROUNDS = 120;
    private static final int LEAST_ROUNDS = 20;
    private static final long LONGEST_WARMING_NS = 200_000_000;
    private static final long LONGEST_NS = 1_500_000_000;

    /** Back to back, transfers would find warm caches, a raised clock and a link that is awake. The loop's do not. */
    private static final long SLEEP_NS = 2_000_000;

    private SpiTimer() {}

    /** Gets the code compiled, and then takes each shape's 95th percentile, with a sleep before each transfer. */
    static SpiCosts measure(Chip chip, WaitingClock clock) {
        long warmNs = clock.nanoTime() + LONGEST_WARMING_NS;
        for (int round = 0; round < WARMING_ROUNDS && warmNs - clock.nanoTime() > 0; round++) {
            for (int[] shape : SHAPES) {
                time(shape, chip, clock);
            }
        }
        long[][] samples = new long[SHAPES.length][MOST_ROUNDS];
        long endNs = clock.nanoTime() + LONGEST_NS;
        int rounds = 0;
        for (; rounds < MOST_ROUNDS && (rounds < LEAST_ROUNDS || endNs - clock.nanoTime() > 0); rounds++) {
            for (int shape = 0; shape < SHAPES.length; shape++) {
                clock.sleepUntil(clock.nanoTime() + SLEEP_NS);
                samples[shape][rounds] = time(SHAPES[shape], chip, clock);
            }
        }
        long[] tookNs = new long[SHAPES.length];
        for (int shape = 0; shape < SHAPES.length; shape++) {
            Arrays.sort(samples[shape], 0, rounds);
            tookNs[shape] = samples[shape][rounds - 1 - rounds / 20];
        }
        long byteNs = Math.clamp(Math.ceilDiv(tookNs[1] - tookNs[0], 19 - 5), 0, tookNs[0] / 5);
        long callNs = Math.max(tookNs[0] - 5 * byteNs, tookNs[1] - 19 * byteNs);
        long reselectNs = Math.max(tookNs[2] - callNs - 19 * byteNs, Math.ceilDiv(tookNs[3] - callNs - 26 * byteNs, 3));
        return new SpiCosts(callNs, byteNs, Math.max(reselectNs, 0));
    }

    private static long time(int[] commands, Chip chip, NanoClock clock) {
        long startNs = clock.nanoTime();
        for (int bytes : commands) {
            chip.read(Registers.RXF0, bytes - 2);
        }
        chip.transfer();
        return clock.nanoTime() - startNs;
    }
}
