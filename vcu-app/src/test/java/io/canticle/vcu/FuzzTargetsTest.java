package io.canticle.vcu;

import io.canticle.car.config.ConfigFuzzer;
import io.canticle.car.scenario.ScenarioFuzzer;
import io.canticle.car.sim.CsvFuzzer;
import io.canticle.testing.Fuzzing;
import io.canticle.vcu.formats.AscFuzzer;
import io.canticle.vcu.formats.BlfFuzzer;
import io.canticle.vcu.formats.CsvLogFuzzer;
import io.canticle.vcu.formats.SavvyCanFuzzer;
import io.canticle.vcu.formats.TrcFuzzer;
import io.canticle.vcu.logs.McapFuzzer;
import io.canticle.vcu.record.RecordingFuzzer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Keeps the fuzz targets working between runs of {@code build-support/fuzz}. Each checks its own properties. */
@Tag("full")
class FuzzTargetsTest {
    @Test
    void aDamagedCsvFileGivesAnInputErrorOrValuesInRange() {
        Fuzzing.exercise(CsvFuzzer::fuzzerTestOneInput, CsvFuzzer.seeds(), 300);
    }

    @Test
    void aDamagedConfigurationGivesAnInputErrorOrABoard() {
        Fuzzing.exercise(ConfigFuzzer::fuzzerTestOneInput, ConfigFuzzer.seeds(), 40);
    }

    @Test
    void aDamagedScenarioGivesAnInputErrorOrAVerdict() {
        Fuzzing.exercise(ScenarioFuzzer::fuzzerTestOneInput, ScenarioFuzzer.seeds(), 40);
    }

    @Test
    void aDamagedRecordingGivesAnInputErrorOrAVerdict() {
        Fuzzing.exercise(RecordingFuzzer::fuzzerTestOneInput, RecordingFuzzer.seeds(), 60);
    }

    @Test
    void aDamagedMcapFileGivesAnInputErrorOrWhatIsLeft() {
        Fuzzing.exercise(McapFuzzer::fuzzerTestOneInput, McapFuzzer.seeds(), 60);
    }

    @Test
    void aDamagedLogGivesFramesOrNamedRefusals() {
        Fuzzing.exercise(AscFuzzer::fuzzerTestOneInput, AscFuzzer.seeds(), 1000);
        Fuzzing.exercise(BlfFuzzer::fuzzerTestOneInput, BlfFuzzer.seeds(), 1000);
        Fuzzing.exercise(TrcFuzzer::fuzzerTestOneInput, TrcFuzzer.seeds(), 1000);
        Fuzzing.exercise(CsvLogFuzzer::fuzzerTestOneInput, CsvLogFuzzer.seeds(), 1000);
        Fuzzing.exercise(SavvyCanFuzzer::fuzzerTestOneInput, SavvyCanFuzzer.seeds(), 1000);
    }
}
