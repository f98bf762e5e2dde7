package io.canticle.car.inverters;

import static org.assertj.core.api.Assertions.assertThat;

import io.canticle.car.testing.ExampleCar;
import io.canticle.vcu.Vcu;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The example cars against what their inverters' manuals and real logs say can go wrong. */
class AwkwardInvertersTest {
    private static final String START = ExampleCar.START + "7,100,100,0,0\n";

    @TempDir
    Path folder;

    private ExampleCar car(String name) {
        return new ExampleCar(folder, name);
    }

    private ExampleCar strongAmk() {
        return car("amk").with("rule_book.*", "").with("80 kW", "200 kW").with("discharge_limit = \"bms.*", "");
    }

    @Test
    void aCascadiaThatPoweredUpFaultedIsClearedByTheStartAndDrives() throws IOException {
        car("cascadia")
                .assertHolds(
                        8,
                        "value='inverter.errors'; equals=1; from='0.1 s'; to='2 s'",
                        "value='inverter.errors'; equals=0; from='2.3 s'",
                        "value='inverter.speed'; above='500 rpm'; by='8 s'",
                        "fault='*'; reported=false");
    }

    @Test
    void highVoltageCanBeJudgedFromACascadiasState() throws IOException {
        Files.writeString(folder.resolve("state.dbc"), """
            BU_: Inverter
            BO_ 170 States: 8 Inverter
             SG_ State : 0|8@1+ (1,0) [0|15] "" Inverter
            """);
        car("cascadia")
                .with("\\{ value = \"inverter.voltage\", above.*", "{ value = 'heard.state', equals = [4, 5, 6] },")
                .with("\\z", """
                    [modules.heard]
                    kind = "signals"
                    bus = "motor"
                    dbc = "state.dbc"
                    receive = [{ message = "States", period = "10 ms", signals.state = "State" }]
                    """)
                .assertHolds(8, "value='inverter.speed'; above='500 rpm'; by='8 s'");
    }

    @Test
    void onARealCascadiasFaultedLogItAsksToClearAndNeverEnables() throws IOException {
        Path log = Vcu.shared("devices/cascadia-pm100-power-up-faulted.log");
        Path out = folder.resolve("out.log");
        Vcu vcu = Vcu.run(
                "run",
                car("cascadia").file(),
                "--virtual-time",
                "--inputs",
                car("cascadia").inputs(),
                "--play",
                log,
                "--log",
                out);
        assertThat(vcu.err()).contains("drive: precharge", "inverter: clearing its latched faults");
        assertThat(Files.readAllLines(out))
                .anyMatch(line -> line.endsWith(" 0C1#1400010000000000"))
                .filteredOn(line -> line.contains(" 0C0#"))
                .isNotEmpty()
                .allMatch(line -> line.matches(".*#0000000001.00000"));
    }

    @Test
    void aCascadiaThatAsksForAPowerCycleStopsTheCarUntilItHasHadOne() throws IOException {
        car("cascadia")
                .driven(START + "8,0,0,0,0\n10,0,0,40,1\n13,0,0,0,0\n")
                .assertHolds(
                        15,
                        "kind='recycle-power'; target='inverter'; at='7.5 s'",
                        "kind='device-reset'; target='inverter'; at='9 s'",
                        "fault='recycle power'; from='7.5 s'; by='7.53 s'",
                        "value='drive.state'; equals='off'; from='7.54 s'; to='10 s'",
                        "value='drive.state'; equals='drive'; from='14 s'");
    }

    @Test
    void aCascadiasChangedTimeoutIsNotBelievedUntilARestart() throws IOException {
        car("cascadia")
                .assertHolds(
                        8,
                        "kind='factory-settings'; target='inverter'; at='0 s'; for='1 s'",
                        "fault='has not confirmed its command timeout'; by='1 s'",
                        "fault='not in force yet'; from='1 s'; by='1.5 s'",
                        "value='drive.state'; equals='off'");
    }

    @Test
    void aCascadiaWithOldFirmwareDrivesOnceItsPeriodIsGiven() throws IOException {
        car("cascadia")
                .with("base_id = 0x0A0", "status_period = '100 ms'")
                .assertHolds(8, "value='inverter.speed'; above='500 rpm'; by='8 s'", "fault='*'; reported=false");
    }

