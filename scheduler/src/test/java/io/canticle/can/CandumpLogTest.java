package io.canticle.can;

import static io.canticle.testing.Frames.frame;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.canticle.testing.Frames;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CandumpLogTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void writesCandumpsFormat(boolean background) {
        try (CandumpLog log = background ? CandumpLog.inBackground(out) : CandumpLog.direct(out)) {
            log.alignTime(-500, 1_700_000_000_000_000_000L);
            FrameListener motor = log.bus("motor");
            log.bus("bms").onFrame(frame("1806E5F4#03D400A000000000").timestampNs(1_499));
            motor.onFrame(frame("07B#R3").timestampNs(2_000_000_000));
        }
        assertThat(out.toString(US_ASCII)).isEqualTo("""
                (1700000000.000001) bms 1806E5F4#03D400A000000000
                (1700000002.000000) motor 07B#R3
                """);
    }

    @Test
    void aStuckDiskCostsCountedFramesAndNeverHoldsTheCallerUp() {
        CompletableFuture<Void> unstuck = new CompletableFuture<>();
        CandumpLog log = CandumpLog.inBackground(new FilterOutputStream(out) {
            @Override
            public void write(byte[] bytes, int from, int length) throws IOException {
                unstuck.join();
                out.write(bytes, from, length);
            }
        });
        FrameListener bus = log.bus("can0");
        IntStream.range(0, 50_000).forEach(i -> bus.onFrame(Frames.numbered(1, i)));
        unstuck.complete(null);
        log.close();
        assertThat(log.lostFrames())
                .isPositive()
                .isEqualTo(50_000 - out.toString(US_ASCII).lines().count());
    }

    @Test
    void aFailedWriteIsKeptAndItsFramesAreCounted() throws IOException {
        OutputStream closed = OutputStream.nullOutputStream();
        closed.close();
        CandumpLog log = CandumpLog.direct(closed);
        FrameListener bus = log.bus("can0");
        IntStream.range(0, 5000).forEach(i -> bus.onFrame(frame("123#")));
        log.close();
        assertThat(log.failure()).isPresent();
        assertThat(log.lostFrames()).isEqualTo(5000);
    }

    @Test
    void refusesANameThatWouldBreakTheFormat() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CandumpLog.direct(out).bus("two words"));
    }
}
