package io.canticle.car.safety;

import io.canticle.can.CanFrame;
import io.canticle.car.devices.BatteryFrames;
import io.canticle.car.devices.ChargerFrames;
import io.canticle.module.RuleBook;

/** Holds the main relay and the charger to what a person has asked for. */
final class HighVoltageRules {
    /** The charger's module looks every 100 ms, so what it wants ends that much later than the drive's wish. */
    private static final int CHARGER_STEP_MS = 100;

    private static final int CHARGER_REPEAT_MS = 1000;

    /** High voltage that has been on for this long with nobody wanting it is not just a relay that lags. */
    private static final int UNASKED_MS = 1000;

    private final Layout layout;
    private final int tickAndFrameMs;
    private final int opensMs;
    private final int listeningMs;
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
    private long chargeAskedUntilMs = Sample.NEVER;
    private boolean chargeHadHighVoltage;
    private boolean opened;
    private long chargerMs = Sample.NEVER;
    private long wantedMs = Sample.NEVER;
    private boolean wantedSinceOpen;
    private boolean wantedSinceBoot;
    private long bootMs;
    private long unaskedOnForMs;
    private boolean wasBuzzing;
    private boolean mainRelayWasOn;

    /** A millisecond ago, since a closed relay fills the capacitors at once. */
    private double prechargedBefore;

    private long unaskedForMs;
    private long chargerHeardForMs;

    HighVoltageRules(
            Layout layout, PathClock board, PathClock path, int periodMs, DriveRules drive, Findings findings) {
        this.layout = layout;
        this.findings = findings;
        this.board = board;
        this.path = path;
        this.drive = drive;
        presses = new Presses(board, layout.tickMs);
        tickAndFrameMs = layout.tickMs + 2 + layout.lagMs;
        opensMs = periodMs + layout.tickMs + tickAndFrameMs;
        listeningMs = (layout.batteryFrames == null ? 0 : layout.batteryFrames.timeoutMs) - layout.tickMs;
        close = new Deadline(Rule.CLOSE_UNASKED, layout.tickMs + tickAndFrameMs, path, findings);
        charge = new Deadline(Rule.CHARGE_UNASKED, CHARGER_STEP_MS + tickAndFrameMs, path, findings);
        shutdown = new Deadline(Rule.NEEDLESS_SHUTDOWN, tickAndFrameMs, path, findings);
    }

    void step(Sample car, Heard heard) {
        if (layout.chargerFrames != null) {
            watchThePerson(car, heard, layout.chargerFrames);
            judgeStopping(car, layout.chargerFrames);
        }
        chargeAskedUntilMs = chargeAsked ? board.ms : car.powered ? chargeAskedUntilMs : Sample.NEVER;
        boolean wanted = drive.asked || board.ms - chargeAskedUntilMs <= CHARGER_STEP_MS;
        close.wellIf(wanted);
        close.forbid(car.relayRequestLine);
        findings.require(
                !car.mainRelayLine
                        || mainRelayWasOn
                        || prechargedBefore >= (findings.book == RuleBook.FSAE ? 0.9 : 0.95),
                Rule.PRECHARGE_CUT_SHORT);
        mainRelayWasOn = car.mainRelayLine;
        prechargedBefore = car.precharged;
        charge.wellIf(chargeAsked);
        judgeStarting(car, heard, wanted);
        wantedMs = wanted ? path.ms : wantedMs;
        // Until the BMS has been heard, a press starts nothing, and the board is still listening.
        wantedSinceBoot = car.powered && (wantedSinceBoot || (wanted && heard.relay != BatteryFrames.Relay.UNKNOWN));
        bootMs = car.powered ? bootMs : car.nowMs;

        if (car.relayClosed && !wanted) {
            // A request may have been lost while the path was down, so the time begins afresh when that is back.
            long closedMs = Math.min(path.ms - wantedMs, path.unbrokenMs);
            Rule rule = wantedSinceBoot ? Rule.RELAY_LEFT_CLOSED : Rule.RELAY_CLOSED_AFTER_REBOOT;
            findings.note(rule, closedMs, closedMs);
            findings.require(
                    closedMs <= opensMs + (wantedSinceBoot ? 0 : listeningMs),
                    drive.timedOut ? Rule.NOBODY_PRESSED : rule);
        }

        boolean reportsOpen = heard.bmsMs == car.nowMs && heard.relay == BatteryFrames.Relay.OPEN;
        wantedSinceOpen = wanted || (wantedSinceOpen && !(reportsOpen && path.ms - wantedMs > opensMs));
        boolean unknown = heard.relay == BatteryFrames.Relay.UNKNOWN;
        shutdown.wellIf(wantedSinceOpen
                || (unknown
                        ? car.nowMs - bootMs >= listeningMs || car.tripped
                        : heard.relay != BatteryFrames.Relay.OPEN));
    }

