package io.canticle.board;

import static io.canticle.testing.Frames.frame;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.canticle.can.CanFrame;
import io.canticle.can.PortCounter;
import io.canticle.sync.TimeSync;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.LongSummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        0 | 2 | false | 1 | 0x200 |
        1 | 2 | false | 2 | 0x200 |
        0 | 2 | false | 5 | 0x200 | can0: the slots of boards 1 and 2 meet
        1 | 1 | false | 1 | 0x200 | can1: the slots of boards 1 and 2 meet
        0 | 8 | false | 1 | 0x200 | can0: the slots of boards 1 and 2 meet
        0 | 2 | true  | 1 | 0x200 | can0: boards 1 and 2 are both masters
        0 | 2 | false | 1 | 0x100 | can0: boards 1 and 2 both send 0x100
        """)
    void boardsThatGetInEachOthersWayDrawAWarning(
            int controller, int address, boolean master, int frames, int firstId, String warning) {
        CanBoard first = CanBoard.simulated(TICK, 500_000, 2)
                .sync(0, TimeSync.builder(true).address(1));
        CanBoard second = first.another().sync(0, TimeSync.builder(master).address(address));
        for (int i = 0; i < frames; i++) {
            first.cyclic(controller, TICK, new CanFrame().standard(0x100 + i).data(8, 1), _ -> {});
            second.cyclic(controller, TICK, new CanFrame().standard(firstId + i).data(8, 1), _ -> {});
        }

        assertThat(warningsOf(first, Duration.ofSeconds(2)))
                .contains(warning == null ? "" : warning)
                .matches(said -> said.isEmpty() == (warning == null));
        if (warning == null) {
            assertThat(first.host().slots().values()).allMatch(slot -> slot.phaseNs() < 1_250_000);
            assertThat(second.host().slots().values()).allMatch(slot -> slot.phaseNs() > 1_250_000);
        }
    }

    @Test
    void aBoardByItselfSaysThatItsWindowIsFull() {
        CanBoard board = CanBoard.simulated(TICK, 500_000, 1)
                .sync(0, TimeSync.builder(true).address(1));
        for (int i = 0; i < 5; i++) {
            board.cyclic(0, TICK, new CanFrame().standard(0x100 + i).data(8, 1), _ -> {});
        }

        assertThat(warningsOf(board, Duration.ZERO)).contains("can0: the board's window is full");
    }

    private static String warningsOf(CanBoard board, Duration duration) {
        PrintStream before = System.err;
        ByteArrayOutputStream said = new ByteArrayOutputStream();
        System.setErr(new PrintStream(said, true, UTF_8));
        try {
            board.run(duration);
        } finally {
            System.setErr(before);
        }
        return said.toString(UTF_8);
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
