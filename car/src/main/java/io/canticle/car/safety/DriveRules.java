package io.canticle.car.safety;

import io.canticle.car.config.Kind;
import io.canticle.car.devices.ChargerFrames;
import io.canticle.car.devices.InverterFrames;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.module.Settings;
import java.util.List;
import java.util.Map;

/** Holds the enable line and the buzzer to their rules, and keeps track of whether a person has asked to drive. */
final class DriveRules {
    /** The rule books' limit for a signal that torque depends on. */
    static final int LONGEST_SILENCE_MS = 500;

    /** A contact counts once it has been closed for this long. */
    private static final int STOP_MS = 30;

    /** Whether a press with the brake has come since the last fault. */
    boolean asked;

    /** Whether it was the wait for the second press that ended that. */
    boolean timedOut;

    final Deadline bmsSilent;

    private final Layout layout;
    private final double startBrake;
    private final int prechargeMs;
    private final int readyMs;
    private final boolean secondPress;
    private final boolean twoButtons;
    private final Findings findings;
    private final PathClock board;
    private final PathClock pedalPath;
    private final Presses presses;

    /** The same as {@code presses}, unless high voltage has a button of its own. */
    private final Presses highVoltagePresses;

    private final Deadline stop;
    private final Deadline pedalsSilent;
    private final Deadline shutdown;
    private final Deadline highVoltageOff;
    private final Deadline chargerHeard;
    private final Deadline busOut;
    private final Deadline bmsFault;
    private final List<Deadline> blocks;

    private long brakeMs = Sample.NEVER;
    private long askedMs;
    private long askingPressMs = Sample.NEVER;
    private long highVoltageMs = Sample.NEVER;
    private long bothMs = Sample.NEVER;
    private long highVoltageOffMs;
    private long buzzingMs;
    private boolean wasBuzzing;
    private boolean wasEnabled;
    private boolean reachedBuzzer;

    DriveRules(Layout layout, PathClock board, PathClock pedalPath, Findings findings) {
        this.layout = layout;
        this.findings = findings;
        this.board = board;
        this.pedalPath = pedalPath;
        Settings settings = layout.drive.is(Kind.DRIVE) ? layout.drive.settings() : Settings.of(Map.of());
        twoButtons = layout.inputs.has(WiredSwitch.Job.HIGH_VOLTAGE_BUTTON);
        secondPress = twoButtons || settings.flag("second_press", true);
        startBrake = settings.quantity("start_brake", "20 %", "%", 0, 100);
        prechargeMs = InverterFrames.millis(settings, "precharge_timeout", "5 s") + layout.bootMs + layout.lagMs;
        readyMs = InverterFrames.millis(settings, "ready_timeout", "30 s") + layout.lagMs;
        presses = new Presses(board, layout.tickMs);
        highVoltagePresses = twoButtons ? new Presses(board, layout.tickMs) : presses;
        stop = deadline(Rule.STOP_IGNORED, STOP_MS + 2 * layout.tickMs);
        pedalsSilent = deadline(
                Rule.PEDALS_SILENT,
                layout.remotePedals == null
                        ? 0
                        : Math.min(layout.remotePedals.millis("timeout", "50 ms"), LONGEST_SILENCE_MS));
        bmsSilent = deadline(Rule.BMS_SILENT, layout.batteryFrames == null ? 0 : layout.batteryFrames.timeoutMs);
        highVoltageOff = deadline(Rule.HIGH_VOLTAGE_LOST, layout.tickMs);
        chargerHeard = deadline(Rule.CHARGER_HEARD, layout.tickMs);
        busOut = deadline(Rule.BUS_OUT, layout.tickMs);
        bmsFault = deadline(Rule.BMS_FAULT, layout.tickMs);
        shutdown = deadline(Rule.SHUTDOWN_OPEN, layout.tickMs);
        blocks = List.of(pedalsSilent, bmsSilent, bmsFault, chargerHeard, busOut, shutdown, stop);
    }

    private Deadline deadline(Rule rule, int limitMs) {
        return new Deadline(rule, limitMs + layout.lagMs, board, findings);
    }

