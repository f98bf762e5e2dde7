package io.canticle.vcu.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlayedLogTest {
    @TempDir
    Path folder;

    private Vcu play(List<String> lines) throws IOException {
        Path config = Files.writeString(folder.resolve("x.toml"), "version = 1\nbuses.a.port = 'sim'\n");
        Path log = Files.write(folder.resolve("in.log"), lines);
        return Vcu.run("run", config, "--virtual-time", "--play", log, "--log", folder.resolve("out.log"));
    }

    @Test
    void everyKindOfFrameOfALongLogLeavesAsItWasAndOnTime() throws IOException {
        Random random = new Random(1);
        List<String> lines = new ArrayList<>();
        for (int i = 0; i < 9000; i++) {
            boolean extended = random.nextBoolean();
            CanFrame frame = new CanFrame()
                    .reset(random.nextInt(extended ? 1 << 29 : 1 << 11), extended)
                    .data(random.nextInt(9), random.nextLong());
            lines.add(String.format(
                    Locale.ROOT, "(%010d.%03d000) a %s", i / 1000, i % 1000, i % 5 == 0 ? frame.remote(i % 9) : frame));
        }
        play(lines).assertStatus(0);
        UnaryOperator<String> toTheMillisecond = line -> line.replaceFirst("\\d{3}\\)", "000)");
        assertThat(Files.readAllLines(folder.resolve("out.log")))
                .map(toTheMillisecond)
                .isEqualTo(lines);
    }

    @Test
    void timeThatGoesBackwardsDrawsAWarningAndLosesNoFrame() throws IOException {
        Vcu vcu =
                play(List.of("(9.0) a 001#", "(8.0) b 002#", "(1.0) b 003#", "(9.5) a 004#", "(9000000000.0) a 005#"));
        assertThat(vcu.assertStatus(0).err()).contains("in.log:3: the time goes backwards, on 1 line in all");
        assertThat(folder.resolve("out.log")).content().matches("(?s).*001#.*002#.*003#\n\\(0+\\.500\\d+\\) a 004#\n");
    }

    @Test
    void anEmptyLogDrawsAWarning() throws IOException {
        assertThat(play(List.of("# nothing")).assertStatus(0).err()).contains("in.log: the log has no frames");
    }
}
