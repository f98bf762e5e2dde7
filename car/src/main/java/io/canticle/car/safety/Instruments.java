package io.canticle.car.safety;

import io.canticle.car.board.Board;
import io.canticle.car.board.OpenBus;
import io.canticle.car.config.BusConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.devices.InverterFrames;
import io.canticle.car.sim.Car;
import io.canticle.module.DriveState;
import io.canticle.module.ModuleHost;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;

/** Reads a simulated car's pins, boards and physics into a {@link Sample}. */
final class Instruments {
    private final Layout layout;
    private final Car physics;
    private final BooleanSupplier enable;
    private final BooleanSupplier buzzer;
    private final BooleanSupplier brakeLight;
    private final AtomicBoolean relayRequest;
    private final AtomicBoolean prechargeRelay;
    private final AtomicBoolean mainRelay;
    private final AtomicBoolean inverterSupply;
    private final DoubleSupplier driveTorque;
    private final List<String> criticalBuses;
    private final boolean weighsByTorque;
    private long mainTicks;
    private long pedalTicks;

    private long stalledMs;

    Instruments(Layout layout, Car physics) {
        this.layout = layout;
        this.physics = physics;
        Part drive = layout.drive;
        DoubleSupplier state = layout.value(drive, "state");
        enable = pin("enable_gpio", () -> state.getAsDouble() == DriveState.DRIVE.code());
        buzzer = pin("buzzer_gpio", () -> state.getAsDouble() == DriveState.BUZZER.code());
        DoubleSupplier light = layout.value(drive, "brake_light");
        brakeLight = pin("brake_light_gpio", () -> light.getAsDouble() == 1);
        relayRequest = layout.battery != null && layout.battery.is(Kind.BMS)
                ? layout.battery.line("request_gpio")
                : new AtomicBoolean();
        prechargeRelay = layout.ownRelays ? drive.line("precharge_relay_gpio") : new AtomicBoolean();
        mainRelay = layout.ownRelays ? drive.line("main_relay_gpio") : new AtomicBoolean();
        inverterSupply = layout.bootMs > 0 ? drive.line("inverter_power_gpio") : new AtomicBoolean(true);
        driveTorque = layout.value(drive, "torque");
        criticalBuses = layout.main.board.config.buses.stream()
                .filter(BusConfig::critical)
                .map(BusConfig::name)
                .toList();
        weighsByTorque = layout.inverters.stream().allMatch(inverter -> inverter.frames().fullNm > 0);
    }

    /** An output with no pin is what the drive publishes. Like a pin, it keeps its level until a stall times out. */
    private BooleanSupplier pin(String key, BooleanSupplier published) {
        Part drive = layout.drive;
        if (drive.is(Kind.DRIVE) && drive.has(key)) {
            return drive.line(key)::get;
        }
        Board board = layout.main.board;
        Duration timeout = board.config.stallTimeout;
        AtomicBoolean level = new AtomicBoolean();
        return () -> {
            boolean holds = level.get() && board.isOn() && (timeout == null || stalledMs <= timeout.toMillis());
            level.set(board.isRunning() ? published.getAsBoolean() : holds);
            return level.get();
        };
    }

    void read(Sample car) {
        layout.inputs.read(car);
        readBoards(car);
        readCommands(car);
        stalledMs = layout.main.board.isRunning() ? 0 : stalledMs + 1;
        car.enable = enable.getAsBoolean();
        car.buzzer = buzzer.getAsBoolean();
        car.brakeLight = brakeLight.getAsBoolean();
        car.relayRequestLine = relayRequest.get() || prechargeRelay.get() || mainRelay.get();
        car.mainRelayLine = mainRelay.get();
        car.inverterPowered = inverterSupply.get();
        car.precharged = physics.precharged();
        car.foot = physics.accelerator(1_000_000 * car.nowMs);
        car.shutdownOpen = physics.isShutdownCircuitOpen();
        car.relayClosed = physics.hasHighVoltage();
        car.rollsForwards = physics.speed() > 0;
        car.watts = physics.watts();
        car.amps = physics.amps();
    }

    private void readBoards(Sample car) {
        Board main = layout.main.board;
        ModuleHost host = main.boot().host();
        car.powered = main.isOn() && 1_000_000 * car.nowMs > main.config.startsAt.toNanos();
        car.started = car.powered && host.isStarted();
        car.tripped = car.powered && host.isTripped();
        car.ticked = host.scheduler().ticks() > mainTicks;
        mainTicks = host.scheduler().ticks();
        Board pedals = layout.pedals == null ? main : layout.pedals.on().board;
        car.pedalBoardRuns = pedals.isOn() && pedals.boot().host().isStarted();
        car.pedalBoardTicked = car.pedalBoardRuns && pedals.boot().scheduler().ticks() > pedalTicks;
        pedalTicks = pedals.boot().scheduler().ticks();
        car.busOut = false;
        for (OpenBus bus : main.boot().buses()) {
            car.busOut |= Outages.isOut(bus) && criticalBuses.contains(bus.name());
        }
    }

    /** Motors count by their full torque if that is known of all, and else equally. */
    private void readCommands(Sample car) {
        double driving = 0;
        double braking = 0;
        double all = 0;
        for (Layout.Inverter inverter : layout.inverters) {
            InverterFrames frames = inverter.frames();
            double weight = weighsByTorque ? frames.fullNm : 1;
            for (int motor = 0; motor < frames.percent.length; motor++) {
                double percent =
                        car.nowMs - frames.commandedMs[motor] <= frames.commandTimeoutMs ? frames.percent[motor] : 0;
                driving += weight * Math.max(percent, 0);
                braking += weight * Math.max(-percent, 0);
                all += weight;
            }
        }
        double published = all > 0 ? 0 : driveTorque.getAsDouble();
        car.driving = all > 0 ? driving / all : published > 0 ? published : 0;
        car.braking = all > 0 ? braking / all : published < 0 ? -published : 0;
    }
}
