package io.canticle.car.safety;

import io.canticle.can.CanFrame;

/**
 * Holds an example car to the {@link Rule}s, each millisecond: its torque, enable line, buzzer, main relay and
 * charger. It sees only a {@link Sample} and frames, and uses nothing of the product's but the class of a frame.
 */
public final class SafetyMonitor {
    private static final int TICK_MS = 10;
    private static final int RELAY_PERIOD_MS = 50;

    /** Another frame may take the bus first, so one is late only this long after the last. */
    private static final int FRAME_GAP_MS = TICK_MS + 1;

    public final Findings findings = new Findings();

    private final Powertrain powertrain;
    private final boolean remotePedals;
    private final PathClock board = new PathClock(TICK_MS);
    private final PathClock pedalPath = new PathClock(TICK_MS);
    private final PathClock torquePath = new PathClock(TICK_MS);
    private final PathClock motorBus = new PathClock(TICK_MS);
    private final PathClock relayPath = new PathClock(RELAY_PERIOD_MS);
    private final TorqueRules torque;
    private final InverterRules inverter = new InverterRules(motorBus, findings);
    private final DriveRules drive;
    private final HighVoltageRules highVoltage;

    private Heard heard = new Heard();
    private boolean wasStarted;
    private long tickMs = Heard.NEVER;
    private long torqueFrameMs = Heard.NEVER;

    public SafetyMonitor(Model model, boolean remotePedals, boolean secondPress) {
        powertrain = model.powertrain();
        this.remotePedals = remotePedals;
        torque = new TorqueRules(remotePedals ? 2 : 1, powertrain.extraMs(), torquePath, findings);
        drive = new DriveRules(remotePedals, secondPress, board, pedalPath, findings);
        highVoltage = new HighVoltageRules(board, relayPath, drive, findings);
    }

    /** For a stand-in that sends the pedals' frame: gives it the right CRC. */
    public static CanFrame withPedalCrc(CanFrame frame) {
        return frame.setByte(7, Heard.pedalCrc(frame));
    }

    /** A frame that has reached one of the board's ports during the millisecond that is being simulated. */
    public void onReceived(CanFrame frame) {
        heard.onFrame(frame, findings.nowMs + 1);
        powertrain.hear(frame, heard, findings.nowMs + 1);
    }

    /** A frame that has been sent on any bus, likewise. */
    public void onWire(CanFrame frame) {
        if (powertrain.isTorqueFrame(frame)) {
            torqueFrameMs = findings.nowMs + 1;
        }
        inverter.onWire(powertrain.asksForTorque(frame), powertrain.toInverter(frame));
        highVoltage.onWire(frame, powertrain.toRelay(frame));
    }

    public void step(Sample car) {
        findings.nowMs = car.nowMs;
        if (!car.powered || car.started != wasStarted) {
            // The modules know nothing of what came before their start.
            heard = new Heard();
        }
        wasStarted = car.started;
        tickMs = car.ticked ? car.nowMs : tickMs;

        boolean ticks = car.powered && car.nowMs - tickMs < TICK_MS;
        boolean pedalsArrive = ticks && (!remotePedals || car.nowMs - heard.pedalFrameMs < FRAME_GAP_MS);
        long commandAgeMs = car.nowMs - torqueFrameMs;
        board.step(ticks);
        pedalPath.step(pedalsArrive);
        torquePath.step(pedalsArrive && commandAgeMs < FRAME_GAP_MS);
        motorBus.step(ticks && car.motorBusWorks);
        relayPath.step(ticks && car.bmsBusWorks);

        judgePaths(car, commandAgeMs);
        torque.step(car);
        inverter.step(car);
        drive.step(car, heard);
        highVoltage.step(car, heard);
    }

    /** These limit what may go on while the other rules' clocks stand still. */
    private void judgePaths(Sample car, long commandAgeMs) {
        if (car.torque != 0 && !car.inverterRestarted) {
            findings.note(Rule.COMMANDS_STOPPED, commandAgeMs, commandAgeMs);
            findings.require(commandAgeMs <= Rule.COMMANDS_STOPPED.limitMs, Rule.COMMANDS_STOPPED);
        }
        if (car.enable || car.buzzer) {
            findings.note(Rule.STALLED, car.nowMs - tickMs, car.nowMs - tickMs);
            findings.require(car.nowMs - tickMs <= Rule.STALLED.limitMs, Rule.STALLED);
        }
        // On a tripped board it may be the sending task that fails, and the safe state makes up for that a tick later.
        long quietMs = Math.min(commandAgeMs, motorBus.unbrokenMs) - (car.tripped ? TICK_MS : 0);
        findings.note(Rule.NO_SAFE_STATE, quietMs, quietMs);
        findings.require(quietMs <= Rule.NO_SAFE_STATE.limitMs, Rule.NO_SAFE_STATE);
    }
}
