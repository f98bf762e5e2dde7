package io.canticle.vcu.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.config.ConfigText;
import io.canticle.module.Tap;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Recordings whose CRCs are right, but which no run could have written. */
class LyingRecordingTest {
    @TempDir
    Path folder;

    private Vcu replay(byte[] bytes) throws IOException {
        return Vcu.run("replay", Files.write(folder.resolve("x.rec"), bytes));
    }

    private static byte[] recording(long... fields) {
        return RecordingFuzzer.withRecords(RecordingFuzzer.smallHeader(), RecordingFuzzer.records(fields));
    }

    @ParameterizedTest
    @CsvSource({"2, 5", "2, -7", "2, 9223372036854775807", "1, 6", "77, 0"})
    void anImpossibleRecordIsDamageEvenAsTheLast(int kind, long value) throws IOException {
        Vcu vcu = replay(recording(Tap.START, 0, 0, 0, Tap.TICK, 0, 0, 5, kind, 0, 0, value));
        assertThat(vcu.assertStatus(1).err()).contains("the recording is damaged after tick");
    }

    @Test
    void aTickBeforeTheStartIsDamage() throws IOException {
        assertThat(replay(recording(Tap.TICK, 0, 0, 1, Format.END, 0, 0, 0))
                        .assertStatus(1)
                        .err())
                .contains("damaged");
    }

    @Test
    void whatFollowsTheEndIsMentioned() throws IOException {
        assertThat(replay(recording(Tap.START, 0, 0, 0, Format.END, 0, 0, 0, Tap.TICK, 0, 0, 1))
                        .assertStatus(0)
                        .err())
                .contains("more follows the end of the recording");
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 0, 10, 1000, 64 << 20, Integer.MAX_VALUE})
    void aHeaderWithTheWrongLengthIsRefused(int length) throws IOException {
        byte[] bytes = recording();
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(12, length);
        assertThat(replay(bytes).assertStatus(2).err()).contains("x.rec: the recording's header is damaged");
    }

    @Test
    void aHeaderOfDeeplyNestedJsonIsRefused() throws IOException {
        byte[] json = ("{\"more\":" + "[".repeat(100_000)).getBytes(UTF_8);
        assertThat(replay(RecordingFuzzer.header(json)).assertStatus(2).err()).contains("header is damaged");
    }

    @Test
    void aRecordedConfigurationHasTheLimitsOfAFile() throws IOException {
        assertThat(replay(Header.of(ConfigText.generated("car.toml", "#".repeat(200_000)), List.of()))
                        .assertStatus(2)
                        .err())
                .contains("x.rec: in its copy of car.toml: the configuration is larger than the limit of 128 kB");
    }
}
