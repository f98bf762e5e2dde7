package io.canticle.vcu.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.canticle.car.support.Units;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.feed.FedCar;
import io.canticle.vcu.feed.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ValuesFileTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream(1 << 20);

    @TempDir
    Path folder;

    @Test
    void numbersAreExactUnknownIsEmptyAndANameIsNeverAFormula() {
        try (ValuesFile file = new ValuesFile(out, List.of("a.b", "=x,\"y.b"))) {
            FedCar car = new FedCar(false);
            double[] numbers = {3, -0.0, 0.1, Double.NaN, -1e-7};
            long[] timesNs = {250_000, 10_000_000, 1_000_000_000, 1_050_000_000, 86_400_000_001_000L};
            for (int i = 0; i < numbers.length; i++) {
                file.onRow(timesNs[i], car.rowOf(numbers[i]));
            }
        }
        assertThat(out.toString(UTF_8).lines())
                .containsExactly(
                        "time_s,a.b,\"'=x,\"\"y.b\"",
                        "0.00025,3,3",
                        "0.01,0,0",
                        "1,0.1,0.1",
                        "1.05,,",
                        "86400.000001,-1.0E-7,-1.0E-7");
    }

    @Test
    void writingRowsAllocatesNothing() {
        try (ValuesFile file = new ValuesFile(OutputStream.nullOutputStream(), List.of("a.b"))) {
            FedCar car = new FedCar(false);
            Row[] sevenths =
                    IntStream.range(0, 100).mapToObj(i -> car.rowOf(i / 7.0)).toArray(Row[]::new);
            Runnable rows = () -> {
                for (int i = 0; i < 5000; i++) {
                    file.onRow(i * 10_000_000L, sevenths[i % sevenths.length]);
                }
            };
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            // The JVM allocates a little whenever it compiles the code, so the best round counts.
            long least = Long.MAX_VALUE;
            for (int round = 0; round < 20; round++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                rows.run();
                least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
            }
            assertThat(least).isZero();
        }
    }

    @Test
    void aDiskThatHangsCostsCountedRowsAndNeverHoldsTheLoop() {
        CompletableFuture<Void> freed = new CompletableFuture<>();
        OutputStream hanging = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int from, int length) {
                if (out.size() > 0) {
                    freed.join();
                }
                out.write(bytes, from, length);
            }
        };
        ValuesFile file = new ValuesFile(hanging, List.of("a.b"));
        FedCar car = new FedCar(true);
        car.listeners.add("values", file);
        car.feed.begin(0, 0);
        LongStream.range(0, 400_000).forEach(tick -> car.feed.afterTick(tick * 1_000_000));
        freed.complete(null);
        car.listeners.close();
        file.close();
        long lost = 400_001 - out.toString(UTF_8).lines().count();
        assertThat(file.problem(car.feed.rows()))
                .contains(Units.count(lost, "row") + " missing from the values: the disk did not keep up");
    }

    @Test
    void aRunHasARowATickAndTheSameFramesAsWithoutIt() throws IOException {
        Path values = folder.resolve("v.csv");
        Stream<String> boards = Stream.of("front", "rear", "dash").map(name -> "examples/" + name + ".toml");
        List<Object> run = Stream.<Object>concat(Stream.of("run", "--virtual-time"), boards)
                .toList();
        Vcu.run(Stream.concat(run.stream(), Stream.of("--log", folder.resolve("a.log"), "--values", values))
                        .toArray())
                .assertStatus(0);
        Vcu.run(Stream.concat(run.stream(), Stream.of("--log", folder.resolve("b.log")))
                        .toArray())
                .assertStatus(0);
        assertThat(folder.resolve("a.log")).hasSameBinaryContentAs(folder.resolve("b.log"));
        List<List<String>> rows = Files.readAllLines(values).stream()
                .map(line -> List.of(line.split(",", -1)))
                .toList();
        assertThat(rows)
                .hasSize(1001)
                .allMatch(row -> row.size() == rows.getFirst().size());
        assertThat(rows.getFirst())
                .startsWith("time_s", "pedals.accelerator")
                .contains("drive.state", "dash.drive.state", "rear.pedals.torque")
                .doesNotHaveDuplicates();
        assertThat(rows.get(1)).startsWith("0.01", "");
        assertThat(rows.get(600)).startsWith("6", "70");
        assertThat(rows.get(600).get(rows.getFirst().indexOf("drive.state"))).isEqualTo("3");
    }

    @Test
    void aFullDiskIsReported() {
        assertThat(Vcu.run("run", "--virtual-time", "--values", "/dev/full")
                        .assertStatus(3)
                        .err())
                .contains("the values end early");
    }
}
