package io.canticle.car.sim;

import io.canticle.analysis.Workload;
import io.canticle.car.batteries.Bms;
import io.canticle.car.board.BoardOutline;
import io.canticle.car.board.PinCheck;
import io.canticle.car.board.ReservedIds;
import io.canticle.car.board.SharedBuses;
import io.canticle.car.config.BoardConfig;
import io.canticle.car.config.GpioConfig;
import io.canticle.car.controls.DriverInput;
import io.canticle.car.controls.PedalBox;
import io.canticle.car.inverters.DbcInverter;
import io.canticle.car.signals.DbcSender;
import io.canticle.car.signals.Inputs;
import io.canticle.car.signals.Signals;
import io.canticle.module.LineUse;
import io.canticle.module.ModuleHost;
import io.canticle.module.Tap;
import io.canticle.module.Value;
import io.canticle.sim.VirtualClock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sets a board up on simulated hardware, so that every mistake is found before a real device is touched. */
public final class BoardCheck {
    private BoardCheck() {}

    /** For boards that run together, which share out the time of their buses. */
    public static List<BoardOutline> of(List<BoardConfig> configs) {
        return new SharedBuses(configs, BoardCheck::of).outlines();
    }

    /** Throws {@link InputException} for the first mistake. */
    public static BoardOutline of(BoardConfig config) {
        VirtualClock clock = new VirtualClock();
        try (SimulatedBoard twin =
                new SimulatedBoard(config, new World(clock, DriverScript.AT_REST), clock, null, Tap.NONE)) {
            twin.board.switchOn();
            twin.connectDevices();
            FaultAgenda.schedule(twin, null);
            twin.board.shownValues();
            ModuleHost host = twin.board.boot().host();

            ReservedIds.warn(config, host.workload());
            List<LineUse> lines = new ArrayList<>(host.lineUses());
            Integer heartbeat = config.gpio.heartbeat();
            if (heartbeat != null) {
                lines.add(new LineUse("gpio", GpioConfig.HEARTBEAT, LineUse.Kind.OUTPUT, heartbeat, false, false));
            }
            PinCheck.run(config, lines);
            ModuleHost devices = twin.hardware.devices();
            if (devices != null) {
                DeviceCheck.run(config, host, devices);
            }
            List<Workload.Frame> ofDevices = devices == null ? List.of() : DeviceCheck.sentBy(devices);
            Stream<Workload.Frame> ofOthers = describedByDbcs(host)
                    .filter(frame -> ofDevices.stream().noneMatch(sent -> DeviceCheck.isSameId(sent, frame)));
            return new BoardOutline(
                    config,
                    host.workload(),
                    host.slots(),
                    host.torqueFrames(),
                    host.filters(),
                    host.burstyBuses(),
                    host.modules().stream()
                            .flatMap(hosted -> hosted.module() instanceof DbcSender sender
                                    ? sender.roundings().stream()
                                    : Stream.of())
                            .toList(),
                    Stream.concat(ofDevices.stream(), ofOthers).toList(),
                    host.modules().stream()
                            .flatMap(hosted -> hosted.module() instanceof DbcSender sender
                                    ? sender.longNames().entrySet().stream()
                                    : Stream.of())
                            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (first, _) -> first)),
                    lines,
                    settable(twin, host),
                    host.modules().stream().anyMatch(hosted -> hosted.module() instanceof PedalBox));
        }
    }

    private static List<Value> settable(SimulatedBoard twin, ModuleHost host) {
        Stream<String> names = host.modules().stream()
                .filter(hosted -> !twin.isConfiguredDevice(hosted.name()))
                .flatMap(hosted -> switch (hosted.module()) {
                    case Inputs inputs -> inputs.driverInputs().stream().map(DriverInput::value);
                    case Signals signals ->
                        signals.incoming().stream().flatMap(message -> message.values().keySet().stream());
                    case Bms _, DbcInverter _ ->
                        Stream.of(
                                        "voltage",
                                        "current",
                                        "charge",
                                        "discharge_limit",
                                        "charge_limit",
                                        "temperature",
                                        "motor_temperature",
                                        "speed")
                                .map(key -> hosted.name() + "." + key);
                    default -> Stream.of();
                });
        Set<String> all = names.collect(Collectors.toSet());
        return host.values().stream()
                .filter(value -> all.contains(value.name()))
                .toList();
    }

    private static Stream<Workload.Frame> describedByDbcs(ModuleHost host) {
        return host.modules().stream()
                .flatMap(hosted ->
                        hosted.module() instanceof DbcSender sender ? sender.busTraffic().stream() : Stream.of());
    }
}
