package io.canticle.car.safety;

import io.canticle.car.board.OpenBus;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.config.Kind;
import io.canticle.car.devices.BatteryFrames;
import io.canticle.car.devices.ChargerFrames;
import io.canticle.car.devices.InverterFrames;
import io.canticle.car.devices.KnownFrames;
import io.canticle.car.devices.SoundFrames;
import io.canticle.car.sim.SimulatedBoard;
import io.canticle.car.sim.WiredSwitch;
import io.canticle.module.Role;
import io.canticle.module.RuleBook;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A simulated car's modules by their roles, and the times that follow from where they run. Times are in ms. */
final class Layout {
    /** A torque command must be able to follow a fault of the pedals within the rule books' time. */
    static final int LONGEST_PERIOD_MS = 100;

    record Inverter(Part part, InverterFrames frames) {}

    final Part drive;
    final SimulatedBoard main;
    final RuleBook book;

    /** On whichever board they are. */
    final @Nullable Part pedals;

    /** What stands for the pedals on the drive's board, if they are on another. */
    final @Nullable Part remotePedals;

    /** Whatever the drive takes its request from. */
    final @Nullable Part ownPedals;

    final @Nullable SoundFrames pedalFrames;
    final List<Inverter> inverters;
    final @Nullable Part battery;
    final @Nullable BatteryFrames batteryFrames;
    final @Nullable Part charger;
    final @Nullable ChargerFrames chargerFrames;
    final DriverInputs inputs;

    /** Whether the drive itself switches the precharge relay and the main relay. */
    final boolean ownRelays;

    /** How long the inverter may take to start, if the drive powers it, and else 0. */
    final int bootMs;

    final int tickMs;

    /** From a tick until its frames have arrived. */
    final int frameMs;

    /** Of the slowest torque command. */
    final int periodMs;

    /** What a car loses whose pedals, drive and inverters do not run in that order in one short tick. */
    final int lagMs;

    /** From the pedals' wires until the drive's tick has seen them, less the drive's own tick. */
    final int pedalsMs;

    Layout(List<SimulatedBoard> boards, Part drive) {
        this.drive = drive;
        main = drive.on();
        book = main.board.config.ruleBook;
        Part named = named(drive.is(Kind.DRIVE) ? drive.settings().text("pedals", "pedals") : "pedals");
        remotePedals = named != null && named.is(Kind.REMOTE) ? named : null;
        pedals = named != null && named.hosted().role() == Role.PEDALS
                ? named
                : boards.stream()
                        .flatMap(Part::allOf)
                        .filter(part -> part.hosted().role() == Role.PEDALS)
                        .filter(part -> named == null || part.name().equals(named.name()))
                        .findFirst()
                        .orElse(null);
        pedalFrames = remotePedals == null
                ? null
                : SoundFrames.ofRemote(remotePedals.settings(), remotePedals.name() + "_torque")
                        .orElse(null);
        ownPedals = named != null ? named : with(Role.PEDALS).findFirst().orElse(null);
        boolean hasGate = with(Role.INVERTER).findAny().isPresent();
        inverters = (hasGate ? with(Role.INVERTER) : Part.allOf(main))
                .flatMap(part ->
                        KnownFrames.ofInverter(part.config(), drive.name())
                                .map(frames -> new Inverter(part, frames))
                                .stream())
                .toList();
        battery = drive.is(Kind.DRIVE)
                ? named(drive.settings().text("bms", "bms"))
                : with(Role.BATTERY).findFirst().orElse(null);
        batteryFrames =
                battery == null ? null : KnownFrames.ofBattery(battery.config()).orElse(null);
        charger = with(Role.CHARGER)
                .filter(part -> part.is(Kind.ELCON))
                .findFirst()
                .orElse(null);
        chargerFrames = charger == null ? null : new ChargerFrames(charger.settings());
        inputs = new DriverInputs(pedals, drive);

        ownRelays = drive.is(Kind.DRIVE) && drive.has("main_relay_gpio");
        bootMs = drive.is(Kind.DRIVE) && drive.has("inverter_power_gpio") ? drive.millis("inverter_boot", "3 s") : 0;
        tickMs = drive.tickMs();
        int slowestBitrate = main.board.boot().buses().stream()
                .filter(bus -> inverters.stream()
                        .anyMatch(inverter -> inverter.part.bus().equals(bus.name())))
                .mapToInt(OpenBus::bitrate)
                .min()
                .orElse(500_000);
        frameMs = (2 + motors() / 4) * Math.ceilDiv(500_000, slowestBitrate);
        periodMs = Math.max(
                tickMs,
                inverters.stream()
                        .mapToInt(inverter -> Math.min(inverter.frames.periodMs, LONGEST_PERIOD_MS))
                        .max()
                        .orElse(0));
        // A slow module that misses no tick is not stopped, and holds each frame up by its time.
        boolean slowed = boards.stream()
                .flatMap(board -> board.faults.stream())
                .anyMatch(fault -> fault.type() == FaultConfig.Type.SLOW);
        lagMs = (runsInOrder() ? 0 : 2 * tickMs) + (slowed ? tickMs : 0);
        pedalsMs = remotePedals == null || pedals == null
                ? 0
                : Math.max(pedals.tickMs(), pedalFrames == null ? 0 : pedalFrames.periodMs) + 2;
    }

    private boolean runsInOrder() {
        return 10 % tickMs == 0
                && main.board.config.clockErrorPpm == 0
                && pedals != null
                && (remotePedals == null ? pedals.runsBefore(drive) : pedals.index() == 0)
                && batteryFrames != null
                && inputs.hasPedals()
                && inputs.has(WiredSwitch.Job.BUTTON)
                && !inputs.hasValues()
                && inverters.stream()
                        .map(Inverter::part)
                        .allMatch(part -> drive.runsBefore(part) && !part.has("torques") && !part.has("drive"));
    }

    private @Nullable Part named(String name) {
        return Part.allOf(main)
                .filter(part -> part.name().equals(name))
                .findFirst()
                .orElse(null);
    }

    Stream<Part> with(Role role) {
        return Part.allOf(main).filter(part -> part.hosted().role() == role);
    }

    int motors() {
        return inverters.stream()
                .mapToInt(inverter -> inverter.frames.percent.length)
                .sum();
    }

    /** From the pedals' wires to the inverter. */
    int reactionMs() {
        return pedalsMs + periodMs + frameMs + lagMs;
    }

    /** A value of a module on the drive's board. It is NaN if there is none. */
    DoubleSupplier value(@Nullable Part module, String name) {
        return drive.published(module == null ? "" : module.name() + "." + name);
    }
}
