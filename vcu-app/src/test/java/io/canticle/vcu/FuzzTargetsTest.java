package io.canticle.vcu;

import io.canticle.vcu.car.CsvFuzzer;
import io.canticle.vcu.config.ConfigFuzzer;
import io.canticle.vcu.record.RecordingFuzzer;
import org.junit.jupiter.api.Test;

/** Keeps the fuzz targets working between runs of {@code build-support/fuzz}. Each checks its own properties. */
class FuzzTargetsTest {
    @Test
    void aDamagedCsvFileGivesAnInputErrorOrValuesInRange() {
        Mutations.exercise(CsvFuzzer::fuzzerTestOneInput, CsvFuzzer.seeds(), 300);
    }

    @Test
    void aDamagedConfigurationGivesAnInputErrorOrABoard() {
        Mutations.exercise(ConfigFuzzer::fuzzerTestOneInput, ConfigFuzzer.seeds(), 40);
    }

    @Test
    void aDamagedRecordingGivesAnInputErrorOrAVerdict() {
        Mutations.exercise(RecordingFuzzer::fuzzerTestOneInput, RecordingFuzzer.seeds(), 60);
    }
}
