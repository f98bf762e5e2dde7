package io.canticle.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.canticle.module.ModuleContext;
import io.canticle.module.VehicleModule;
import io.canticle.testing.FreshJvm;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModuleBenchWarningsTest {
    private static Object kept;

    private static List<String> warnings(Duration duration, LongConsumer atMs) {
        ModuleBench bench = new ModuleBench()
                .add(
                        "m",
                        context -> context.bus()
                                .every(context.tick(), "run", () -> atMs.accept(context.nowNs() / 1_000_000)),
                        Map.of());
        bench.run(duration);
        return bench.warnings();
    }

    @Test
    void aFewBytesOnOneOccasionAreNamed() {
        assertThat(warnings(Duration.ofSeconds(1), ms -> kept = ms == 500 ? new long[1] : null))
                .containsExactly("m.run makes garbage: 24 bytes a call, in 1 of 100 calls from 0.50 s");
    }

    @Test
    void garbageThatComesAgainIsTracedToItsLine() {
        assertThat(warnings(Duration.ofSeconds(2), ms -> kept = ms % 200 == 0 ? (Object) (ms / 3.0) : null))
                .singleElement()
                .asString()
                .startsWith("m.run makes garbage: 24 bytes a call, in 10 of 200 calls from 0.20 s; at ")
                .contains("garbageThatComesAgain", "in java.lang.Double.valueOf (java.lang.Double)");
    }

    @Test
    void oneSleepIsNamed() {
        assertThat(warnings(Duration.ofSeconds(1), ms -> LockSupport.parkNanos(ms == 300 ? 2_000_000 : 0)))
                .singleElement()
                .asString()
                .matches("m.run blocks: .* ms a call, in 1 of 100 calls from 0.30 s");
    }

    @Test
    void processorTimeIsHeldToTheBudget() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Runnable work = () -> {
            long endNs = threads.getCurrentThreadCpuTime() + 500_000;
            while (threads.getCurrentThreadCpuTime() < endNs) {
                Thread.onSpinWait();
            }
        };
        ModuleBench bench = new ModuleBench()
                .add(
                        "m",
                        context -> {
                            context.bus().every(context.tick(), "undeclared", work);
                            context.bus()
                                    .every(context.tick(), "declared", work)
                                    .budget(Duration.ofMillis(5));
                        },
                        Map.of());
        bench.run(Duration.ofMillis(300));
        assertThat(bench.warnings())
                .singleElement()
                .asString()
                .matches("m.undeclared is slow: .* of processor time a call where the plan allows 20 us, in 30 of .*");
    }

    /** Its object never leaves the task, so the optimizing compiler would not make it. */
    public static final class Hidden implements VehicleModule {
        private record Pair(double left, double right) {}

        private double sum;

        @Override
        public void init(ModuleContext context) {
            context.bus().every(context.tick(), "run", () -> {
                for (int i = 0; i < 100; i++) {
                    Pair pair = new Pair(i, sum);
                    sum = pair.left() + pair.right() / 2;
                }
            });
        }

        public static void main(String[] args) {
            List<String> last = List.of();
            for (int round = 0; round < 3; round++) {
                ModuleBench bench = new ModuleBench().add("hidden", new Hidden(), Map.of());
                bench.run(Duration.ofSeconds(100));
                last = bench.warnings();
            }
            System.out.println("last: " + last);
        }
    }

    @Test
    void theOptimizingCompilerHidesNothingInAJvmThatHasRunTheModuleBefore() throws Exception {
        List<String> options =
                Stream.concat(FreshJvm.NATIVE.stream(), Stream.of("-Xbatch")).toList();
        assertThat(FreshJvm.run(Hidden.class, options))
                .contains("last: [hidden.run makes garbage: 3,200 bytes a call, in 9,999 of 10,000 calls");
    }
}
