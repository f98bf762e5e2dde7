package io.canticle.vcu.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.feed.Catalog;
import java.util.List;
import org.junit.jupiter.api.Test;

class HappeningsTest {
    private static final long SECOND_NS = 1_000_000_000;
    private static final int LEFT = 0;
    private static final int ERROR = 1;
    private static final int TUNED = 2;

    private final Happenings happenings = new Happenings(List.of(
            new Catalog.Event("drive: left the state drive", false),
            new Catalog.Event("inverter: error", true),
            new Catalog.Event("pedals: filter was changed", false)));

    @Test
    void aFaultThatComesAgainShowsItsNewestValueAndItsFirst() {
        happenings.onEvent(SECOND_NS, ERROR, 128, -1);
        happenings.onEvent(5 * SECOND_NS, ERROR, 32, -1);
        assertThat(happenings.faults().toString())
                .contains("\"time\":5.0", "inverter: error (32 = 0x20), 2 times, first at 1.00 s (128 = 0x80)");
    }

    @Test
    void otherEventsPushNoFaultOffThePlots() {
        happenings.onEvent(SECOND_NS, ERROR, 1, -1);
        for (int i = 0; i < 100; i++) {
            happenings.onEvent(2 * SECOND_NS, TUNED, i, -1);
        }
        assertThat(happenings.faultTimes()).hasToString("[1.0]");
    }

    @Test
    void onlyWhatAReportNamesCountsAsItsCause() {
        happenings.onEvent(0, ERROR, 1, -1);
        assertThat(happenings.explained()).isNull();
        happenings.onEvent(1, LEFT, Double.NaN, TUNED);
        happenings.onEvent(2, ERROR, 2, -1);
        assertThat(String.valueOf(happenings.explained()))
                .contains("drive: left the state drive, because pedals: filter was changed");
    }
}
