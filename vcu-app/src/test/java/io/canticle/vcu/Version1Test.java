package io.canticle.vcu;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.CarRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The examples of release 1.0.0, and recordings that it made: what they gain, what they keep, and their upgrade. */
class Version1Test {
    private static final Path OLD = Path.of("src/test/resources/version-1");
    private static final String START = "1.6,0,0,50,1\n3.1,0,0,0,0\n";
    private static final String CLOSE = "1801F340#0101";

    @TempDir
    Path folder;

    @BeforeEach
    void copyTheOldExamples() throws IOException {
        for (String name : List.of("car.toml", "front.toml", "rear.toml", "dash.toml", "car.dbc")) {
            Files.copy(OLD.resolve(name), folder.resolve(name));
        }
    }

    private void edit(String name, UnaryOperator<String> change) throws IOException {
        Files.writeString(folder.resolve(name), change.apply(Files.readString(folder.resolve(name))));
    }

    private void addFault(String board, String fault) throws IOException {
        edit(board + ".toml", text -> text + CarRun.toToml(fault));
    }

    private Vcu run(String boards, String rows, Object... more) throws IOException {
        List<Object> args = new ArrayList<>(List.of("run", "--virtual-time", "--log", folder.resolve("out.log")));
        Stream.of(boards.split(" ", -1)).forEach(name -> args.add(folder.resolve(name + ".toml")));
        String inputs = "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n0,0,0,0,0\n" + rows;
        args.addAll(List.of("--inputs", Files.writeString(folder.resolve("in.csv"), inputs)));
        args.addAll(List.of(more));
        return Vcu.run(args.toArray());
    }

    private List<String> frames(double from, double to, String start) throws IOException {
        return Files.readAllLines(folder.resolve("out.log")).stream()
                .filter(line -> Double.parseDouble(line.substring(1, 18)) >= from)
                .filter(line -> Double.parseDouble(line.substring(1, 18)) < to)
                .map(line -> line.substring(line.lastIndexOf(' ') + 1))
                .filter(frame -> frame.startsWith(start))
                .toList();
    }

    /** In the drive, the button comes before the brake, a second press follows, and the pedal rests on the crossing. */
    @ParameterizedTest
    @ValueSource(strings = {"drive.rec", "charge.rec"})
    void aRecordingWithNoFaultReplaysAsIdentical(String name) {
        Vcu replay = Vcu.run("replay", OLD.resolve(name)).assertStatus(0);
        assertThat(replay.out()).contains("identical");
        assertThat(replay.err()).isEmpty();
    }

    @Test
    void itStillDrivesAndEachDifferenceIsOneWarningWithItsLine() throws IOException {
        Vcu vcu = run("car", START + "5,100,100,0,0\n").assertStatus(0);
        assertThat(frames(6, 10, "201#90")).containsOnly("201#905555");
        List<String> warnings = vcu.err()
                .lines()
                .filter(line -> line.contains("warning"))
                .map(line -> line.replaceAll(".*car.toml(\\S*( modules\\S*)?).*", "$1"))
                .toList();
        assertThat(warnings)
                .containsExactly(
                        ":34: modules.pedals.accelerator2_counts:",
                        ":39: modules.drive.shutdown_gpio:",
                        ":39: modules.drive:",
                        ":39: modules.drive:",
                        ":47: modules.inverter:",
                        ":47: modules.inverter:",
                        ":51: modules.bms:",
                        ":57: modules.charger:",
                        "");
        assertThat(Vcu.run("plan", folder.resolve("car.toml")).err()).contains("version 2 refuses this");
    }

    @Test
    void aFileWithNoneOfTheCarsModulesHasNothingToBeWarnedOf() {
        assertThat(Vcu.run("plan", folder.resolve("dash.toml")).assertStatus(0).err())
                .doesNotContain("version");
    }

    @Test
    void theManualsUpgradeStepsGiveACarWithNoWarning() throws IOException {
        edit("car.toml", text -> text.replace("version = 1", "version = 2"));
        assertThat(run("car", START).assertStatus(2).err()).contains("car.toml:34:", "plausible on both sensors");
        edit(
                "car.toml",
                text -> text.replace("[150, 850]", "[100, 450]")
                        .replace("[800, 200]", "[900, 550]")
                        .replace("button_gpio", "shutdown_gpio = 15\nbutton_gpio"));
        assertThat(run("car", START).assertStatus(0).err()).doesNotContain("warning", "buzzer");
        assertThat(run("car", START + "4,0,0,50,1\n4.2,0,0,0,0\n").err()).contains("drive: drive");
    }

    @Test
    void pedalsThatAreNotCriticalAreRefusedInVersion2() throws IOException {
        edit("rear.toml", text -> text.replace("kind = \"remote\"", "kind = \"remote\"\ncritical = false"));
        String cause = "modules.pedals.critical: drive obeys its values, so it must be critical";
        assertThat(Vcu.run("plan", folder.resolve("rear.toml")).assertStatus(0).err())
                .contains(cause);
        edit("rear.toml", text -> text.replace("version = 1", "version = 2"));
        assertThat(Vcu.run("plan", folder.resolve("rear.toml")).assertStatus(2).err())
                .contains(cause);
    }

