package io.canticle.car.safety;

/** Holds what the inverter is told to the enable line, so that the line is never all that keeps the motor still. */
final class InverterRules {
    /** A frame that was lost in an outage is made up for within this. */
    private static final int REPEAT_MS = 500;

    private final Findings findings;
    private final PathClock path;
    private final Deadline command;

    private boolean commanded;
    private boolean disabled;
    private long offForMs;

    InverterRules(PathClock path, Findings findings) {
        this.findings = findings;
        this.path = path;
        command = new Deadline(Rule.COMMAND_WHILE_OFF, 1, path, findings);
    }

    void onWire(boolean asksForTorque, Powertrain.Order order) {
        commanded |= asksForTorque || order == Powertrain.Order.ON;
        disabled = order == Powertrain.Order.NONE ? disabled : order == Powertrain.Order.OFF;
    }

    void step(Sample car) {
        command.wellIf(car.enable);
        command.forbid(commanded);
        commanded = false;
        disabled &= car.powered;
        offForMs = car.enable || !car.powered ? 0 : offForMs + 1;
        if (!disabled) {
            long lateMs = path.unbrokenMs >= offForMs ? offForMs : path.unbrokenMs - REPEAT_MS;
            findings.note(Rule.NOT_DISABLED, lateMs, offForMs);
            findings.require(lateMs <= Rule.NOT_DISABLED.limitMs, Rule.NOT_DISABLED);
        }
    }
}
