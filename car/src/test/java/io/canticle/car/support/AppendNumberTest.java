package io.canticle.car.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class AppendNumberTest {
    @Test
    void theQuickWayGivesTheSameText() {
        Random random = new Random(1);
        double[] scales = {1, 0.1, 0.01, 0.001, 1e-6, 1e-7, 0.25, 1.0 / 256, 1.0 / 3, 0.03125, 1000};
        for (int i = 0; i < 200_000; i++) {
            double raw = (double) (random.nextLong() >> random.nextInt(20, 64));
            double value = raw * scales[random.nextInt(scales.length)] - 40 * random.nextInt(2);
            StringBuilder text = new StringBuilder();
            Units.appendNumber(text, value);
            assertThat(text).hasToString(Units.number(value));
        }
    }
}
