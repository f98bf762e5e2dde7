package io.canticle.vcu.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.feed.FedCar;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LogFileTest {
    @Test
    void aDiskThatHangsCostsCountedFramesAndNeverHoldsTheLoop() {
        CompletableFuture<Void> hangs = new CompletableFuture<>();
        CompletableFuture<Void> freed = new CompletableFuture<>();
        ByteArrayOutputStream disk = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int from, int length) {
                hangs.complete(null);
                freed.join();
                super.write(bytes, from, length);
            }
        };
        FedCar car = new FedCar(true);
        LogFile log = new LogFile(Path.of("a.log"), disk, car.feed);
        car.listeners.add("log", log);
        car.run(100);
        hangs.join();
        car.simulation.runUntil(200_000_000);
        // These rows overwrite the frames that the log has yet to read.
        LongStream.range(21, 20_000).forEach(tick -> car.feed.afterTick(tick * 10_000_000));
        freed.complete(null);
        car.listeners.close();
        log.close();
        assertThat(log.lostFrames())
                .isPositive()
                .isEqualTo(car.feed.frames() - disk.toString(UTF_8).lines().count());
    }
}
