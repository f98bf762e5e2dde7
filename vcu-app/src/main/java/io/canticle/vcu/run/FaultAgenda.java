package io.canticle.vcu.run;

import static java.util.Objects.requireNonNull;

import io.canticle.sim.SimulatedSpi;
import io.canticle.vcu.car.ChargerDevice;
import io.canticle.vcu.car.Device;
import io.canticle.vcu.config.BusConfig;
import io.canticle.vcu.config.FaultConfig;
import io.canticle.vcu.config.ModuleConfig;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts a configuration's faults on the world's agenda. */
final class FaultAgenda {
    /** What only the thing that runs the loops can do to one. */
    interface LoopControl {
        void stall(Station station, long forNs);

        void powerOff(Station station, long forNs);
    }

    /** Turns a fault on or off. */
    private interface Switch {
        void set(boolean on);
    }

    private FaultAgenda() {}

    /** With no control, it only checks them. */
    static void schedule(Station station, Map<String, Device> devices, @Nullable LoopControl control) {
        for (FaultConfig fault : station.config.faults) {
            schedule(fault, station, devices, control);
        }
    }

    static void schedule(
            FaultConfig fault, Station station, Map<String, Device> devices, @Nullable LoopControl control) {
        Switch toggle = switchFor(fault, station, devices, control);
        station.world.at(fault.atNs(), () -> toggle.set(true));
        station.world.at(fault.atNs() + fault.forNs(), () -> toggle.set(false));
    }

    private static Switch switchFor(
            FaultConfig fault, Station station, Map<String, Device> devices, @Nullable LoopControl control) {
        int module =
                station.config.modules.stream().map(ModuleConfig::name).toList().indexOf(fault.target());
        int bus = station.config.buses.stream().map(BusConfig::name).toList().indexOf(fault.target());
        Supplier<Bus.Parts> parts =
                () -> requireNonNull(station.rig().buses().get(bus).simulation());
        return switch (fault.type()) {
            case SILENT -> device(fault, devices, Device.class)::setSilent;
            case DEVICE_ERROR -> device(fault, devices, Device.class)::setFailing;
            case PLUG_IN -> device(fault, devices, ChargerDevice.class)::setPlugged;
            case THROW -> once(() -> station.rig().host().injectFailure(module));
            case BUS_OFF -> on -> parts.get().wire().destroyNext(on ? Long.MAX_VALUE : 0);
            case JAM -> on -> parts.get().wire().setJammed(on);
            case CHIP_RESET -> once(() -> parts.get().chip().brownOut());
            case SPI_LOST ->
                on -> parts.get().spi().setFault(on ? SimulatedSpi.Fault.UNPLUGGED : SimulatedSpi.Fault.NONE);
            case SENSOR -> on -> station.lines.force(fault.channel(), on ? fault.reading() : BoardLines.FREE);
            case STALL -> once(() -> requireNonNull(control).stall(station, fault.forNs()));
            case REBOOT -> once(() -> requireNonNull(control).powerOff(station, fault.forNs()));
        };
    }

    private static Switch once(Runnable action) {
        return on -> {
            if (on) {
                action.run();
            }
        };
    }

    private static <T extends Device> T device(FaultConfig fault, Map<String, Device> devices, Class<T> type) {
        Device device = devices.get(fault.target());
        if (!type.isInstance(device)) {
            throw fault.settings()
                    .error("target", fault.target() + " has no simulated device that can have this fault");
        }
        return type.cast(device);
    }
}
