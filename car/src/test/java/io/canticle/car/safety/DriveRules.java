package io.canticle.car.safety;

import java.util.List;

/** Holds the enable line and the buzzer to their rules, and keeps track of whether a person has asked to drive. */
final class DriveRules {
    private static final int PRECHARGE_MS = 5000;

    /** Whether a press with the brake has come since the last fault. */
    boolean asked;

    /** Whether it was the wait for the second press that ended that. */
    boolean timedOut;

    final Deadline bmsSilent;

    private final boolean remotePedals;
    private final boolean secondPress;
    private final Findings findings;
    private final PathClock board;
    private final PathClock pedalPath;
    private final Presses presses;
    private final Deadline pedalsSilent;
    private final Deadline inverterSilent;
    private final Deadline inverterError;
    private final Deadline highVoltageOff;
    private final Deadline chargerHeard;
    private final Deadline busOut;
    private final Deadline bmsFault;
    private final List<Deadline> blocks;

    private long brakeMs = Heard.NEVER;
    private long askedMs;
    private long askingPressMs = Heard.NEVER;
    private long highVoltageMs = Heard.NEVER;
    private long bothMs = Heard.NEVER;
    private long highVoltageOffMs;
    private long buzzingMs;
    private boolean wasBuzzing;
    private boolean wasEnabled;
    private boolean reachedBuzzer;

    DriveRules(boolean remotePedals, boolean secondPress, PathClock board, PathClock pedalPath, Findings findings) {
        this.remotePedals = remotePedals;
        this.secondPress = secondPress;
        this.findings = findings;
        this.board = board;
        this.pedalPath = pedalPath;
        presses = new Presses(board);
        pedalsSilent = new Deadline(Rule.PEDALS_SILENT, 1, board, findings);
        inverterSilent = new Deadline(Rule.INVERTER_SILENT, 1, board, findings);
        inverterError = new Deadline(Rule.INVERTER_ERROR, 1, board, findings);
        bmsSilent = new Deadline(Rule.BMS_SILENT, 1, board, findings);
        highVoltageOff = new Deadline(Rule.HIGH_VOLTAGE_LOST, 1, board, findings);
        chargerHeard = new Deadline(Rule.CHARGER_HEARD, 1, board, findings);
        busOut = new Deadline(Rule.BUS_OUT, 1, board, findings);
        bmsFault = new Deadline(Rule.BMS_FAULT, 1, board, findings);
        blocks = List.of(pedalsSilent, inverterSilent, bmsSilent, bmsFault, chargerHeard, busOut);
    }

    void step(Sample car, Heard heard) {
        pedalsSilent.wellIf(!remotePedals || heard.pedalsMs == car.nowMs);
        inverterSilent.wellIf(heard.inverterMs == car.nowMs);
        bmsSilent.wellIf(heard.bmsMs == car.nowMs);
        chargerHeard.wellIf(car.nowMs - heard.chargerDataMs > 4900);
        bmsFault.wellIf(!heard.bmsFault);
        busOut.wellIf(!car.busOut);
        inverterError.wellIf(!heard.inverterErrors || !wasEnabled);
        highVoltageOff.wellIf(heard.bmsState == Heard.RUNNING);
        heard.timeoutReadBack &= !inverterSilent.hasPassed();

        boolean on = car.enable || car.buzzer;
        boolean blocked = !car.started || car.tripped;
        for (Deadline block : blocks) {
            block.forbid(on);
            blocked |= block.hasPassed();
        }
        highVoltageOff.forbid(on);
        inverterError.forbid(car.enable);
        findings.require(!(on && car.tripped), Rule.TRIPPED);

        watchThePerson(car, heard, blocked);
        judgeStarting(car, heard);
    }

    private void watchThePerson(Sample car, Heard heard, boolean blocked) {
        presses.step(car);
        brakeMs = car.travel(2) > 19.9 ? pedalPath.ms : brakeMs;
        boolean braking = pedalPath.ms - brakeMs <= (remotePedals ? 22 : 0);
        if (blocked) {
            presses.cancel();
        }
        boolean fresh = presses.isFresh(secondPress ? 500 : 3000);
        // The BMS's report of an opening may be the answer to the drive before this one.
        boolean opened = heard.bmsOpenedMs == car.nowMs && board.ms - askedMs > 100;
        boolean ended = (wasEnabled || wasBuzzing) && !car.enable && !car.buzzer;
        asked &= !(blocked || opened || ended);

        if (fresh && braking && !blocked && !car.enable && !car.buzzer) {
            asked = true;
            timedOut = false;
            reachedBuzzer = false;
            askedMs = board.ms;
            highVoltageMs = Heard.NEVER;
        }
        askingPressMs = fresh && braking ? presses.beganMs : askingPressMs;
        bothMs = presses.isHeld() && braking && askingPressMs == presses.beganMs ? board.ms : bothMs;

        highVoltageOffMs = heard.bmsState == Heard.RUNNING ? highVoltageOffMs : board.ms;
        highVoltageMs = highVoltageMs == Heard.NEVER && heard.bmsState == Heard.RUNNING ? board.ms : highVoltageMs;
        reachedBuzzer |= car.buzzer;
        if (asked && !reachedBuzzer) {
            timedOut = highVoltageMs != Heard.NEVER && board.ms - highVoltageMs > Rule.NOBODY_PRESSED.limitMs;
            asked = !timedOut && (highVoltageMs != Heard.NEVER || board.ms - askedMs <= PRECHARGE_MS);
        }
    }

    private void judgeStarting(Sample car, Heard heard) {
        if (car.buzzer && !wasBuzzing) {
            boolean rightPress = !secondPress || presses.beganMs >= highVoltageOffMs;
            findings.require(asked && board.ms - bothMs <= 1 && rightPress, Rule.BUZZER_UNASKED);
            buzzingMs = car.nowMs;
        }
        findings.require(!car.buzzer || car.nowMs - buzzingMs <= Rule.BUZZER_TOO_LONG.limitMs, Rule.BUZZER_TOO_LONG);
        if (car.enable && !wasEnabled) {
            findings.require(wasBuzzing && !car.buzzer && car.nowMs - buzzingMs >= 1000, Rule.NO_BUZZER_FIRST);
            findings.require(heard.timeoutReadBack, Rule.TIMEOUT_NOT_READ_BACK);
        }
        wasBuzzing = car.buzzer;
        wasEnabled = car.enable;
    }
}
