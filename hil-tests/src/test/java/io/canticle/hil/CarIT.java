package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.can.CanFrame;
import io.canticle.can.Protection;
import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The example car in real time. */
@Tag("full")
class CarIT {
    @TempDir
    Path folder;

    /** A busy machine must not trip the car by itself, so its time-outs are as long as they can be. */
    private Path car(String faults) throws IOException {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        String text = Examples.read("car.toml")
                .replace("[board]", "[board]\nstall_timeout = \"1 s\"")
                .replace("kind = \"kclear\"", "kind = \"kclear\"\ntimeout = \"500 ms\"")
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
        Path car = car(fault("0 s", "write-protected", "for = '300 ms', target = 'inverter'")
                + fault("5.5 s", "stall", "for = '35 ms'")
                + fault("5.7 s", "sensor", "for = '100 ms', channel = 0, reading = 400")
                + fault("5.7 s", "sensor", "for = '400 ms', channel = 1, reading = 400")
                + fault("6.4 s", "device-reset", "target = 'inverter'")
                + fault("6.4 s", "silent", "for = '100 ms', target = 'bms'")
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
                        folder,
                        "run",
                        car,
                        "--duration",
                        "9s",
                        "--log",
                        "out.log",
                        "--record",
                        "drive.rec",
                        "--values",
                        "values.csv")) {
            assertThat(vcu.finish(1).out())
                    .contains(
                            " 0 bytes allocated",
                            "out of range",
                            "has not confirmed",
                            "bms: silent",
                            "motor: bus-off",
                            "charger: connected",
                            "the loop stalled",
                            "pedals: threw");
        }
        assertThat(folder.resolve("values.csv"))
                .content()
                .startsWith("time_s,pedals.accelerator,")
                .contains("\n8.");
        try (Program replay = Program.vcu(folder, "replay", "drive.rec")) {
            assertThat(replay.finish(0).out())
                    .containsPattern("identical, over \\d+ ticks \\([1-9]\\d+ more were missed");
        }
    }

    @Test
    void waitingForOtherBoardsAndFramesThatAreNotSoundAllocateNothing() throws Exception {
        Files.writeString(folder.resolve("car.dbc"), Examples.read("car.dbc"));
        Path rear = Files.writeString(
                folder.resolve("rear.toml"),
                Examples.read("rear.toml")
                        .replace("[board]", "[board]\nstall_timeout = \"5 s\"")
                        .replace("[sync]", "[sync]\ntimeout = \"1 s\"\non_timeout = \"run\""));
        Protection.Sender sender = Protection.profile11(8, 0x600, 7, 52).sender();
        StringBuilder log = new StringBuilder();
        for (int tick = 0; tick < 400; tick++) {
            // Now and then a value is out of range or unknown, the counter jumps, or a frame comes twice.
            CanFrame pedals =
                    new CanFrame().standard(0x600).data(8, tick % 20 == 3 ? 0x7000 : tick % 20 == 5 ? 0x8000 : 0);
            for (int i = 0; i < (tick % 100 == 99 ? 8 : 1); i++) {
                sender.protect(pedals);
            }
            String time = "(%d.%02d) ".formatted(tick / 100, tick % 100);
            log.append((time + "vehicle " + pedals + "\n").repeat(tick % 20 == 19 ? 2 : 1));
            // The devices leave out the ids that the log has, so it has their sound frames too.
            if (tick >= 60 && tick % 5 == 0) {
                log.append(time + "bms 186040F3#0000000000003000\n" + time + "bms 18FF50E5#0000000008000000\n");
            }
            if (tick % 20 == 10) {
                Stream.of("vehicle 600#R8", "motor 181#8F", "bms 186040F3#0000000000009000", "bms 18FF50E5#00")
                        .forEach(frame -> log.append(time + frame + "\n"));
            }
        }
        Files.writeString(folder.resolve("in.log"), log);
        try (Program vcu =
                Program.vcu(folder, "run", rear, "--duration", "4s", "--play", "in.log", "--log", "out.log")) {
            assertThat(vcu.status()).as("a busy machine may cost frames").isLessThan(2);
            assertThat(vcu.out())
                    .contains(
                            " 0 bytes allocated",
                            "wrong length or CRC",
                            "counter is stuck",
                            "out of range or unknown",
                            "inverter: ignored a frame",
                            "bms: ignored a frame",
                            "charger: ignored a frame");
        }
        assertThat(folder.resolve("out.log")).content().contains("1801F340#0000", "1806E5F4#0FA0000001000000");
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

    /** The host may stall the run, which then ends as any fault would. Nothing may allocate either way. */
    @ParameterizedTest
    @ValueSource(strings = {"cascadia.toml", "amk.toml"})
    void theOtherCarsAllocateNothingThroughADriveAndItsFaults(String example) throws Exception {
        for (String dbc : List.of("orion.dbc", "bms.dbc", "dash.dbc")) {
            Files.writeString(folder.resolve(dbc), Examples.read(dbc));
        }
        Files.writeString(
                folder.resolve(example),
                Examples.read(example).replace("[board]", "[board]\nstall_timeout = \"5 s\"")
                        + fault("7 s", "device-error", "target = 'inverter'")
                        + fault("7.2 s", "device-reset", "target = 'inverter'")
                        + fault("7.4 s", "device-error", "target = 'bms'")
                        + fault("7.6 s", "silent", "target = 'bms'")
                        + fault("8.2 s", "throw", "target = 'limiter'"));
        try (Program vcu = Program.vcu(folder, "run", example, "--duration", "9s", "--record", "drive.rec")) {
            assertThat(vcu.finish(1).out()).contains(" 0 bytes allocated", "is silent", "limiter: threw");
        }
        try (Program replay = Program.vcu(folder, "replay", "drive.rec")) {
            assertThat(replay.finish(0).out()).contains("identical");
        }
    }
}
