package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The example car in real time. */
class CarIT {
    @TempDir
    Path folder;

    /** A busy machine must not trip the car by itself, so its time-outs are as long as they can be. */
    private Path car(String faults) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        String text = Examples.read("car.toml")
                .replace("[board]", "[board]\nstall_timeout = \"1 s\"")
                .replace(
                        "kind = \"bamocar\"", "kind = \"bamocar\"\ntimeout = \"500 ms\"\ncommand_timeout = \"500 ms\"");
        return Files.writeString(folder.resolve("car.toml"), text + faults);
    }

    private static String fault(String at, String kind, String rest) {
        return "\n[[faults]]\nat = \"" + at + "\"\nkind = \"" + kind + "\"\n"
                + rest.replace("'", "\"").replace(", ", "\n") + "\n";
    }

    @Test
    void aWholeDriveWithEveryKindOfFaultAllocatesNothingAndReplaysIdentically() throws Exception {
        Path car = car(fault("5.5 s", "stall", "for = '35 ms'")
                + fault("6 s", "sensor", "for = '200 ms', channel = 0, reading = 0")
                + fault("6.3 s", "silent", "for = '700 ms', target = 'bms'")
                + fault("6.5 s", "bus-off", "for = '100 ms', target = 'motor'")
                + fault("6.8 s", "chip-reset", "target = 'bms'")
                + fault("7 s", "plug-in", "target = 'charger'")
                + fault("7.2 s", "stall", "for = '1200 ms'")
                + fault("8.7 s", "throw", "target = 'pedals'"));
        try (Program _ = Program.start(folder, "sh", "-c", "while :; do :; done");
                Program _ = Program.start(folder, "sh", "-c", "while :; do :; done");
                Program vcu = Program.vcu(
                        folder, "run", car, "--duration", "9s", "--log", "out.log", "--record", "drive.rec")) {
            assertThat(vcu.finish(1).out())
                    .contains(
                            " 0 bytes allocated",
                            "out of range",
                            "bms: silent",
                            "motor: bus-off",
                            "charger: connected",
                            "the loop stalled",
                            "pedals: threw");
        }
        try (Program replay = Program.vcu(folder, "replay", "drive.rec")) {
            assertThat(replay.finish(0).out())
                    .containsPattern("identical, over \\d+ ticks \\([1-9]\\d+ more were missed");
        }
    }

    @Test
    void sigtermInMidDriveEndsInZeroTorqueAndTheInverterDisabled() throws Exception {
        Files.writeString(
                folder.resolve("lap.csv"),
                "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n0.5,0,0,30,1\n2.5,0,0,0,0\n4.5,100,100,0,0\n");
        Path log = folder.resolve("out.log");
        try (Program vcu =
                Program.vcu(folder, "run", car(""), "--inputs", "lap.csv", "--duration", "1min", "--log", log)) {
            vcu.until(() -> Files.exists(log) && Files.readString(log).contains("201#905555"));
            vcu.signal("TERM");
            assertThat(vcu.finish(0).err()).contains("drive: off");
        }
        assertThat(Files.readAllLines(log).stream()
                        .filter(line -> line.contains(" 201#"))
                        .map(line -> line.substring(line.indexOf("201#"))))
                .endsWith("201#900000", "201#510400");
    }
}
