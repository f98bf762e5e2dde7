package io.canticle.vcu.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.canticle.module.Event;
import io.canticle.vcu.feed.FedCar;
import io.canticle.vcu.support.Console;
import io.canticle.vcu.support.EncodingWriter;
import java.io.ByteArrayOutputStream;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class DisplayTest {
    @Test
    void printsEventsWithTheirValuesAndMakesNoGarbage() {
        ByteArrayOutputStream printed = new ByteArrayOutputStream(1 << 16);
        PrintWriter err = new PrintWriter(new EncodingWriter(printed, UTF_8));
        FedCar car = new FedCar(false);
        car.listeners.add("display", new Display(new Console(err, err, false), car.feed.catalog(), false));
        car.run(12_345);
        Event silent = car.event("inverter: silent");
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        double[] values = {Double.NaN, 0, -0.1 - 0.2, 1.0 / 3, 0xBEEF, 1e-9, 123_456_789_012_345.0};
        long least = Long.MAX_VALUE;

        for (int round = 0; round < 5; round++) {
            printed.reset();
            Arrays.stream(values).forEach(silent::report);
            long before = threads.getCurrentThreadAllocatedBytes();
            car.listeners.catchUp();
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
        assertThat(printed.toString(UTF_8).lines())
                .allMatch(line -> line.startsWith("vcu:   12.34 s  FAULT inverter: silent"))
                .map(line -> line.replaceFirst(".*silent ?", ""))
                .containsExactly(
                        "", "(0)", "(-0.3)", "(0.333333333333)", "(48879 = 0xBEEF)", "(1.0E-9)", "(123456789012345)");
    }
}
