package io.canticle.vcu;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Runs this module's fuzz targets without a fuzzer. {@code build-support/fuzz} runs them under Jazzer. */
public final class Mutations {
    private Mutations() {}

    /** Gives the target each seed, and the same mutations of it every time. */
    public static void exercise(Consumer<byte[]> target, List<byte[]> seeds, int mutations) {
        Random random = new Random(1);
        for (byte[] seed : seeds) {
            for (int i = 0; i <= mutations; i++) {
                byte[] input = seed.clone();
                for (int left = i % 4; left > 0; left--) {
                    int other = random.nextBoolean() ? random.nextInt() : seed[random.nextInt(seed.length)];
                    input[random.nextInt(input.length)] = (byte) other;
                }
                input = i > 0 && i % 4 == 0 ? Arrays.copyOf(input, random.nextInt(input.length)) : input;
                try {
                    target.accept(input);
                } catch (RuntimeException | AssertionError e) {
                    throw new AssertionError("on the input " + HexFormat.of().formatHex(input), e);
                }
            }
        }
    }

    /** It needs no assertion library on the fuzzer's class path. */
    public static void check(boolean holds, String property) {
        if (!holds) {
            throw new AssertionError("not true: " + property);
        }
    }
}
