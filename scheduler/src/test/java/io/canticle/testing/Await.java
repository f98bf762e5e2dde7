package io.canticle.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.scheduler.BackgroundWork;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** For tests with real threads: waits for a condition, however long the machine takes, within reason. */
public final class Await {
    private Await() {}

    public static void until(BooleanSupplier condition, BackgroundWork... polled) {
        long endNs = System.nanoTime() + 60_000_000_000L;
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - endNs)
                    .as("the condition came true within a minute")
                    .isNegative();
            long delayNs =
                    Stream.of(polled).mapToLong(BackgroundWork::poll).min().orElse(BackgroundWork.IDLE);
            LockSupport.parkNanos(Math.min(delayNs, 200_000));
        }
    }
}
