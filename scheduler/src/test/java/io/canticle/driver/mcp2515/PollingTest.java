package io.canticle.driver.mcp2515;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.canticle.driver.spi.SpiCosts;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class PollingTest {
    private final Rig rig = new Rig();

    @Test
    void aLongerIntervalSparesTheSpiBusAndStillReceives() {
        rig.open(rig.settings().pollInterval(Duration.ofMillis(1)));
        long before = rig.spi.transfers();
        rig.run(100 * Rig.MS);

        assertThat(rig.spi.transfers() - before).isBetween(90L, 115L);
        rig.assertWorks();
    }

    @Test
    void theBudgetIsMeasuredOnTheSpiBusUnlessItIsGiven() {
        Rig slow = new Rig();
        slow.spi.setCosts(new SpiCosts(100_000, 900, 10_000));
        Rig given = new Rig();

        assertThat(rig.open().port.pollBudgetNs()).isBetween(60_000L, 100_000L);
        assertThat(slow.open().port.pollBudgetNs()).isGreaterThan(200_000);
        assertThat(given.open(given.settings().pollBudget(Duration.ofMillis(2)))
                        .port
                        .pollBudgetNs())
                .isEqualTo(2 * Rig.MS);
        assertThatThrownBy(() -> rig.settings().pollBudget(Duration.ZERO)).hasMessageContaining("must be positive");
    }
}
