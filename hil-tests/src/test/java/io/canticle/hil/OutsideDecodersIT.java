package io.canticle.hil;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.canticle.vcu.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What Canticle sends, as other people's code and other teams' DBC files read it. */
@Tag("full")
class OutsideDecodersIT {
    @TempDir
    Path folder;

    private void run(String config, String... files) throws Exception {
        for (String file : files) {
            Files.writeString(folder.resolve(file), Examples.read(file));
        }
        Files.writeString(folder.resolve("x.toml"), config);
        try (Program vcu =
                Program.vcu(folder, "run", "x.toml", "--virtual-time", "--log", "x.log", "--values", "x.csv")) {
            vcu.finish(0);
        }
    }

    private Map<String, Double> decoded(Path dbc, String bus, double seconds) throws Exception {
        return Program.output(
                        folder,
                        Peers.pythonWith("canmatrix"),
                        Peers.resource("decode_with_canmatrix.py"),
                        dbc,
                        "x.log",
                        bus,
                        seconds)
                .lines()
                .filter(line -> line.matches("[\\w.]+=.*"))
                .collect(Collectors.toMap(
                        line -> line.replaceAll("=.*", ""), line -> Double.valueOf(line.replaceAll(".*=", ""))));
    }

    private static Path shared(String name) {
        Path path = Program.ROOT.resolve("../shared/data/dbc").resolve(name);
        assumeTrue(Files.exists(path), "no ../shared/data beside the checkout");
        return path;
    }

    private double value(String name, double seconds) throws IOException {
        List<String> rows = Files.readAllLines(folder.resolve("x.csv"));
        int column = List.of(rows.getFirst().split(",", -1)).indexOf(name);
        return Double.parseDouble(rows.get((int) (100 * seconds)).split(",", -1)[column]);
    }

    /** That team has moved its inverter to base id 0. */
    @Test
    void cascadiasFramesMeanWhatTheyShould() throws Exception {
        Path dbc = shared("fs_ubc_CanMsgs.dbc");
        run(Examples.read("cascadia.toml").replace("0x0A0", "0"), "orion.dbc", "dash.dbc");
        assertThat(decoded(dbc, "motor", 1.005))
                .containsEntry("DCM_INVL_Command_Message.Inverter_Enable_INVL", 0.0)
                .containsEntry("INVL_Fault_Codes.D2_Post_Fault_Hi_INVL", 0.0)
                // "CAN command lost", which a real one has latched as it powers up.
                .containsEntry("INVL_Fault_Codes.D3_Run_Fault_Lo_INVL", 2048.0);
        Map<String, Double> signals = decoded(dbc, "motor", 6.005);
        assertThat(signals)
                .containsEntry("DCM_INVL_Command_Message.Inverter_Enable_INVL", 1.0)
                .containsEntry("DCM_INVL_Command_Message.Direction_Command_INVL", 1.0)
                .containsEntry("DCM_INVL_Command_Message.Speed_Mode_Enable_INVL", 0.0)
                .containsEntry("DCM_INVL_Command_Message.Inverter_Discharge_INVL", 0.0)
                .containsEntry("DCM_INVL_Command_Message.RollingCounter_INVL", 599.0 % 16)
                .containsEntry("DEBUG_INVL_Read_Write_Param_Command.D2_Read_Write_Command", 0.0)
                .containsEntry("INVL_Internal_States.D1_VSM_State_INVL", 6.0)
                .containsEntry("INVL_Internal_States.D6_Inverter_Enable_State_INVL", 1.0)
                .containsEntry("INVL_Internal_States.D6_Inverter_Enable_Lockout_INVL", 0.0)
                .containsEntry(
                        "INVL_Temperature_Set_3.D3_Motor_Temperature_INVL", value("inverter.motor_temperature", 6));
        assertThat(signals.get("DCM_INVL_Command_Message.Torque_Command_INVL"))
                .isGreaterThan(100)
                .isCloseTo(2.3 * value("drive.torque", 6), within(0.1));
        assertThat(signals.get("INVL_Motor_Position_Info.D2_Motor_Speed_INVL"))
                .isCloseTo(value("inverter.speed", 6.015), within(1.0));
        assertThat(signals.get("INVL_Voltage_Info.D1_DC_Bus_Voltage_INVL"))
                .isCloseTo(value("inverter.voltage", 6), within(1.0));
        assertThat(signals.get("INVL_Current_Info.D4_DC_Bus_Current_INVL"))
                .isCloseTo(value("inverter.current", 6.015), within(0.1));
        assertThat(decoded(folder.resolve("orion.dbc"), "battery", 5.995).get("Pack.Pack_Voltage"))
                .isEqualTo(value("bms.voltage", 6), within(1e-6));
    }

