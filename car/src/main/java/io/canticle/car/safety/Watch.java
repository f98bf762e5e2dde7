package io.canticle.car.safety;

import io.canticle.car.board.Boot;
import io.canticle.car.board.OpenBus;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.devices.InverterFrames;
import io.canticle.car.devices.SoundFrames;
import io.canticle.car.sim.Simulation;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shows one car's frames and samples to the rules, and keeps the clocks of its paths. */
final class Watch {
    private final Layout layout;
    private final Outages outages;
    private final Findings findings;
    private final Instruments instruments;
    private final Sample car = new Sample();
    private final Heard heard;
    private final PathClock board;
    private final PathClock pedalPath;
    private final PathClock torquePath;
    private final PathClock relayPath;
    private final List<String> relayBuses;
    private final List<InverterRules> inverters;
    private final @Nullable TorqueRules torque;
    private final MotorRules motors;
    private final DriveRules drive;
    private final HighVoltageRules highVoltage;
    private final int stallMs;
    private boolean wasStarted;
    private long tickMs = Sample.NEVER;

    Watch(Simulation simulation, Layout layout, Outages outages, Findings findings) {
        this.layout = layout;
        this.outages = outages;
        this.findings = findings;
        instruments = new Instruments(layout, simulation.car());
        heard = new Heard(layout);
        board = new PathClock(layout.tickMs);
        pedalPath = new PathClock(layout.tickMs);
        torquePath = new PathClock(layout.periodMs);
        int relayPeriodMs =
                Math.max(layout.batteryFrames == null ? 0 : layout.batteryFrames.requestPeriodMs, layout.tickMs);
        relayPath = new PathClock(relayPeriodMs);
        relayBuses = Stream.concat(Stream.ofNullable(layout.battery), Stream.ofNullable(layout.charger))
                .map(Part::bus)
                .distinct()
                .toList();
        inverters = layout.inverters.stream()
                .map(inverter -> new InverterRules(
                        layout, inverter, simulation.wire(inverter.part().bus()), board, findings))
                .toList();
        torque = layout.pedals != null && layout.inputs.hasPedals()
                ? new TorqueRules(layout, layout.pedals, torquePath, findings)
                : null;
        motors = new MotorRules(layout, torquePath, findings);
        drive = new DriveRules(layout, board, pedalPath, findings);
        highVoltage = new HighVoltageRules(layout, board, relayPath, relayPeriodMs, drive, findings);
        Duration stall = layout.main.board.config.stallTimeout;
        stallMs = stall == null ? 0 : InverterFrames.millis(stall.plus(stall.dividedBy(10)));
        simulation.world.wires().forEach((bus, wire) -> {
            if (relayBuses.contains(bus)) {
                wire.monitor(highVoltage::onWire);
            }
        });
        listen(layout.main.board.boot());
        layout.main.board.onReboot(this::listen);
    }

    DriverInputs inputs() {
        return layout.inputs;
    }

    /** A frame belongs to the millisecond that is being simulated. */
    private void listen(Boot boot) {
        for (OpenBus bus : boot.buses()) {
            bus.port().onReceived(frame -> heard.onFrame(bus.name(), frame, findings.nowMs + 1));
            inverters.stream()
                    .filter(inverter -> inverter.bus.equals(bus.name()))
                    .forEach(inverter -> bus.port().onReceived(inverter::hear));
        }
    }

    void step() {
        car.nowMs = findings.nowMs;
        instruments.read(car);
        outages.step(car.nowMs);
        if (!car.powered || car.started != wasStarted) {
            heard.forget();
            inverters.forEach(InverterRules::forget);
        }
        wasStarted = car.started;
        heard.step(car.nowMs, car.ticked);
        tickMs = car.ticked ? car.nowMs : tickMs;
        boolean ticks = car.powered && car.nowMs - tickMs < layout.tickMs;
        board.step(ticks);
        boolean commandsArrive = true;
        boolean inverterSilent = false;
        for (InverterRules inverter : inverters) {
            inverter.step(car, ticks && outages.works(inverter.bus, car.nowMs));
            commandsArrive &= inverter.isCommanded();
            inverterSilent |= inverter.isSilent();
        }
        stepPaths(ticks, commandsArrive);
        if (car.enable || car.buzzer) {
            findings.within(Rule.STALLED, car.nowMs - tickMs, car.nowMs - tickMs, stallMs);
        }
        if (torque != null) {
            torque.step(car);
        }
        findings.torqueMs += car.driving > 0 ? 1 : 0;
        motors.step(car);
        drive.step(car, heard, inverterSilent);
        highVoltage.step(car, heard);
    }

    private void stepPaths(boolean ticks, boolean commandsArrive) {
        SoundFrames pedals = layout.pedalFrames;
        boolean pedalsArrive = ticks && (pedals == null || car.nowMs - heard.pedalFrameMs <= pedals.periodMs);
        pedalPath.step(pedalsArrive);
        torquePath.step(pedalsArrive && commandsArrive);
        boolean relayObeys = ticks && !Outages.lasts(layout.main, FaultConfig.Type.WELDED, car.nowMs);
        for (String bus : relayBuses) {
            relayObeys &= outages.works(bus, car.nowMs);
        }
        relayPath.step(relayObeys);
    }
}
