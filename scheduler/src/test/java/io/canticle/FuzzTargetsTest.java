package io.canticle;

import io.canticle.can.CandumpFuzzer;
import io.canticle.dbc.DbcFuzzer;
import io.canticle.driver.slcan.SlcanClientFuzzer;
import io.canticle.driver.slcan.SlcanServerFuzzer;
import io.canticle.service.ServiceFuzzer;
import io.canticle.sync.SyncFuzzer;
import io.canticle.testing.Fuzzing;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Keeps the fuzz targets working between runs of {@code build-support/fuzz}. Each checks its own properties. */
@Tag("full")
class FuzzTargetsTest {
    @Test
    void aDamagedDbcGivesAnInputErrorOrUsableSignals() {
        Fuzzing.exercise(DbcFuzzer::fuzzerTestOneInput, DbcFuzzer.seeds(), 300);
    }

    @Test
    void aDamagedLogLosesNoLineSilently() {
        Fuzzing.exercise(CandumpFuzzer::fuzzerTestOneInput, CandumpFuzzer.seeds(), 200);
    }

    @Test
    void anAdaptersNoiseMakesNoFrameAndLeavesNoneUnsettled() {
        Fuzzing.exercise(SlcanClientFuzzer::fuzzerTestOneInput, SlcanClientFuzzer.seeds(), 200);
    }

    @Test
    void aClientsNoiseIsAnsweredAndNeverReachesTheBus() {
        Fuzzing.exercise(SlcanServerFuzzer::fuzzerTestOneInput, SlcanServerFuzzer.seeds(), 100);
    }

    @Test
    void noSyncFrameMovesTheClockBeyondItsLimits() {
        Fuzzing.exercise(SyncFuzzer::fuzzerTestOneInput, SyncFuzzer.seeds(), 100);
    }

    @Test
    void everyServiceRequestIsAnsweredOrCounted() {
        Fuzzing.exercise(ServiceFuzzer::fuzzerTestOneInput, ServiceFuzzer.seeds(), 200);
    }
}