    @Test
    void aBamocarWithoutCoastStopDoesNotStartWhereThatIsRequired() throws IOException {
        car("car")
                .assertHolds(
                        8,
                        "kind='factory-settings'; target='inverter'; at='0 s'",
                        "fault='coast stop'; by='1 s'",
                        "value='drive.state'; equals='off'");
    }

    @ParameterizedTest
    @CsvSource({"true, below", "false, above"})
    void elsewhereItIsWarnedOfAndBrakesWhenEnableDrops(boolean fromTheFactory, String speedIs) throws IOException {
        car("car")
                .with("require_coast_stop = true", "")
                .assertHolds(
                        10,
                        "kind='factory-settings'; target='inverter'; at='"
                                + (fromTheFactory ? "0 s'" : "0 s'; for='1 ms'"),
                        "fault='coast stop'; " + (fromTheFactory ? "by='1 s'" : "reported=false"),
                        "value='inverter.speed'; above='1500 rpm'; from='8.4 s'; to='8.5 s'",
                        "value='inverter.speed'; " + speedIs
                                + "='2000 rpm'; from='9.8 s'; to='9.8 s'\n"
                                + "[[faults]];kind='jam';target='bms';at='8.3 s'");
    }

    @Test
    void anAmkKeepsWithinItsPowerInFieldWeakening() throws IOException {
        strongAmk()
                .assertHolds(12, "value='inverter.speed'; above='15000 rpm'; by='12 s'", "fault='*'; reported=false");
    }

    @Test
    void withNoMaxPowerItIsWarnedOfAndFailsThere() throws IOException {
        ExampleCar car = strongAmk().with("max_power.*", "");
        car.assertHolds(12, "value='inverter.error_code_1'; equals=2334; by='12 s'");
        assertThat(car.warnings()).singleElement().asString().contains("field weakening");
    }

    @Test
    void anAmkThatRestartedSaysThatItNeedsAStandstill() throws IOException {
        car("amk")
                .driven(START + "10,0,0,0,0\n11,0,0,21,1\n11.2,0,0,0,1\n12,0,0,21,1\n12.2,0,0,0,0\n")
                .assertHolds(
                        17,
                        "kind='device-reset'; target='inverter'; at='10 s'",
                        "fault='needs a standstill'; by='17 s'");
    }

    @Test
    void anAmkAtTheFactorysSpeedLimitIsNamed() throws IOException {
        car("amk")
                .assertHolds(
                        11,
                        "kind='factory-settings'; target='inverter'; at='0 s'",
                        "value='inverter.speed'; below='5100 rpm'; from='1 s'",
                        "fault='raise ID38'; by='11 s'");
    }

    @ParameterizedTest
    @CsvSource({"1024, '', true", "1281, '', true", "1026, '', false", "1280, insulation_monitor = false, false"})
    void anIdThatAnInsulationMonitorReservesIsWarnedOf(int id, String key, boolean warned) throws IOException {
        Files.writeString(
                folder.resolve("x.dbc"),
                "BU_: A\nBO_ %d M: 1 A\nBA_ \"GenMsgCycleTime\" BO_ %d 100;\n".formatted(id, id));
        Path board = Files.writeString(
                folder.resolve("x.toml"),
                "version = 2\nmodules.m = { kind = 'dbc', dbc = 'x.dbc' }\n[buses.a]\nport = 'sim'\n" + key);
        assertThat(Vcu.run("plan", board).assertStatus(0).err().contains("Bender"))
                .isEqualTo(warned);
    }

    @Test
    void aRecordingFromBeforeACorrectionSaysWhyItDiffers() {
        Path recordings = Path.of("src/test/resources/corrections");
        assertThat(Vcu.run("replay", recordings.resolve("cascadia.rec"))
                        .assertStatus(1)
                        .out())
                .contains("A correction has changed the frames", "clears faults from precharge on");
        assertThat(Vcu.run("replay", recordings.resolve("bamocar.rec"))
                        .assertStatus(0)
                        .out())
                .contains("identical", "Not compared", "coast stop");
    }
}
