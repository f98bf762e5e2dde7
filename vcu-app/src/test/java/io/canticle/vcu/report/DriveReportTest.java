package io.canticle.vcu.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import io.canticle.car.testing.CarRun;
import io.canticle.vcu.Vcu;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DriveReportTest {
    private static final String ENDING = "drive: left the state drive, because inverter: silent";

    @TempDir
    Path folder;

    @Test
    void ofThreeFaultsOnlyTheOneThatEndedTheDriveIsSaidTo() throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Path config = Files.writeString(
                folder.resolve("car.toml"),
                Examples.read("car.toml")
                        + CarRun.toToml("at=6 s,kind=silent,target=inverter")
                        + CarRun.toToml("at=7 s,kind=plug-in,target=charger"));
        Path inputs = Files.writeString(
                folder.resolve("in.csv"),
                "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n" + CarRun.START + "4,50,50,50,0\n4.5,0,0,0,0\n");
        Path log = folder.resolve("a.mcap");
        Vcu run = Vcu.run(
                "run",
                config,
                "--virtual-time",
                "--duration",
                "9s",
                "--inputs",
                inputs,
                "--mcap",
                log,
                "--json",
                folder.resolve("a.json"),
                "--html",
                folder.resolve("a.html"));

        String faults = Vcu.run("faults", log).assertStatus(0).out();
        for (String text : List.of(run.err(), run.out(), faults, Files.readString(folder.resolve("a.html")))) {
            assertThat(text)
                    .contains("brake and accelerator together", "charger: connected", ENDING)
                    .containsOnlyOnce("because");
        }
        assertThat(faults)
                .containsPattern("inverter: silent\n  at 6\\.\\d\\d s, " + ENDING)
                .containsPattern("drive.waits_for +the board to be free of faults");
        assertThat(run.out()).contains("drive: in the state off, waiting for the board to be free of faults");
        assertThat(JsonParser.parseString(Files.readString(folder.resolve("a.json")))
                        .toString())
                .contains("\"cause\":\"inverter: silent\"}],\"drives\":[{\"name\":\"drive\",\"state\":\"off\"");
    }

    @Test
    void aRunThatEndsInDriveSaysSo() {
        assertThat(Vcu.run("run", "--virtual-time", "--duration", "6s").out())
                .contains("drive: in the state drive\n")
                .doesNotContain("because");
    }
}
