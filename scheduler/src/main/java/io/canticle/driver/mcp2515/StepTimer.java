package io.canticle.driver.mcp2515;

import java.util.Arrays;
import org.agrona.concurrent.NanoClock;

/** Finds out how long the driver's longest step takes on this SPI bus, with reads that have the same shape. */
final class StepTimer {
    private static final int ROUNDS = 15;

    private StepTimer() {}

    /** The median of the longer of the two longest steps, and an eighth more. */
    static long budgetNs(Chip chip, NanoClock clock) {
        long[] samples = new long[ROUNDS];
        for (int i = 0; i < ROUNDS; i++) {
            long startNs = clock.nanoTime();
            // As loading a frame: 21 bytes in three instructions, and the status.
            chip.read(Registers.RXF0, 1);
            chip.read(Registers.RXF0, 1);
            chip.read(Registers.RXF0, 13);
            chip.transferWithStatus();
            long loadedNs = clock.nanoTime();
            // As finding a frame and reading it.
            chip.transferWithStatus();
            chip.read(Registers.RXF0, 12);
            chip.transferWithStatus();
            samples[i] = Math.max(loadedNs - startNs, clock.nanoTime() - loadedNs);
        }
        Arrays.sort(samples);
        return samples[ROUNDS / 2] * 9 / 8;
    }
}
