package io.canticle.realtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class HelperThreadTest {
    private final Semaphore rounds = new Semaphore(0);
    private final HelperThread thread = new HelperThread("test", Long.MAX_VALUE, rounds::release);

    @Test
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void closingEndsThePauseAndWaitsForALastRound() throws InterruptedException {
        thread.start();
        rounds.acquire();
        thread.close();
        assertThat(rounds.availablePermits()).isPositive();
    }

    @Test
    void oneThatWasNeverStartedDoesNothing() {
        thread.close();
        assertThat(rounds.availablePermits()).isZero();
    }
}
