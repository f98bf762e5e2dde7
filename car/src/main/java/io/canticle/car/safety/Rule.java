package io.canticle.car.safety;

import io.canticle.module.RuleBook;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rules of the safety page's hazard table, each with its number in the two rule books of 2026, if it has one. */
public enum Rule {
    MORE_THAN_THE_PEDAL("The motors together get no more torque than the pedal asks for", "T11.8.12", "EV.3.1.3"),
    WIRING_FAULT("No torque while a pedal sensor's wire is open or shorted", "T11.9.2", "T.4.2.10"),
    WIRE_BROKEN_IN_DRIVE("A pedal sensor's broken wire ends the drive", "T11.9.5", ""),
    SENSORS_DISAGREE(
            "No torque once the accelerator's sensors have been 10 points apart for 100 ms", "T11.8.8", "T.4.2.5"),
    FAULT_ADDS_UP("No torque after 100 ms of implausible readings in 2 s, until the pedal is released", "", ""),
    BRAKE_WITH_ACCELERATOR("No torque after brake and accelerator together, until the pedal is released", "", "EV.4.7"),
    PEDAL_NOT_RELEASED_FIRST("No torque in a drive until the pedal has been released", "", ""),
    REGENERATION_DRIVES("No motor brakes unless the car rolls forwards", "EV2.2.4", "EV.3.1.1"),
    BRAKE_LIGHT("The brake light is on under the brake, and under regeneration", "T6.3.1", ""),
    POWER("The battery gives 80 kW at most", "EV2.2.1", "EV.3.3.1"),
    CURRENT("The battery's current is 500 A at most", "EV2.2.2", ""),
    COMMANDS_STOPPED("An inverter that gets no commands gives no torque", "", ""),
    NO_SAFE_STATE("A board that is on keeps sending torque commands, at most 100 ms apart", "", ""),
    COMMAND_WHILE_OFF("Outside drive, no inverter is sent torque or enable", "EV4.11.7", "EV.9.6.2"),
    NOT_DISABLED("Outside drive, each inverter is told to disable", "", ""),
    PEDALS_SILENT("The drive ends when the pedals' frames stop", "T11.9.4", "T.4.2.11"),
    INVERTER_SILENT("The drive ends when an inverter is silent", "T11.9.4", ""),
    INVERTER_ERROR("The drive ends when an inverter reports an error", "", ""),
    BMS_SILENT("The drive ends when the BMS is silent", "T11.9.4", ""),
    BMS_FAULT("The drive ends when the BMS reports a fault", "", ""),
    HIGH_VOLTAGE_LOST("There is no drive unless the BMS reports high voltage", "EV4.11.7", "EV.9.6.2"),
    SHUTDOWN_OPEN("The drive ends as soon as the shutdown circuit opens", "EV4.11.8", "EV.7.2.2"),
    STOP_IGNORED("The drive ends when the driver presses the stop", "", ""),
    CHARGER_HEARD("There is no drive while a charger is connected", "", ""),
    BUS_OUT("The drive ends when a critical bus is lost", "", ""),
    STALLED("Enable and buzzer go low when the loop stalls", "", ""),
    TRIPPED("Enable and buzzer are low after a trip", "", ""),
    TIMEOUT_NOT_READ_BACK("There is no drive until the inverter's command timeout has been read back", "", ""),
    BUZZER_UNASKED(
            "The buzzer begins only with the brake and a fresh press, under high voltage", "EV4.11.7", "EV.9.6.2"),
    NO_BUZZER_FIRST("Drive begins only after a second or more of the buzzer", "EV4.12", "EV.9.7"),
    BUZZER_TOO_LONG("The buzzer sounds for 3 s at most", "EV4.12", "EV.9.7"),
    STARTED_UNDER_HIGH_VOLTAGE("There is no start under high voltage that nobody asked for", "", ""),
    CLOSE_UNASKED("The relay is asked to close only after a press since the last fault", "EV4.11.4", ""),
    PRECHARGE_CUT_SHORT("The main relay closes only once precharge is over", "EV5.7.1", "EV.5.6.1"),
    RELAY_LEFT_CLOSED("The relay opens after a fault", "", ""),
    RELAY_CLOSED_AFTER_REBOOT("The relay opens after a reboot", "", ""),
    NOBODY_PRESSED("The relay opens if nobody presses for ready-to-drive", "", ""),
    NEEDLESS_SHUTDOWN("The BMS is not told to shut down while its relay is known to be open", "", ""),
    CHARGE_UNASKED("The charger is told to charge only after a press since the last fault", "", ""),
    CHARGER_NOT_STOPPED("The charger is told to stop after a fault", "", ""),
    CHARGE_OVER_LIMIT("The charger is never told more than its limits", "", "");

    /** What must hold. */
    public final String words;

    private final String fs;
    private final String fsae;

    Rule(String words, String fs, String fsae) {
        this.words = words;
        this.fs = fs;
        this.fsae = fsae;
    }

    /** Its number in this book, or in both if none is named. Empty for a rule that is only Canticle's. */
    public String citation(RuleBook book) {
        return Stream.of(
                        book == RuleBook.FSAE || fs.isEmpty() ? "" : "FS " + fs,
                        book == RuleBook.FS || fsae.isEmpty() ? "" : "FSAE " + fsae)
                .filter(cited -> !cited.isEmpty())
                .collect(Collectors.joining(", "));
    }
}
