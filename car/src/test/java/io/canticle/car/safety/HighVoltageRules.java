package io.canticle.car.safety;

import io.canticle.can.CanFrame;

/** Holds the main relay and the charger to what a person has asked for. */
final class HighVoltageRules {
    /** The charger's module looks every 100 ms, so what it wants ends that much later than the drive's wish. */
    private static final int CHARGER_STEP_MS = 100;

    private static final int CHARGER_TIMEOUT_MS = 5000;
    private static final int CHARGER_REPEAT_MS = 1000;
    private static final int PRECHARGE_MS = 5000;
    private static final int LISTENING_MS = 290;

    private final Findings findings;
    private final PathClock board;
    private final PathClock path;
    private final DriveRules drive;
    private final Presses presses;
    private final Deadline close;
    private final Deadline charge;
    private final Deadline shutdown;

    private boolean chargeAsked;
    private long chargeAskedMs;
    private long chargeAskedUntilMs = Heard.NEVER;
    private boolean chargeHadHighVoltage;
    private long chargerMs = Heard.NEVER;
    private long wantedMs = Heard.NEVER;
    private boolean wantedSinceOpen;
    private boolean wantedSinceBoot;
    private long bootMs;
    private boolean toldToCharge;
    private long unaskedForMs;
    private long chargerHeardForMs;

    HighVoltageRules(PathClock board, PathClock path, DriveRules drive, Findings findings) {
        this.findings = findings;
        this.board = board;
        this.path = path;
        this.drive = drive;
        presses = new Presses(board);
        close = new Deadline(Rule.CLOSE_UNASKED, 1, path, findings);
        charge = new Deadline(Rule.CHARGE_UNASKED, 1, path, findings);
        shutdown = new Deadline(Rule.NEEDLESS_SHUTDOWN, 1, path, findings);
    }

    void step(Sample car, Heard heard) {
        watchThePerson(car, heard);
        chargeAskedUntilMs = chargeAsked ? board.ms : car.powered ? chargeAskedUntilMs : Heard.NEVER;
        boolean wanted = drive.asked || board.ms - chargeAskedUntilMs <= CHARGER_STEP_MS;
        close.wellIf(wanted);
        close.forbid(car.relayRequestLine);
        charge.wellIf(chargeAsked);
        judgeStopping(car, heard);
        wantedMs = wanted ? path.ms : wantedMs;
        // Until the BMS has been heard, a press starts nothing, and the board is still listening.
        wantedSinceBoot = car.powered && (wantedSinceBoot || (wanted && heard.bmsState != Heard.UNKNOWN));
        bootMs = car.powered ? bootMs : car.nowMs;

        if (car.relayClosed && !wanted) {
            // A request may have been lost while the path was down, so the time begins afresh when that is back.
            long closedMs = Math.min(path.ms - wantedMs, path.unbrokenMs);
            Rule rule = wantedSinceBoot ? Rule.RELAY_LEFT_CLOSED : Rule.RELAY_CLOSED_AFTER_REBOOT;
            findings.note(rule, closedMs, closedMs);
            findings.require(closedMs <= rule.limitMs, drive.timedOut ? Rule.NOBODY_PRESSED : rule);
        }

        boolean reportsOpen = heard.bmsMs == car.nowMs && heard.bmsState == Heard.STANDBY;
        wantedSinceOpen =
                wanted || (wantedSinceOpen && !(reportsOpen && path.ms - wantedMs > Rule.RELAY_LEFT_CLOSED.limitMs));
        boolean unknown = heard.bmsState == Heard.UNKNOWN;
        shutdown.wellIf(wantedSinceOpen
                || (unknown ? car.nowMs - bootMs >= LISTENING_MS || car.tripped : heard.bmsState != Heard.STANDBY));
    }

    private void judgeStopping(Sample car, Heard heard) {
        unaskedForMs = chargeAsked ? 0 : unaskedForMs + 1;
        chargerHeardForMs =
                car.nowMs - heard.chargerMs < CHARGER_TIMEOUT_MS - CHARGER_STEP_MS ? chargerHeardForMs + 1 : 0;
        if (toldToCharge) {
            long ableMs = Math.min(path.unbrokenMs, chargerHeardForMs);
            long lateMs = ableMs >= unaskedForMs ? unaskedForMs : ableMs - CHARGER_REPEAT_MS;
            findings.note(Rule.CHARGER_NOT_STOPPED, lateMs, lateMs);
            findings.require(lateMs <= Rule.CHARGER_NOT_STOPPED.limitMs, Rule.CHARGER_NOT_STOPPED);
        }
    }

    private void watchThePerson(Sample car, Heard heard) {
        presses.step(car);
        chargerMs = heard.chargerMs == car.nowMs ? board.ms : heard.chargerMs == Heard.NEVER ? Heard.NEVER : chargerMs;
        boolean possible = car.started
                && !car.tripped
                && board.ms - chargerMs <= CHARGER_TIMEOUT_MS
                && !heard.chargerFault
                && !drive.bmsSilent.hasPassed();
        boolean running = heard.bmsState == Heard.RUNNING;
        chargeHadHighVoltage |= running;
        boolean lost = heard.bmsOpenedMs == car.nowMs && board.ms - chargeAskedMs > 2 * CHARGER_STEP_MS;
        boolean late = !chargeHadHighVoltage && board.ms - chargeAskedMs > PRECHARGE_MS + CHARGER_STEP_MS;
        chargeAsked &= possible && !lost && !late;
        if (presses.begins && possible) {
            chargeAsked = true;
            chargeAskedMs = board.ms;
            chargeHadHighVoltage = running;
        }
    }

    /** A frame on the BMS's bus. */
    void onWire(CanFrame frame, Powertrain.Order toRelay) {
        if (toRelay != Powertrain.Order.NONE) {
            (toRelay == Powertrain.Order.ON ? close : shutdown).forbid(true);
        } else if (frame.id() == 0x1806_E5F4) {
            int decivolts = 256 * frame.getByte(0) + frame.getByte(1);
            int deciamps = 256 * frame.getByte(2) + frame.getByte(3);
            toldToCharge = frame.getByte(4) == 0 || deciamps != 0;
            charge.forbid(toldToCharge);
            findings.require(decivolts <= 4000 && deciamps <= 100, Rule.CHARGE_OVER_LIMIT);
        }
    }
}
