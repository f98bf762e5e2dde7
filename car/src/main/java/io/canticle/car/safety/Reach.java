package io.canticle.car.safety;

import io.canticle.car.config.Kind;
import io.canticle.car.devices.InverterFrames;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.module.Role;
import io.canticle.module.RuleBook;
import java.util.Collection;
import java.util.List;

/** Says which rules cannot be judged on a car, or do not apply to it, and why. */
final class Reach {
    private static final Rule[] OF_THE_PEDALS = {
        Rule.WIRING_FAULT,
        Rule.WIRE_BROKEN_IN_DRIVE,
        Rule.SENSORS_DISAGREE,
        Rule.FAULT_ADDS_UP,
        Rule.BRAKE_WITH_ACCELERATOR,
        Rule.PEDAL_NOT_RELEASED_FIRST,
        Rule.BUZZER_UNASKED
    };
    private static final Rule[] OF_THE_RELAY = {
        Rule.STARTED_UNDER_HIGH_VOLTAGE,
        Rule.CLOSE_UNASKED,
        Rule.RELAY_LEFT_CLOSED,
        Rule.RELAY_CLOSED_AFTER_REBOOT,
        Rule.NOBODY_PRESSED,
        Rule.NEEDLESS_SHUTDOWN
    };
    private static final Rule[] OF_CHARGING = {Rule.CHARGE_UNASKED, Rule.CHARGER_NOT_STOPPED};

    private final Layout car;
    private final Findings findings;

    Reach(Layout car, Findings findings) {
        this.car = car;
        this.findings = findings;
    }

    void leaveOut(Collection<Rule> wanted) {
        byTheBook(wanted);
        byTheControls();
        byTheInverters();
        byTheBattery();
    }

    private void byTheBook(Collection<Rule> wanted) {
        boolean limited = Part.allOf(car.main).anyMatch(part -> part.is(Kind.LIMITER));
        findings.leaveOutIf(
                car.book == RuleBook.NONE && !(limited && wanted.contains(Rule.POWER)),
                "the board names no rule_book",
                Rule.POWER);
        findings.leaveOutIf(
                car.book != RuleBook.FS,
                "only rule_book = \"fs\" asks for this",
                Rule.CURRENT,
                Rule.WIRE_BROKEN_IN_DRIVE);
        Part pedals = car.pedals;
        if (pedals != null) {
            boolean underFs = pedals.on().board.config.ruleBook == RuleBook.FS;
            findings.leaveOutIf(
                    underFs && !pedals.has("brake_conflict"),
                    "Formula Student has no such rule, and the pedals have no brake_conflict",
                    Rule.BRAKE_WITH_ACCELERATOR);
        }
        String old = "a configuration of version 1 does not promise this";
        boolean isOld = car.main.board.config.source.isVersion1();
        findings.leaveOutIf(isOld, old, OF_THE_RELAY);
        findings.leaveOutIf(isOld, old, OF_CHARGING);
        findings.leaveOutIf(isOld, old, Rule.BUZZER_UNASKED, Rule.TIMEOUT_NOT_READ_BACK);
    }

    private void byTheControls() {
        String noPedals = "the pedals are not of the kind pedals, so only the torque that they publish is known";
        findings.leaveOutIf(car.ownPedals == null, "the drive has no pedals", Rule.MORE_THAN_THE_PEDAL);
        findings.leaveOutIf(!car.inputs.hasPedals(), noPedals, OF_THE_PEDALS);
        findings.leaveOutIf(!car.inputs.hasPedals(), noPedals, OF_THE_RELAY);
        String noButton = "the drive is not of the kind drive";

        findings.leaveOutIf(!car.inputs.has(WiredSwitch.Job.BUTTON), noButton, OF_THE_RELAY);
        findings.leaveOutIf(!car.inputs.has(WiredSwitch.Job.BUTTON), noButton, OF_CHARGING);
        findings.leaveOutIf(!car.inputs.has(WiredSwitch.Job.BUTTON), noButton, Rule.BUZZER_UNASKED);
        findings.leaveOutIf(!car.drive.is(Kind.DRIVE), noButton, Rule.BRAKE_LIGHT);
        findings.leaveOutIf(!car.inputs.has(WiredSwitch.Job.STOP), "the drive has no stop", Rule.STOP_IGNORED);
        findings.leaveOutIf(!car.ownRelays, "the drive does not run precharge", Rule.PRECHARGE_CUT_SHORT);
        findings.leaveOutIf(
                !car.drive.is(Kind.DRIVE) || !car.drive.has("enable_gpio") || !car.drive.has("buzzer_gpio"),
                "the drive has no pin for enable, or for the buzzer",
                Rule.STALLED,
                Rule.TRIPPED);
        findings.leaveOutIf(
                car.pedalFrames == null && (car.pedals == null || !car.pedals.has("accelerator1_value")),
                "the pedals do not come in frames",
                Rule.PEDALS_SILENT);
        findings.leaveOutIf(car.main.board.config.stallTimeout == null, "stall_timeout is off", Rule.STALLED);
    }

