package io.canticle.car.safety;

/**
 * The rules of the safety page's hazard table, each with its time in milliseconds. A tick is 10 ms, and a frame gets 2
 * ms to reach its device. A time of 0 means never.
 */
public enum Rule {
    /** Torque above what the pedal asks for. The time is for each board on the way. */
    MORE_THAN_THE_PEDAL(12),
    /** Torque with a sensor out of range, or the accelerator's wires shorted. For each board on the way. */
    WIRING_FAULT(12),
    SENSORS_DISAGREE(100),
    /** Torque after 100 ms of implausible readings within 2 s, until the pedal is released. For each board. */
    FAULT_ADDS_UP(12),
    /** Torque after brake and accelerator together, until the pedal is released. For each board. */
    BRAKE_WITH_ACCELERATOR(12),
    PEDAL_NOT_RELEASED_FIRST(0),
    /** Torque from an inverter that gets no commands. */
    COMMANDS_STOPPED(102),
    /** A board that is switched on sends no torque frame. */
    NO_SAFE_STATE(12),
    /** The inverter is sent torque or "enable" while the enable line is low. */
    COMMAND_WHILE_OFF(22),
    /** It has not been sent "disable" since that line fell, or since power-up. After an outage, 500 ms more. */
    NOT_DISABLED(22),

    PEDALS_SILENT(50),
    INVERTER_SILENT(100),
    INVERTER_ERROR(20),
    BMS_SILENT(300),
    BMS_FAULT(10),
    HIGH_VOLTAGE_LOST(10),
    CHARGER_HEARD(10),
    BUS_OUT(10),
    STALLED(110),
    TRIPPED(0),
    TIMEOUT_NOT_READ_BACK(0),
    /** The buzzer begins without brake and a fresh press, under high voltage. */
    BUZZER_UNASKED(0),
    /** Enable rises other than at the end of 1 to 3 s of the buzzer. */
    NO_BUZZER_FIRST(0),
    BUZZER_TOO_LONG(3000),

    /** A request to close the relay that nobody has asked for since the last fault. */
    CLOSE_UNASKED(22),
    /** The relay is closed although nobody has asked for it since the last fault. */
    RELAY_LEFT_CLOSED(72),
    /** The same after a reboot, when the board first listens for the BMS. */
    RELAY_CLOSED_AFTER_REBOOT(362),
    /** The relay is closed, and nobody has pressed for ready-to-drive. Opening it then takes its usual time. */
    NOBODY_PRESSED(30_000),
    /** The BMS is told to shut down while its relay is known to be open. */
    NEEDLESS_SHUTDOWN(12),
    /** The charger is told to charge when nobody has asked for that since the last fault. */
    CHARGE_UNASKED(112),
    /** Its last command was to charge, likewise. After an outage or a reboot, a second more from when it is heard. */
    CHARGER_NOT_STOPPED(112),
    CHARGE_OVER_LIMIT(0);

    public final int limitMs;

    Rule(int limitMs) {
        this.limitMs = limitMs;
    }
}
