package io.canticle.car.board;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.canticle.analysis.Plan;
import io.canticle.analysis.Workload;
import io.canticle.can.CanFrame;
import io.canticle.can.IdFilter;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.ConfigText;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BoardPlansTest {
    private static BoardOutline board(long periodNs, long offset) {
        String text = "version = 2\n[board]\ntick = '5 ms'\n[buses.can]\nport = 'sim'\nbitrate = '125k'\n";
        List<Workload.Frame> frames = IntStream.range(0, 4)
                .mapToObj(id -> new Workload.Frame(
                        "can", "frame " + id, new CanFrame().standard(id).data(8, 0), periodNs, offset))
                .toList();
        return new BoardOutline(
                new BoardConfig(ConfigText.recorded("b.toml", text, Map.of()), false),
                new Workload(5_000_000, List.of(), frames),
                Map.of(),
                Set.of(),
                Map.of("can", IdFilter.none()),
                List.of(),
                List.of(),
                List.of(),
                Map.of(),
                List.of(),
                List.of(),
                false);
    }

    @Test
    void framesThatABoardOnlyHandlesCountAtTheRateOfTheBoardThatSendsThem() {
        BoardPlans plans = new BoardPlans(List.of(board(0, Workload.Frame.RECEIVED), board(5_000_000, 0)));
        Plan.Bus bus = plans.plan(BoardPlans.DEFAULT_LATENESS)
                .getFirst()
                .plan()
                .buses()
                .getFirst();
        assertThat(bus.load()).isCloseTo(4 * 1080.0 / 5000, within(1e-9));
        assertThat(bus.messages())
                .hasSize(4)
                .allMatch(message -> message.frame().offset() == Workload.Frame.RECEIVED);
    }
}