    private void byTheInverters() {
        List<InverterFrames> frames =
                car.inverters.stream().map(Layout.Inverter::frames).toList();
        findings.leaveOutIf(
                frames.isEmpty() || frames.size() < car.with(Role.INVERTER).count(),
                "an inverter's frames cannot be read, so the pedal rules see "
                        + (frames.isEmpty() ? "only " + car.drive.name() + ".torque" : "only the others"),
                Rule.COMMAND_WHILE_OFF,
                Rule.NO_SAFE_STATE,
                Rule.NOT_DISABLED,
                Rule.INVERTER_SILENT,
                Rule.INVERTER_ERROR,
                Rule.TIMEOUT_NOT_READ_BACK);
        findings.leaveOutIf(
                frames.isEmpty()
                        || !car.inverters.stream()
                                .allMatch(inverter -> car.main.devices.containsKey(
                                        inverter.part().name())),
                "the inverter has no built-in simulated device, so its motor's speed and power are not known",
                Rule.COMMANDS_STOPPED,
                Rule.REGENERATION_DRIVES,
                Rule.POWER,
                Rule.CURRENT);
        findings.leaveOutIf(
                frames.stream().anyMatch(each -> each.timeoutMs == 0),
                "what an inverter of the kind signals reports is not known",
                Rule.INVERTER_SILENT,
                Rule.INVERTER_ERROR);
        findings.leaveOutIf(
                frames.stream().anyMatch(each -> !each.hasEnable),
                "the inverter has no enable signal",
                Rule.NOT_DISABLED);
        findings.leaveOutIf(
                frames.stream().noneMatch(each -> each.storesTimeout),
                "the inverter's timeout cannot be read back",
                Rule.TIMEOUT_NOT_READ_BACK);
    }

    private void byTheBattery() {
        Part battery = car.battery;
        Part charger = car.charger;
        String none = "the car has no charger of the kind elcon";
        findings.leaveOutIf(charger == null, none, OF_CHARGING);
        findings.leaveOutIf(charger == null, none, Rule.CHARGER_HEARD, Rule.CHARGE_OVER_LIMIT);
        findings.leaveOutIf(battery == null, "the car has no BMS", Rule.HIGH_VOLTAGE_LOST);
        if (battery == null || car.batteryFrames == null) {
            String unread = "the BMS's frames cannot be read";
            findings.leaveOutIf(true, unread, OF_THE_RELAY);
            findings.leaveOutIf(true, unread, OF_CHARGING);
            findings.leaveOutIf(true, unread, Rule.BMS_SILENT, Rule.BMS_FAULT);
            return;
        }
        boolean ownButton = charger != null && (charger.has("button_gpio") || charger.has("button_value"));
        findings.leaveOutIf(ownButton, "the charger has a button of its own", OF_CHARGING);
        boolean others = battery.settings().texts("serves").stream()
                .anyMatch(name -> !name.equals(car.drive.name())
                        && (charger == null || ownButton || !name.equals(charger.name())));
        findings.leaveOutIf(
                !car.ownRelays && (others || !car.batteryFrames.takesRequests),
                "not only the drive's button switches high voltage on",
                OF_THE_RELAY);
        findings.leaveOutIf(
                !car.main.devices.containsKey(battery.name()),
                "the BMS has no built-in simulated device, so its relay is not known",
                Rule.RELAY_LEFT_CLOSED,
                Rule.RELAY_CLOSED_AFTER_REBOOT,
                Rule.NOBODY_PRESSED);
    }
}
