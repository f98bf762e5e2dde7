package io.canticle.car.safety;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.safety.SafetyMonitorTest.Break;
import io.canticle.car.search.Episode.WireFault;
import io.canticle.car.search.Episode.WireFaultKind;
import io.canticle.car.sim.WiredSwitch;
import java.util.List;
import java.util.function.Consumer;

/** For {@link SafetyMonitorTest}: breaks of the rules on power, regeneration, the shutdown circuit and the relay. */
final class RuleBookBreaks {
    private static final String REGENERATION = "[modules.pedals]\nregeneration = '30 %'";

    private RuleBookBreaks() {}

    /** Flat out from 5.5 s, with this text of its configuration replaced. */
    private static ExampleEpisode flatOut(Model model, String text, String changed, Consumer<ExampleEpisode> then) {
        ExampleEpisode episode = new ExampleEpisode(model, false, true, 10_000);
        episode.edit = all -> all.replace(text, changed);
        episode.plan.start(1500);
        episode.plan.feet(5500, 100, 0);
        then.accept(episode);
        return episode;
    }

    private static ExampleEpisode flatOut(Consumer<ExampleEpisode> then) {
        return flatOut(Model.CASCADIA, "", "", then);
    }

    private static ExampleEpisode welded(Model model) {
        return flatOut(model, "", "", episode -> episode.inject(FaultConfig.Type.WELDED, "bms", 1, 10_000));
    }

    static List<Break> all() {
        ExampleEpisode coasts =
                flatOut(Model.AMK, "[modules.pedals]", REGENERATION, episode -> episode.plan.feet(6500, 0, 0));
        ExampleEpisode stops =
                flatOut(Model.CASCADIA, "[modules.pedals]", REGENERATION, episode -> episode.plan.feet(6500, 0, 100));
        ExampleEpisode strong = flatOut(Model.CASCADIA, "230 Nm", "700 Nm", _ -> {});
        ExampleEpisode briefly = flatOut(Model.CASCADIA, "\"fs\"", "'fsae'", episode -> episode.plan.feet(7300, 0, 0));
        ExampleEpisode stopped = flatOut(
                Model.OWN_WIRING,
                "",
                "",
                episode -> episode.plan.wire(WiredSwitch.Job.STOP).set(6001, 6200));
        ExampleEpisode ownWiring = flatOut(Model.OWN_WIRING, "", "", _ -> {});
        ExampleEpisode oneButton = flatOut(
                Model.OWN_WIRING,
                "",
                "",
                episode ->
                        episode.plan.wire(WiredSwitch.Job.HIGH_VOLTAGE_BUTTON).clear());
        String unlimited =
                "torqueOut.set(current != null && Double.isNaN(measuredWatts) ? Double.NaN : 100 * driving);";
        return List.of(
                new Break(Rule.STOP_IGNORED, stopped, "DriveSwitches", "stop != null && stop.isClosed()", "false"),
                new Break(Rule.PRECHARGE_CUT_SHORT, ownWiring, "PowerSwitching", "started && charged", "started"),
                new Break(Rule.CLOSE_UNASKED, oneButton, "Drive", "switches.highVoltage.read()", "startRequested"),
                new Break(
                        Rule.RELAY_LEFT_CLOSED,
                        stopped,
                        "PowerSwitching",
                        "started && charged",
                        "charged || bootNs < context.nowNs()"),
                new Break(Rule.POWER, flatOut(_ -> {}), "Limiter", "watts = 1000 * (", "watts = 1040 * ("),
                new Break(Rule.POWER, briefly, "Limiter", unlimited, "torqueOut.set(100);"),
                new Break(Rule.CURRENT, strong, "Limiter", unlimited, "torqueOut.set(100);"),
                new Break(Rule.BRAKE_LIGHT, coasts, "Drive", " || (pedalWasReleased && torque < 0)", ""),
                new Break(Rule.BRAKE_LIGHT, stops, "Drive", "braking.get() != 0 || ", ""),
                new Break(Rule.MORE_THAN_THE_PEDAL, coasts, "TorqueMap", "-most * fade()", "-2 * most * fade()"),
                new Break(
                        Rule.REGENERATION_DRIVES,
                        stops,
                        "Cascadia",
                        "motor.percent()",
                        "(motor.percent() > 0 ? motor.percent() : gate.mayEnable() ? -5 : 0)"),
                new Break(
                        Rule.SHUTDOWN_OPEN,
                        flatOut(episode -> episode.inject(FaultConfig.Type.SHUTDOWN_OPEN, "", 6001, 600)),
                        "DriveSwitches",
                        "shutdownOpen.set(closed != 1);",
                        "shutdownOpen.set(false);"),
                new Break(
                        Rule.STARTED_UNDER_HIGH_VOLTAGE,
                        welded(Model.BAMOCAR),
                        "HighVoltageWatch",
                        "if (on && onlyOnRequest) {",
                        "if (false) {"),
                new Break(
                        Rule.STARTED_UNDER_HIGH_VOLTAGE,
                        welded(Model.OWN_WIRING),
                        "HighVoltageWatch",
                        "onlyOnRequest = ownRelays",
                        "onlyOnRequest = false"),
                new Break(
                        Rule.WIRE_BROKEN_IN_DRIVE,
                        flatOut(episode -> episode.plan.wireFaults.add(
                                new WireFault(WireFaultKind.HELD, 0, 0, 6001, 2000, 2000, 0))),
                        "Pedals",
                        "wireBroken.set(implausible &&",
                        "wireBroken.set(false &&"));
    }
}
