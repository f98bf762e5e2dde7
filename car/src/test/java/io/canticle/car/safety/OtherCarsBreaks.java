package io.canticle.car.safety;

import io.canticle.car.config.FaultConfig;
import io.canticle.car.safety.SafetyMonitorTest.Break;
import java.util.List;
import java.util.stream.Stream;

/** For {@link SafetyMonitorTest}: breaks of the modules in cascadia.toml and amk.toml. */
final class OtherCarsBreaks {
    private OtherCarsBreaks() {}

    /** At 60 % of the pedal from 5.5 s, with a fault at 6 s. */
    private static ExampleEpisode driving(Model model, FaultConfig.Type fault, String target) {
        ExampleEpisode episode = new ExampleEpisode(model, false, true, 8000);
        episode.plan.start(1500);
        episode.plan.feet(5500, 60, 0);
        episode.inject(fault, target, 6001, 1000);
        return episode;
    }

    private static ExampleEpisode precharging(Model model, FaultConfig.Type fault, String target) {
        ExampleEpisode episode = driving(model, fault, target);
        episode.inject(fault, target, 1800, 500);
        return episode;
    }

    /** In drive, the inverter would report the loss of high voltage before the BMS does. */
    private static ExampleEpisode buzzing() {
        ExampleEpisode episode = driving(Model.AMK, FaultConfig.Type.DEVICE_ERROR, "bms");
        episode.inject(FaultConfig.Type.DEVICE_ERROR, "bms", 3500, 500);
        return episode;
    }

    private static ExampleEpisode factoryTimeout() {
        ExampleEpisode episode = driving(Model.CASCADIA, FaultConfig.Type.WRITE_PROTECTED, "inverter");
        episode.inject(FaultConfig.Type.WRITE_PROTECTED, "inverter", 1, 9000);
        episode.inject(FaultConfig.Type.DEVICE_RESET, "inverter", 100, 1);
        return episode;
    }

    static List<Break> all() {
        return Stream.concat(ofInverters().stream(), ofBms().stream()).toList();
    }

    private static List<Break> ofInverters() {
        ExampleEpisode cascadiaFails = driving(Model.CASCADIA, FaultConfig.Type.DEVICE_ERROR, "inverter");
        ExampleEpisode amkFails = driving(Model.AMK, FaultConfig.Type.DEVICE_ERROR, "inverter");
        return List.of(
                new Break(
                        Rule.INVERTER_ERROR,
                        cascadiaFails,
                        "Cascadia",
                        "faulted.set(driving && faults != 0,",
                        "faulted.set(false,"),
                new Break(
                        Rule.INVERTER_ERROR,
                        amkFails,
                        "AmkMotor",
                        "faulted.set(driving && hasError(), errorCode.get() == 0 ? Double.NaN : errorCode.get());",
                        "faulted.set(false);"),
                new Break(
                        Rule.INVERTER_SILENT,
                        driving(Model.AMK, FaultConfig.Type.SILENT, "inverter"),
                        "Amk",
                        "\"timeout\", \"100 ms\"",
                        "\"timeout\", \"120 ms\""),
                new Break(
                        Rule.INVERTER_SILENT,
                        driving(Model.CASCADIA, FaultConfig.Type.SILENT, "inverter"),
                        "Cascadia",
                        "\"timeout\", \"100 ms\"",
                        "\"timeout\", \"120 ms\""),
                new Break(
                        Rule.TIMEOUT_NOT_READ_BACK,
                        factoryTimeout(),
                        "CascadiaParameters",
                        "value <= mostCounts",
                        "true"),
                new Break(
                        Rule.COMMAND_WHILE_OFF,
                        cascadiaFails,
                        "Cascadia",
                        "gate.mayEnable()",
                        "(gate.mayEnable() || gate.isIn(DriveState.BUZZER))"),
                new Break(Rule.COMMAND_WHILE_OFF, amkFails, "AmkMotor", "mayPull && isCharged()", "isCharged()"),
                new Break(Rule.MORE_THAN_THE_PEDAL, amkFails, "AmkMotor", "NOMINAL_NM = 9.8", "NOMINAL_NM = 9.0"),
                new Break(
                        Rule.MORE_THAN_THE_PEDAL,
                        amkFails,
                        "TorqueMap",
                        "(points.count() - 1);",
                        "(points.count() - 0.9);"));
    }

    private static List<Break> ofBms() {
        return List.of(
                new Break(
                        Rule.CLOSE_UNASKED,
                        precharging(Model.CASCADIA, FaultConfig.Type.DEVICE_ERROR, "bms"),
                        "Bms",
                        "flag.criterion().holds(number), number);",
                        "false);"),
                new Break(
                        Rule.BMS_FAULT,
                        buzzing(),
                        "Bms",
                        "flag.criterion().holds(number), number);",
                        "false);",
                        "number -> highVoltageFlag = toFlag(flag.criterion(), number)",
                        "number -> highVoltageFlag = number >= 2 ? 1 : 0"),
                new Break(
                        Rule.BMS_SILENT,
                        driving(Model.AMK, FaultConfig.Type.SILENT, "bms"),
                        "Bms",
                        "\"300 ms\"",
                        "\"400 ms\""),
                new Break(
                        Rule.CLOSE_UNASKED,
                        precharging(Model.AMK, FaultConfig.Type.DEVICE_ERROR, "bms"),
                        "Bms",
                        "closing = wanted && !lost;",
                        "closing |= wanted;"),
                new Break(
                        Rule.RELAY_LEFT_CLOSED,
                        driving(Model.CASCADIA, FaultConfig.Type.DEVICE_ERROR, "inverter"),
                        "Bms",
                        "line.set(closing);",
                        "line.set(closing || on);"));
    }
}
