package io.canticle.car.sim;

import static java.util.Objects.requireNonNull;

import io.canticle.car.board.Board;
import io.canticle.car.config.FaultConfig;
import io.canticle.car.config.ModuleConfig;
import io.canticle.car.devices.BatteryDevice;
import io.canticle.car.devices.ChargerDevice;
import io.canticle.car.devices.Device;
import io.canticle.car.devices.InverterDevice;
import io.canticle.car.devices.RecyclesPower;
import io.canticle.car.devices.StoredTimeout;
import io.canticle.car.support.Units;
import io.canticle.module.ModuleHost;
import io.canticle.sim.SimulatedBus;
import io.canticle.sim.SimulatedSpi;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Puts a configuration's faults on the world's agenda. */
public final class FaultAgenda {
    /** Causes stalls and reboots. Only the code that runs the loop can do that. */
    public interface LoopControl {
        void stall(SimulatedBoard board, long forNs);

        void powerOff(SimulatedBoard board, long forNs);
    }

    /** Turns a fault on or off. */
    private interface Switch {
        void set(boolean on);
    }

    private static final Set<FaultConfig.Type> OF_A_CHIP = EnumSet.of(
            FaultConfig.Type.SPI_LOST,
            FaultConfig.Type.WRONG_CRYSTAL,
            FaultConfig.Type.INT_MISWIRED,
            FaultConfig.Type.CHIP_RESET);

    private final FaultConfig fault;
    private final SimulatedBoard simulated;

    private final @Nullable Consumer<IntConsumer> handle;

    private FaultAgenda(FaultConfig fault, SimulatedBoard simulated, @Nullable Consumer<IntConsumer> handle) {
        this.handle = handle;
        this.fault = fault;
        this.simulated = simulated;
    }

    /** Schedules the board's faults. A null {@code control} is for only checking them, in a world that never runs. */
    public static void schedule(SimulatedBoard simulated, @Nullable LoopControl control) {
        simulated.board.config.faults.forEach(fault -> schedule(fault, simulated, control));
    }

    public static void schedule(FaultConfig fault, SimulatedBoard simulated, @Nullable LoopControl control) {
        new FaultAgenda(fault, simulated, null).schedule(control);
        simulated.faults.add(fault);
    }

    /** For a kind of fault that lasts: schedules nothing, and hands over a switch that takes 1 or 0. */
    static void byHand(FaultConfig fault, SimulatedBoard simulated, Consumer<IntConsumer> handle) {
        new FaultAgenda(fault, simulated, handle).schedule(null);
    }

    private void schedule(@Nullable LoopControl control) {
        Board board = simulated.board;
        int module =
                board.config.modules.stream().map(ModuleConfig::name).toList().indexOf(fault.target());
        int device =
                board.config.devices.stream().map(ModuleConfig::name).toList().indexOf(fault.target());
        ModuleHost devices = simulated.hardware.devices();
        if (OF_A_CHIP.contains(fault.type()) && !simulated.hardware.parts().containsKey(fault.target())) {
            throw fault.settings().error("target", "this is a fault of an MCP2515, and a CAN FD bus has none");
        }
        switch (fault.type()) {
            case SILENT ->
                hold(
                        device < 0
                                ? device(Device.class)::setSilent
                                : requireNonNull(devices).modules().get(device)::setSilent);
            case DEVICE_ERROR -> hold(device(Device.class)::setFailing);
            case WRITE_PROTECTED -> hold(device(StoredTimeout.class)::setWriteProtected);
            case FACTORY_SETTINGS -> hold(device(InverterDevice.class)::setFactorySettings);
            case RECYCLE_POWER -> once(device(RecyclesPower.class)::askForPowerCycle);
            case WELDED -> hold(device(BatteryDevice.class)::setWelded);
            case SHUTDOWN_OPEN -> hold(simulated.world.car.physics::setShutdownCircuitOpen);
            case SLIPPERY -> {
                InverterDevice inverter = device(InverterDevice.class);
                if (fault.channel() >= inverter.motors()) {
                    throw fault.settings()
                            .error("motor", fault.target() + " has " + Units.count(inverter.motors(), "motor"));
                }
                holdAt(percent -> inverter.setGrip(fault.channel(), percent));
            }
            case PLUG_IN -> hold(device(ChargerDevice.class)::setPlugged);
            case BUS_OFF -> hold(on -> wire().destroyNext(on ? Long.MAX_VALUE : 0));
            case JAM -> hold(on -> wire().setJammed(on));
            case SPI_LOST ->
                hold(on -> parts().spi().setFault(on ? SimulatedSpi.Fault.UNPLUGGED : SimulatedSpi.Fault.NONE));
            case WRONG_CRYSTAL ->
                holdAt(hz -> parts().chip().setCrystal(hz == FaultSwitch.WELL ? parts().crystalHz() : hz));
            case INT_MISWIRED -> holdAt(line -> simulated.hardware.interrupts.rewire(fault.target(), line));
            case ADC_LOST -> {
                if (board.config.adc == null) {
                    throw fault.settings().error("kind", "the board has no [adc]");
                }
                hold(simulated.hardware.lines::setConverterLost);
            }
            case SENSOR -> holdAt(reading -> simulated.hardware.lines.force(fault.channel(), reading));
            case DEVICE_RESET -> once(device(InverterDevice.class)::reset);
            case THROW ->
                once(
                        module < 0
                                ? () -> requireNonNull(devices).injectFailure(device)
                                : () -> board.boot().host().injectFailure(module));
            case SLOW -> {
                if (module < 0) {
                    throw fault.settings().error("target", "only a module can be slow, and this is a device");
                }
                holdAt(micros -> board.boot().host().modules().get(module).setSlow(1000L * micros));
            }
            case CHIP_RESET -> once(() -> parts().chip().brownOut());
            case STALL -> once(() -> requireNonNull(control).stall(simulated, fault.forNs()));
            case REBOOT -> once(() -> requireNonNull(control).powerOff(simulated, fault.forNs()));
        }
    }

    private SimulatedBus wire() {
        return requireNonNull(simulated.hardware.wireNamed(fault.target()));
    }

    /** The target's simulated parts. They are looked up each time, since a reboot replaces them. */
    private SimulatedHardware.Parts parts() {
        return requireNonNull(simulated.hardware.parts().get(fault.target()));
    }

    private void once(Runnable action) {
        simulated.world.agenda.at(fault.atNs(), action);
    }

    private void hold(Switch toggle) {
        holdAt(level -> toggle.set(level != FaultSwitch.WELL));
    }

    /** Faults of the same kind on the same target share a switch. For a fault on the wire, all boards share it. */
    private void holdAt(IntConsumer setLevel) {
        World world = simulated.world;
        List<Object> thing =
                List.of(fault.type(), fault.type().isOnTheWire() ? world : simulated, fault.target(), fault.channel());
        FaultSwitch found = world.faultSwitches.computeIfAbsent(thing, _ -> {
            FaultSwitch made = new FaultSwitch(setLevel);
            if (fault.type().isInTheBoard() || fault.type() == FaultConfig.Type.SLOW) {
                simulated.board.onReboot(_ -> made.apply());
            }
            return made;
        });
        if (handle == null) {
            found.schedule(world.agenda, fault.atNs(), fault.forNs(), fault.level());
        } else {
            handle.accept(found.byHand(fault.level()));
        }
    }

    private <T> T device(Class<T> type) {
        Device device = simulated.devices.get(fault.target());
        if (!type.isInstance(device)) {
            throw fault.settings()
                    .error("target", fault.target() + " has no simulated device that can have this fault");
        }
        return type.cast(device);
    }
}