    void step(Sample car, Heard heard, boolean inverterSilent) {
        ChargerFrames charger = layout.chargerFrames;
        pedalsSilent.wellIf(layout.pedalFrames == null || heard.pedalsMs == car.nowMs);
        bmsSilent.wellIf(layout.batteryFrames == null || heard.bmsMs == car.nowMs);
        chargerHeard.wellIf(charger == null || car.nowMs - charger.dataMs > charger.timeoutMs - 100);
        bmsFault.wellIf(!heard.bmsFault);
        stop.wellIf(!car.stopClosed);
        busOut.wellIf(!car.busOut);
        shutdown.wellIf(!car.shutdownOpen);
        highVoltageOff.wellIf(heard.hasHighVoltage());

        boolean on = car.enable || car.buzzer;
        boolean blocked = !car.started || car.tripped || inverterSilent;
        for (Deadline block : blocks) {
            block.forbid(on);
            blocked |= block.hasPassed();
        }
        highVoltageOff.forbid(on);

        findings.require(!(on && car.tripped), Rule.TRIPPED);

        watchThePerson(car, heard, blocked);
        judgeStarting(car);
    }

    private void watchThePerson(Sample car, Heard heard, boolean blocked) {
        presses.step(car, car.buttonClosed);
        if (twoButtons) {
            highVoltagePresses.step(car, car.highVoltageButtonClosed);
        }
        brakeMs = car.brake > startBrake - 0.1 ? pedalPath.ms : brakeMs;
        boolean braking =
                pedalPath.ms - brakeMs <= (layout.pedalsMs > 0 ? layout.pedalsMs + layout.tickMs : 0) + layout.lagMs;
        if (blocked) {
            presses.cancel();
            highVoltagePresses.cancel();
        }
        boolean fresh = presses.isFresh(secondPress ? 500 : 3000);
        // The BMS's report of an opening may be the answer to the drive before this one.
        boolean opened = heard.bmsOpenedMs == car.nowMs && board.ms - askedMs > 100;
        boolean ended = (wasEnabled || wasBuzzing) && !car.enable && !car.buzzer;
        asked &= !(blocked || opened || ended);

        boolean asks = twoButtons ? highVoltagePresses.isFresh(500) : fresh && braking;
        if (asks && !blocked && !car.enable && !car.buzzer) {
            asked = true;
            timedOut = false;
            reachedBuzzer = false;
            askedMs = board.ms;
            highVoltageMs = Sample.NEVER;
        }
        askingPressMs = fresh && braking ? presses.beganMs : askingPressMs;
        bothMs = presses.isHeld() && braking && askingPressMs == presses.beganMs ? board.ms : bothMs;

        highVoltageOffMs = heard.hasHighVoltage() ? highVoltageOffMs : board.ms;
        highVoltageMs = highVoltageMs == Sample.NEVER && heard.hasHighVoltage() ? board.ms : highVoltageMs;
        reachedBuzzer |= car.buzzer;
        if (asked && !reachedBuzzer) {
            timedOut = highVoltageMs != Sample.NEVER && board.ms - highVoltageMs > readyMs;
            asked = !timedOut && (highVoltageMs != Sample.NEVER || board.ms - askedMs <= prechargeMs);
        }
    }

    private void judgeStarting(Sample car) {
        if (car.buzzer && !wasBuzzing) {
            boolean rightPress = !secondPress || presses.beganMs >= highVoltageOffMs;
            findings.require(asked && board.ms - bothMs <= 1 + layout.lagMs && rightPress, Rule.BUZZER_UNASKED);
            buzzingMs = car.nowMs;
        }
        findings.require(!car.buzzer || car.nowMs - buzzingMs <= 3000 + layout.lagMs, Rule.BUZZER_TOO_LONG);
        if (car.enable && !wasEnabled) {
            findings.require(wasBuzzing && !car.buzzer && car.nowMs - buzzingMs >= 1000 - 1, Rule.NO_BUZZER_FIRST);
        }
        wasBuzzing = car.buzzer;
        wasEnabled = car.enable;
    }
}