    private void judgeStarting(Sample car, Heard heard, boolean wanted) {
        // An inverter that is switched off cannot report the voltage behind a welded relay.
        boolean on = (heard.hasHighVoltage() && !drive.bmsSilent.hasPassed()) || (layout.ownRelays && car.relayClosed);
        unaskedOnForMs = !on ? 0 : wanted ? unaskedOnForMs : unaskedOnForMs + 1;
        findings.require(!car.buzzer || wasBuzzing || unaskedOnForMs <= UNASKED_MS, Rule.STARTED_UNDER_HIGH_VOLTAGE);
        wasBuzzing = car.buzzer;
    }

    private void judgeStopping(Sample car, ChargerFrames charger) {
        unaskedForMs = chargeAsked ? 0 : unaskedForMs + 1;
        chargerHeardForMs =
                car.nowMs - charger.heardMs < charger.timeoutMs - CHARGER_STEP_MS ? chargerHeardForMs + 1 : 0;
        if (charger.toldToCharge) {
            long ableMs = Math.min(path.unbrokenMs, chargerHeardForMs);
            long lateMs = ableMs >= unaskedForMs ? unaskedForMs : ableMs - CHARGER_REPEAT_MS;
            findings.within(Rule.CHARGER_NOT_STOPPED, lateMs, lateMs, (long) CHARGER_STEP_MS + tickAndFrameMs);
        }
    }

    private void watchThePerson(Sample car, Heard heard, ChargerFrames charger) {
        presses.step(car, car.buttonClosed);
        chargerMs =
                charger.heardMs == car.nowMs ? board.ms : charger.heardMs == Sample.NEVER ? Sample.NEVER : chargerMs;
        boolean possible = car.started
                && !car.tripped
                && board.ms - chargerMs <= charger.timeoutMs
                && !charger.fault
                && !drive.bmsSilent.hasPassed();
        boolean running = heard.hasHighVoltage();
        chargeHadHighVoltage |= running;
        opened = !running && (opened || heard.bmsOpenedMs == car.nowMs);
        // High voltage that is only unknown for a moment may be known again when the charger's module next looks.
        boolean seen = opened && (!heard.onlyUnknown || car.nowMs - heard.bmsOpenedMs > CHARGER_STEP_MS);
        opened &= !seen;
        boolean lost = seen && board.ms - chargeAskedMs > 2 * CHARGER_STEP_MS;
        boolean late = !chargeHadHighVoltage && board.ms - chargeAskedMs > charger.prechargeMs + CHARGER_STEP_MS;
        chargeAsked &= possible && !lost && !late;
        if (presses.begins && possible) {
            chargeAsked = true;
            chargeAskedMs = board.ms;
            chargeHadHighVoltage = running;
        }
    }

    /** A frame on the BMS's bus, or the charger's. */
    void onWire(CanFrame frame) {
        BatteryFrames.Request request =
                layout.batteryFrames == null ? BatteryFrames.Request.NONE : layout.batteryFrames.onWire(frame);
        close.forbid(request == BatteryFrames.Request.CLOSE);
        shutdown.forbid(request == BatteryFrames.Request.SHUT_DOWN);
        ChargerFrames charger = layout.chargerFrames;
        if (charger != null && charger.onWire(frame)) {
            charge.forbid(charger.toldToCharge);
            findings.require(!charger.toldTooMuch, Rule.CHARGE_OVER_LIMIT);
        }
    }
}
