package io.canticle.board;

import static io.canticle.testing.Frames.frame;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.canticle.can.PortCounter;
import io.canticle.sync.TimeSync;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.LongSummaryStatistics;
import org.junit.jupiter.api.Test;

class CanBoardTest {
    private static final Duration TICK = Duration.ofMillis(10);

    private final ByteArrayOutputStream log = new ByteArrayOutputStream();

    private long[] timesUs(String frame) {
        return log.toString(UTF_8)
                .lines()
                .filter(line -> line.endsWith(frame))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\).*|[(.]", "")))
                .toArray();
    }

    @Test
    void oneBoardSendsOnTwoControllersInRealTimeWithSlots() {
        CanBoard board = CanBoard.simulated(TICK, 500_000, 2)
                .configure(host -> host.stallTimeout(Duration.ofHours(1)))
                .cyclic(0, TICK, frame("201#00"), frame -> frame.setByte(0, 42))
                .cyclic(1, TICK, frame("300#AABB"), _ -> {});

        board.run(Duration.ofMillis(300), log);

        assertThat(board.host().slots()).hasSize(2);
        assertThat(timesUs("can0 201#2A")).isNotEmpty().hasSize((int)
                board.port(0).counters().get(PortCounter.SENT));
        assertThat(timesUs("can1 300#AABB")).isNotEmpty();
        assertThatThrownBy(() -> board.run(TICK)).hasMessageContaining("only once");
    }

    @Test
    void twoBoardsLockAndKeepTheirWindowsThoughTheirCrystalsDiffer() {
        CanBoard master = CanBoard.simulated(TICK, 500_000, 1)
                .sync(0, TimeSync.builder(true).address(1));
        CanBoard follower = master.another().sync(0, TimeSync.builder(false).address(2));
        long[] heard = {0};
        master.cyclic(0, TICK, frame("201#01"), _ -> {});
        master.add(0, context -> context.bus().on(0x202, false, _ -> heard[0]++));
        follower.cyclic(0, TICK, frame("202#02"), _ -> {});

        master.run(Duration.ofSeconds(30), log);

        long[] mastersUs = timesUs("201#01");
        LongSummaryStatistics behindUs = Arrays.stream(timesUs("202#02"))
                .map(timeUs -> (timeUs - mastersUs[0]) % 10_000)
                .summaryStatistics();
        assertThat(behindUs.getCount()).isGreaterThan(2800).isCloseTo(heard[0], within(1L));
        assertThat(behindUs.getMin()).isBetween(900L, 1250L);
        assertThat(behindUs.getMax() - behindUs.getMin()).isLessThan(30);
    }

    @Test
    void mistakesSayWhatIsWrong() {
        assertThatThrownBy(() -> CanBoard.simulated(TICK, 500_000, 2).add(2, _ -> {}))
                .hasMessageContaining("0 to 1");
        assertThatThrownBy(() -> CanBoard.onSpi(TICK, 500_000, 16_000_000, "/no/such/spidev")
                        .run(TICK))
                .hasMessageContaining("/no/such/spidev");
        assertThatThrownBy(() -> CanBoard.simulated(TICK, 500_000, 1)
                        .cyclic(0, Duration.ofMillis(15), frame("201#00"), _ -> {})
                        .run(TICK))
                .hasMessageContaining("whole number of ticks");
    }
}
