package io.canticle.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.canticle.can.CanFrame;
import io.canticle.module.ModuleContext;
import io.canticle.module.Outbox;
import io.canticle.module.Value;
import io.canticle.module.VehicleModule;
import io.canticle.testing.FreshJvm;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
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

    /** It allocates nothing, and makes much of the library's and the JDK's code hot. */
    public static final class Clean implements VehicleModule {
        private final double[] readings = new double[64];
        private final BitSet seen = new BitSet(64);
        private final ByteBuffer bytes = ByteBuffer.allocate(8);
        private final Random noise = new Random(1);

        @Override
        public void init(ModuleContext context) {
            Value median = context.publish("median", "V", Duration.ofSeconds(1));
            Outbox outbox =
                    context.bus().outbox("out", new CanFrame().standard(1).data(8, 0));
            context.bus().every(context.tick(), "run", () -> {
                readings[noise.nextInt(64)] = Math.pow(Math.atan2(noise.nextGaussian(), 2), 2);
                seen.flip(noise.nextInt(64));
                median.set(Math.clamp(Arrays.binarySearch(readings, 0.5), 0, seen.cardinality()));
                outbox.frame()
                        .data(8, bytes.putDouble(0, Math.hypot(readings[0], 1)).getLong(0));
                outbox.send();
            });
        }

        public static void main(String[] args) {
            ModuleBench bench = new ModuleBench().add("clean", new Clean(), Map.of());
            bench.run(Duration.ofSeconds(400));
            System.out.println("garbage: "
                    + bench.warnings().stream()
                            .filter(text -> text.contains("garbage"))
                            .toList());
        }
    }

    /** That compiler makes a class's strings on the thread that calls it often. */
    @Test
    void theOptimizingCompilersOwnGarbageIsNotTheModules() throws Exception {
        List<String> options =
                Stream.concat(FreshJvm.NATIVE.stream(), Stream.of("-Xbatch")).toList();
        assertThat(FreshJvm.run(Clean.class, options)).endsWith("garbage: []");
    }
}
