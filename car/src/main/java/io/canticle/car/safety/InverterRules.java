package io.canticle.car.safety;

import io.canticle.can.CanFrame;
import io.canticle.car.devices.InverterDevice;
import io.canticle.car.devices.InverterFrames;
import io.canticle.sim.SimulatedBus;
import org.jspecify.annotations.Nullable;

/** Holds what one inverter is told to the enable line, and that line to what the inverter reports. */
final class InverterRules {
    /** A frame that was lost in an outage is made up for within this. */
    private static final int REPEAT_MS = 500;

    /** A bus that is busy for this much of a millisecond may have had no room for a command. */
    private static final long FULL_NS = 700_000;

    final String bus;

    private final Layout layout;
    private final Part part;
    private final InverterFrames frames;
    private final @Nullable InverterDevice device;
    private final SimulatedBus wire;
    private final Findings findings;
    private final PathClock path;
    private final int offMs;
    private final Deadline command;
    private final Deadline silent;
    private final Deadline error;
    private long heardMs = Sample.NEVER;
    private long commandAgeMs;
    private long offForMs;
    private long poweredForMs;
    private long busyNs;
    private long fullForMs;
    private boolean wasEnabled;

    InverterRules(Layout layout, Layout.Inverter inverter, SimulatedBus wire, PathClock board, Findings findings) {
        this.layout = layout;
        this.wire = wire;
        this.findings = findings;
        part = inverter.part();
        frames = inverter.frames();
        bus = part.bus();
        device = layout.main.devices.get(part.name()) instanceof InverterDevice builtIn ? builtIn : null;
        path = new PathClock(layout.periodMs);
        offMs = 2 * layout.periodMs + layout.frameMs + layout.lagMs;
        command = new Deadline(Rule.COMMAND_WHILE_OFF, offMs, path, findings);
        silent = new Deadline(Rule.INVERTER_SILENT, frames.timeoutMs + layout.lagMs, board, findings);
        error = new Deadline(Rule.INVERTER_ERROR, layout.tickMs + layout.periodMs + layout.lagMs, board, findings);
        wire.monitor(frame -> frames.onWire(frame, findings.nowMs + 1));
    }

    void hear(CanFrame frame) {
        heardMs = frames.hear(frame, findings.nowMs + 1) ? findings.nowMs + 1 : heardMs;
    }

    void forget() {
        heardMs = Sample.NEVER;
        frames.forget();
    }

    /** Another frame may take the bus first, so a command is late only a millisecond after its period. */
    boolean isCommanded() {
        return commandAgeMs <= layout.periodMs && fullForMs < layout.periodMs;
    }

    /** One that is off or may still be starting is not. */
    boolean isSilent() {
        return silent.hasPassed() && poweredForMs >= layout.bootMs;
    }

    void step(Sample car, boolean busWorks) {
        poweredForMs = car.inverterPowered ? poweredForMs + 1 : 0;
        commandAgeMs = 0;
        // An inverter that has restarted has no timeout until it is given one again.
        long changedMs = frames.storesTimeout ? Outages.changedMs(part, car.nowMs) : Sample.NEVER;
        boolean hasTimeout = changedMs == Sample.NEVER || frames.confirmedMs > changedMs + layout.tickMs;
        for (int motor = 0; motor < frames.percent.length; motor++) {
            long ageMs = car.nowMs - frames.commandedMs[motor];
            commandAgeMs = Math.max(commandAgeMs, ageMs);
            if (hasTimeout && device != null && device.torque(motor) * frames.percent[motor] > 0) {
                findings.within(Rule.COMMANDS_STOPPED, ageMs, ageMs, frames.commandTimeoutMs + 2L);
            }
        }
        fullForMs = wire.busyNs() - busyNs > FULL_NS ? fullForMs + 1 : 0;
        boolean crowdedOut = fullForMs > 0 && !isCommanded();
        busyNs = wire.busyNs();
        path.step(busWorks && !crowdedOut);
        // On a tripped board it may be the sending task that fails, and the safe state makes up for that a tick later.
        long quietMs = Math.min(commandAgeMs, path.unbrokenMs) - (car.tripped ? layout.periodMs : 0);
        findings.within(Rule.NO_SAFE_STATE, quietMs, quietMs, (long) layout.periodMs + layout.frameMs + layout.lagMs);
        judgeCommands(car);
        judgeReports(car);
    }

    private void judgeCommands(Sample car) {
        command.wellIf(car.enable);
        command.forbid(frames.askedToPull);
        frames.askedToPull = false;
        frames.disabled &= car.powered;
        offForMs = car.enable || !car.powered ? 0 : offForMs + 1;
        if (!frames.disabled) {
            long lateMs = path.unbrokenMs >= offForMs ? offForMs : path.unbrokenMs - REPEAT_MS;
            findings.within(Rule.NOT_DISABLED, lateMs, offForMs, offMs);
        }
    }

    private void judgeReports(Sample car) {
        silent.wellIf(heardMs == car.nowMs || frames.timeoutMs == 0);
        silent.forbid(car.enable || car.buzzer);
        frames.confirmedMs = silent.hasPassed() ? Sample.NEVER : frames.confirmedMs;
        error.wellIf(!frames.errors || !wasEnabled);
        error.forbid(car.enable);
        if (car.enable && !wasEnabled && frames.storesTimeout) {
            findings.require(frames.confirmedMs != Sample.NEVER, Rule.TIMEOUT_NOT_READ_BACK);
        }
        wasEnabled = car.enable;
    }
}