    @Test
    void shortedWiresWithThePedalReleasedGiveAFaultAndNoTorque() throws IOException {
        addFault("car", "at=6 s,kind=sensor,channel=0,reading=478");
        addFault("car", "at=6 s,kind=sensor,channel=1,reading=478");
        assertThat(run("car", START).err()).contains("drive: drive", "FAULT pedals: the sensors");
        assertThat(frames(0, 11, "201#90")).containsOnly("201#900000");
    }

    @Test
    void aRelayThatTheBmsOpenedWhileChargingIsNotAskedForAgain() throws IOException {
        addFault("car", "at=500 ms,kind=plug-in,target=charger");
        addFault("car", "at=4 s,for=2 s,kind=device-error,target=bms");
        assertThat(run("car", "").err()).contains("FAULT charger: high voltage was lost");
        assertThat(frames(2, 4, "1806E5F4#")).containsOnly("1806E5F4#0FA0006400000000");
        assertThat(frames(4, 11, CLOSE)).isEmpty();
        assertThat(frames(4.2, 11, "1806E5F4#")).containsOnly("1806E5F4#0FA0000001000000");
    }

    @Test
    void aRemoteFrameOnTheChargersIdSwitchesNothingOn() throws IOException {
        Path log = Files.writeString(folder.resolve("in.log"), "(0.0) bms 7FE#\n(1.0) bms 18FF50E5#R8\n");
        assertThat(run("car", "", "--play", log).err()).contains("charger: ignored a frame");
        assertThat(frames(0, 11, "180")).doesNotContain(CLOSE).noneMatch(frame -> frame.startsWith("1806"));
    }

    @Test
    void aStuckButtonLetsNoBrakeStartTheCar() throws IOException {
        run("car", "1,0,0,0,1\n5,0,0,50,1\n").assertStatus(0);
        assertThat(frames(0, 11, CLOSE)).isEmpty();
    }

    @Test
    void emptyFramesDoNotKeepTheDriveAlive() throws IOException {
        edit("rear.toml", text -> text.replaceAll("(?s)\\[sync].*?\\[service]", "[service]"));
        StringBuilder log = new StringBuilder();
        for (int tick = 0; tick < 900; tick++) {
            String data = tick < 500 ? "00008813000004" : tick < 600 ? "" : "581B0000581B00";
            log.append("(%d.%02d) vehicle 600#%s\n".formatted(tick / 100, tick % 100, data));
        }
        edit("rear.toml", text -> text + "\n[adc]\nport = \"sim\"\nchip = \"mcp3008\"\n");
        Vcu vcu = run("rear", START, "--play", Files.writeString(folder.resolve("in.log"), log));
        assertThat(vcu.err()).containsSubsequence("drive: drive", "5.04 s  FAULT pedals: silent", "5.04 s  drive: off");
        assertThat(frames(0, 11, "201#90")).containsOnly("201#900000");
    }

    @Test
    void sensorsThatDisagreeOnAnotherBoardEndTorqueWithin100Ms() throws IOException {
        run("front rear dash", START + "5,60,60,0,0\n6.001,60,80,0,0\n");
        assertThat(frames(5.9, 6, "201#90")).doesNotContain("201#900000");
        assertThat(frames(6.101, 11, "201#90")).containsOnly("201#900000");
    }

    @Test
    void afterARebootTheRelayOpensAsSoonAsTheBoardIsBack() throws IOException {
        addFault("rear", "at=6.4 s,for=1100 ms,kind=reboot");
        run("front rear dash", START);
        assertThat(frames(7.5, 7.6, "1801F340#")).containsOnly("1801F340#0000");
        assertThat(frames(7.65, 11, "186040F3#")).containsOnly("186040F3#0000000000003000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.5,0,0,40,1\n3,0,0,0,0", "1,0,0,0,1\n1.7,0,0,40,1\n4,0,0,0,0", "0.2,0,0,40,1\n3,0,0,0,0"})
    void oneLongPressStillDrivesTheBareCommand(String rows) throws IOException {
        Path inputs = Files.writeString(
                folder.resolve("in.csv"), "time_s,apps1_pct,apps2_pct,brake_pct,start_button\n" + rows);
        assertThat(Vcu.run("run", "--virtual-time", "--inputs", inputs)
                        .assertStatus(0)
                        .err())
                .contains("drive: drive")
                .doesNotContain("press");
    }

    @Test
    void aPressThatEndsBeforeHighVoltageComesIsAskedForAgain() throws IOException {
        assertThat(run("car", "1.5,0,0,40,1\n2,0,0,0,0\n").err())
                .contains("high voltage is on; press with the brake to drive");
    }
}
