package io.canticle.vcu.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.BusRate;
import io.canticle.can.PortCounter;
import io.canticle.can.PortState;
import io.canticle.vcu.support.Console;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcknowledgementVerdictTest {
    private final StringWriter text = new StringWriter();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            80 |  0 |  0 | false | 0 |
             0 |  0 |  9 | true  | 0 |
            80 |  0 | 80 | true  | 1 | error: can0: nobody acknowledged the last frames (80 reports
            80 |  0 |  1 | false | 0 | warning: can0: nobody acknowledged some frames (1 report
             0 |  3 |  0 | false | 1 | error: can0: 3 frames dropped (3 send failed); check that another node
            80 |  3 |  0 | false | 0 | warning: can0: 3 frames dropped
            """)
    void aRealTimeRunIsNotCleanIfNobodyAcknowledged(
            long sent, long failed, long reports, boolean toTheEnd, int status, String complaint) {
        var counters =
                Map.of(PortCounter.OFFERED, sent + failed, PortCounter.SENT, sent, PortCounter.SEND_FAILED, failed);
        assertThat(judge(PortState.ACTIVE, "", null, new RunResult.Unacknowledged(reports, toTheEnd), counters))
                .isEqualTo(status);
        assertThat(text.toString().lines())
                .hasSize(complaint == null ? 0 : 1)
                .allMatch(line -> line.contains(complaint));
    }

    @ParameterizedTest
    @CsvSource({"WARNING, 0, error warning", "PASSIVE, 1, error passive", "BUS_OFF, 1, bus-off"})
    void aRunIsNotCleanIfItsControllerEndsInErrorThoughNoLossWasCounted(PortState state, int status, String said) {
        assertThat(judge(state, "", null, new RunResult.Unacknowledged(0, false), Map.of()))
                .isEqualTo(status);
        assertThat(text.toString()).contains("can0: the controller ended in " + said + "; check that another node");
    }

    @ParameterizedTest
    @CsvSource({"CLOSED", "ASLEEP"})
    void aControllerThatEndsSwitchedOffIsNoError(PortState state) {
        assertThat(judge(state, "", null, new RunResult.Unacknowledged(0, false), Map.of()))
                .isZero();
        assertThat(text.toString()).isEmpty();
    }

    @Test
    void aDeviceThatWasRefusedIsReportedWithTheCause() {
        judge(
                PortState.DOWN,
                "no such rate",
                new RunResult.Absence(false, 3),
                new RunResult.Unacknowledged(0, false),
                Map.of());
        assertThat(text.toString()).contains("never joined; 3 frames dropped meanwhile; no such rate");
    }

    private int judge(
            PortState state,
            String problem,
            RunResult.Absence absence,
            RunResult.Unacknowledged missed,
            Map<PortCounter, Long> counters) {
        PrintWriter writer = new PrintWriter(text);
        RunResult.BusResult bus = new RunResult.BusResult(
                "can0",
                false,
                new BusRate(500_000, 0),
                state,
                problem,
                true,
                absence,
                missed,
                0,
                counters,
                List.of(),
                Optional.empty());
        return new Verdict(new Console(writer, writer, false), false, new ArrayList<>()).judge(bus, true, false);
    }
}