    /** That team's first inverter is node 2. */
    @Test
    void amksFramesMeanWhatTheyShould() throws Exception {
        Path dbc = shared("fs_mac_PT_CAN.dbc");
        run(
                Examples.read("amk.toml")
                        .replace("nodes = [1, 2, 5, 6]", "nodes = [2]")
                        .replace("reversed = [2, 6]", ""),
                "bms.dbc",
                "dash.dbc");
        assertThat(decoded(dbc, "motor", 4.005))
                .containsEntry("AMK0_SetPoints1.AMK_bDcOn", 1.0)
                .containsEntry("AMK0_SetPoints1.AMK_bInverterOn", 0.0)
                .containsEntry("AMK0_ActualValues1.AMK_bQuitDcOn", 1.0)
                .containsEntry("AMK0_ActualValues1.AMK_bQuitInverterOn", 0.0);
        Map<String, Double> signals = decoded(dbc, "motor", 6.005);
        assertThat(signals)
                .containsEntry("AMK0_SetPoints1.AMK_bInverterOn", 1.0)
                .containsEntry("AMK0_SetPoints1.AMK_bEnable", 1.0)
                .containsEntry("AMK0_SetPoints1.AMK_bErrorReset", 0.0)
                .containsEntry("AMK0_SetPoints1.AMK_TargetVelocity", 20_000.0)
                .containsEntry("AMK0_SetPoints1.AMK_TorqueLimitNegativ", 0.0)
                .containsEntry("AMK0_ActualValues1.AMK_bSystemReady", 1.0)
                .containsEntry("AMK0_ActualValues1.AMK_bQuitInverterOn", 1.0)
                .containsEntry("AMK0_ActualValues2.AMK_TempMotor", value("inverter.motor_temperature", 6))
                .containsEntry("AMK0_ActualValues2.AMK_TempInverter", value("inverter.temperature", 6));
        assertThat(signals.get("AMK0_SetPoints1.AMK_TorqueLimitPositiv") * 0.0098)
                .isGreaterThan(10)
                .isCloseTo(0.21 * value("drive.torque", 6), within(0.01));
        assertThat(signals.get("AMK0_ActualValues1.AMK_ActualVelocity"))
                .isCloseTo(value("inverter.speed", 6), within(60.0));
    }

    @Test
    void everyKindOfChecksumAgreesWithCrccheckOverADrive() throws Exception {
        List<String> kinds = List.of(
                "'xor'",
                "'sum'",
                "'orion'",
                "'j1850'",
                "'p01', data_id = 0x123",
                "'p11', data_id = 0x123, data_id_mode = 'nibble'",
                "'p02', data_ids = " + IntStream.range(100, 116).boxed().toList(),
                "'p05', data_id = 0x123",
                "'tsc1'");
        StringBuilder dbc = new StringBuilder();
        StringBuilder config =
                new StringBuilder(Examples.read("car.toml").replace("[board]", "[board]\ntasks_per_bus = 16"));
        config.append(
                "[buses.checked]\nport = 'sim'\n[modules.sums]\nkind = 'signals'\nbus = 'checked'\ndbc = 'x.dbc'\n");
        for (int i = 0; i < kinds.size(); i++) {
            dbc.append("BO_ %d M%d: 8 A\n".formatted(i == 8 ? 0x8C00_0308L : 0x6B0 + i, i))
                    .append(" SG_ Crc : %s@1+ (1,0) [0|0] \"\" B\n"
                            .formatted(i == 8 ? "60|4" : i == 7 ? "0|16" : "0|8"))
                    .append(" SG_ Count : %s@1+ (1,0) [0|0] \"\" B\n"
                            .formatted(i == 8 ? "56|4" : i == 7 ? "16|8" : "8|4"))
                    .append(" SG_ Data : 24|32@1- (0.00001,0) [0|0] \"\" B\n");
            config.append("[[modules.sums.send]]\nmessage = 'M%d'\nperiod = '20 ms'\ncounter = 'Count'\n".formatted(i))
                    .append("checksum = { signal = 'Crc', kind = %s }\nsignals.Data = 'inverter.speed'\n"
                            .formatted(kinds.get(i)));
        }
        Files.writeString(folder.resolve("x.dbc"), dbc);
        run(config.toString(), "car.dbc");
        Files.write(
                folder.resolve("checked.log"),
                Files.readAllLines(folder.resolve("x.log")).stream()
                        .filter(line -> line.contains(" checked "))
                        .toList());
        assertThat(Program.output(
                        folder, Peers.pythonWith("crccheck"), Peers.resource("check_checksums.py"), "checked.log"))
                .matches("9 kinds, \\d\\d hundred.*\n");
    }
}
