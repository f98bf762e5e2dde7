package io.canticle.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/**
 * Runs fuzz targets without a fuzzer. A target is a class named {@code *Fuzzer} with the static methods {@code
 * fuzzerTestOneInput(byte[])} and {@code seeds()}; {@code build-support/fuzz} runs it under Jazzer.
 */
public final class Fuzzing {
    private Fuzzing() {}

    /** Writes the seeds of the target class {@code args[0]} into the folder {@code args[1]}. */
    public static void main(String[] args) throws IOException, ReflectiveOperationException {
        List<?> seeds = (List<?>) Class.forName(args[0]).getMethod("seeds").invoke(null);
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(Path.of(args[1], "seed-" + i), (byte[]) seeds.get(i));
        }
    }

    /** Gives the target each seed, and the same mutations of it every time. */
    public static void exercise(Consumer<byte[]> target, List<byte[]> seeds, int mutations) {
        Random random = new Random(1);
        for (byte[] seed : seeds) {
            for (int i = 0; i <= mutations; i++) {
                byte[] input = i == 0 ? seed : mutate(seed, random);
                try {
                    target.accept(input);
                } catch (RuntimeException | AssertionError e) {
                    throw new AssertionError("on the input " + HexFormat.of().formatHex(input), e);
                }
            }
        }
    }

    private static byte[] mutate(byte[] seed, Random random) {
        byte[] bytes = seed.clone();
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            int at = random.nextInt(bytes.length);
            int from = random.nextInt(bytes.length);
            if (random.nextBoolean()) {
                bytes[at] = (byte) random.nextInt();
            } else {
                System.arraycopy(seed, from, bytes, at, Math.min(random.nextInt(9), seed.length - Math.max(at, from)));
            }
        }
        return random.nextInt(8) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
    }

    /** Unlike an assertion library, it allocates nothing and needs nothing on the fuzzer's class path. */
    public static void check(boolean holds, String property) {
        if (!holds) {
            throw new AssertionError("not true: " + property);
        }
    }
}
